import type { SettingChange } from '../../analysis/compare/causes.js';
import { capitalised, someOf } from '../../io/text.js';
import { componentNoun } from '../../results/components.js';
import { isWithin } from '../../spec/assignments.js';

const NOUNS = new Map([
  ['budget_us', 'budget'],
  ['period_us', 'period'],
  ['priority', 'priority'],
  ['core', 'core'],
]);
const COMPONENT = /^system\.(?:clients\.)?(.+?)\.(budget_us|period_us|priority|core|queues\.\w+)$/;

/** What was changed, in a sentence each. A part that came or went has one for all of its settings. */
export function describeCauses(changes: readonly SettingChange[]): string[] {
  const arrivals = changes.filter(({ path, from, to }) => path.endsWith('.priority') && (from === null || to === null));
  const whole = arrivals.filter(({ pd }) => pd !== undefined).map(({ path }) => path.replace(/\.priority$/, ''));
  const parts = whole.filter((path) => !whole.some((other) => other !== path && isWithin(path, other)));
  return [
    ...parts.map((path) => {
      const isNew = arrivals.some((change) => isWithin(change.path, path) && change.from === null);
      return `${sentenceStart(componentNoun(path.replace(/^system\.(clients\.)?/, '')))} is ${isNew ? 'new' : 'gone'}`;
    }),
    ...changes.filter(({ path }) => !parts.some((part) => isWithin(path, part))).map(describeCause),
  ];
}

function describeCause({ path, pd, from, to, variants }: SettingChange): string {
  const [, component, key] = COMPONENT.exec(path) ?? [];
  const show = (value: string | null): string => value?.replace(/^"(.*)"$/, '$1') ?? 'its default';
  const noun =
    path.match(COMPONENT) &&
    `${componentNoun(component)}'s ${NOUNS.get(key) ?? `queue ${key.slice('queues.'.length)}`}`;
  const unit = noun !== null && path.endsWith('_us') && to !== null ? ' µs' : '';
  const where = [
    ...(pd === undefined || pd === component ? [] : [`PD ${pd}`]),
    ...(variants.length === 0 ? [] : [`in ${someOf(variants)}`]),
  ];
  return `${sentenceStart(noun ?? path)} went from ${show(from)} to ${show(to)}${unit}${where.length === 0 ? '' : ` (${where.join(', ')})`}`;
}

/** A name keeps its case at the start of a sentence. */
export function sentenceStart(text: string): string {
  return text.replace(/^(the|this) /, capitalised);
}
