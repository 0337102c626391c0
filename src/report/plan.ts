import type { Plan } from '../board/plan.js';
import { duration, plural } from '../io/text.js';
import { shortPath, sum } from '../results/table.js';
import { paragraphs, toTerminal } from './text-table.js';

export function planJson({ boots }: Plan): object {
  return {
    boots: boots.map(({ settings, cases, likelyS }) => ({
      settings,
      points: cases.length,
      seconds: Math.round(likelyS),
    })),
    seconds: Math.round(sum(boots.map(({ likelyS }) => likelyS))),
  };
}

export function planText({ spec, boots }: Plan): string {
  const rows = boots.map(({ settings, cases, likelyS }, i) => [
    String(i + 1),
    Object.entries(settings)
      .map(([path, value]) => `${shortPath(path)}=${value}`)
      .join(', ') || 'as the spec has it',
    String(cases.length),
    duration(1000 * likelyS),
  ]);
  const time = duration(1000 * sum(boots.map(({ likelyS }) => likelyS)));
  const total = `${plural(boots.length, 'boot')} and ${plural(spec.cases.length, 'point')}: about ${time}, and whatever locking and building take.`;
  return [toTerminal({ head: ['boot', 'system', 'points', 'time'], rows }), paragraphs([total])].join('\n');
}
