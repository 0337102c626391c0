// A search's answer, in sentences and tables.
import { stringify } from 'yaml';
import type { Candidate } from '../../analysis/search/space.js';
import { ANSWER_FILES, type CarriedBack } from '../../analysis/search/answer.js';
import {
  type BestConfigurations,
  type Configuration,
  type Found,
  FRESH_SEEDS,
  type Winner,
} from '../../analysis/search/best.js';
import { goalName, showFigure } from '../../analysis/search/requirements.js';
import { widthOf } from '../../io/columns.js';
import { brief, plural, printable, someOf, withUnit } from '../../io/text.js';
import { metricUnit } from '../../results/metrics.js';
import { trafficOf } from '../../sim/composition.js';
import { type TextTable, toTerminal } from '../text-table.js';
import { extrapolationNotes } from './loads.js';

/** Where sDDF sets what a Microkit file cannot hold. The first that fits a path is taken. */
const SET_IN: readonly (readonly [RegExp, string])[] = [
  [/\.queues\.|\.queue$/, "in sdfgen's network system, or in a C header of a hand-written system"],
  [/^system\.kernel$/, "by MICROKIT_CONFIG, which names the SDK's kernel"],
  [/^system\.tcp/, "in lwipopts.h and the server's source"],
  [/\.tx_mux\./, "by the Tx virtualiser's source"],
  [/\.(copier|tx_copier|count)$|^system\.[^.]+$/, 'in meta.py, which says what PDs there are'],
  [/^hardware\.|^platform$/, 'by the board, or in its driver'],
  [/^traffic\.|\.(load_mbps|packet_bytes|arrivals|generators)$/, 'by the traffic that it gets'],
];

/** What was tried, and what to doubt. */
export function overviewOf(best: BestConfigurations): string[] {
  const { configurations, candidates, exhaustive, skipped, unconfirmed, doubt } = best;
  const feasible = configurations.filter((each) => each.feasible).length;
  const renamed = skipped > 0 ? `; ${skipped} more only renamed cores` : '';
  const sentences = [
    `${feasible} of ${plural(configurations.length, 'configuration')} meet the constraints${renamed}.`,
    !exhaustive &&
      `The search was not exhaustive: there are ${plural(candidates, 'candidate')}, and a better one may be among the rest.`,
    unconfirmed.length > 0 &&
      `${unconfirmed.length} of those that looked best broke a constraint on a closer look, and are left out.`,
    doubt !== null && `Between the best two, ${doubt}.`,
  ];
  return [...sentences.filter((each) => each !== false), ...extrapolationNotes(best.extrapolation)];
}

export function whyNoWinner({ nearest, candidates }: BestConfigurations): string {
  if (nearest === null) return 'There is no winner: no candidate that was drawn can be built.';
  if (candidates === 1) return `It does not hold: ${nearest.breaks.join('; ')}.`;
  return `There is no winner. Loosen a constraint, or widen the sweep. The nearest is ${nearest.point}, where ${nearest.breaks.join('; ')}.`;
}

export function describeFigures(each: Configuration, { objective, other }: BestConfigurations): string {
  return `${goalName(objective)} ${showFigure(objective, each.objective)}, ${goalName(other)} ${showFigure(other, each.other)}`;
}

export function marginTable({ margins }: Winner): TextTable {
  return {
    head: ['requirement', 'limit', 'worst figure', 'margin'],
    rows: margins.map((each) => [
      goalName(each),
      `${each.maximise ? '≥' : '≤'} ${withUnit(String(each.limit), metricUnit(each.metric))}`,
      `${showFigure(each, each.figure)} ${each.condition}`.trim(),
      each.margin_pct === null ? '' : `${brief(each.margin_pct)}%`,
    ]),
  };
}

/** How far loads and work can grow, and whether the model is good enough to say so. */
export function headroomOf(winner: Winner, { point }: Candidate): string[] {
  const { headroom, breaks_first: breaks } = winner;
  if (headroom.load === null || headroom.cost === null) return [];
  const growth = (factor: number, first: string | null): string =>
    `${first === null ? 'at least ' : ''}${brief(100 * (factor - 1))}%`;
  const beyond = (first: string | null): string => (first === null ? '' : ` Beyond that, ${first}.`);
  const loaded = trafficOf(point.system).filter(({ loadMbps }) => loadMbps);
  const loads = loaded.map(({ name, loadMbps }) => `${name} ${brief(Number(loadMbps) * Number(headroom.load))} Mb/s`);
  return [
    ...(loads.length > 0
      ? [`All loads can grow by ${growth(headroom.load, breaks.load)}, to ${someOf(loads)}.${beyond(breaks.load)}`]
      : []),
    `All work can get ${growth(headroom.cost, breaks.cost)} dearer.${beyond(breaks.cost)}`,
    trustIn(winner),
  ];
}

function trustIn({ error_pct: error, within_error: within, extrapolation }: Winner): string {
  if (error === null)
    return `No error is known for this system, as it ${extrapolation === null ? 'is an estimate' : 'is extrapolation'}: confirm the margin on a board.`;
  const known = `the model's error for this platform (${brief(error.cpu)}% on CPU, ${brief(error.rtt)}% on RTT)`;
  return within === true
    ? `That margin is inside ${known}: it may not hold on a board.`
    : `That margin is outside ${known}.`;
}

export function pdTable({ pds }: CarriedBack): TextTable {
  const keys = ['core', 'priority', 'budgetUs', 'periodUs'] as const;
  return {
    head: ['PD', 'core', 'priority', 'budget µs', 'period µs'],
    rows: pds.map(({ name, from, to }) => [
      name,
      ...keys.map((key) => (from[key] === to[key] ? String(to[key]) : `${from[key]} → ${to[key]}`)),
    ]),
  };
}

export function whatIsSetElsewhere({ elsewhere }: CarriedBack): string[] {
  return elsewhere.map(([path, value]) => {
    const where = SET_IN.find(([pattern]) => pattern.test(path))?.[1] ?? "in the PD's own source";
    return `${ANSWER_FILES.system} cannot hold ${path}: ${JSON.stringify(value)}. That is set ${where}.`;
  });
}

/** All of it is YAML, so that it can be pasted whole. `carried` is of the first winner. */
export function winnersText({ best, chosen }: Found, carried?: CarriedBack): string {
  const comment = (indent: string) => (line: string) => `${indent}# ${printable(line)}`;
  const linesOf = (table: TextTable): string[] =>
    table.rows.length === 0 ? [] : toTerminal(table, widthOf() - 4).split('\n');
  const head = overviewOf(best);
  if (best.winners.length === 0) return [...head, whyNoWinner(best)].map(comment('')).join('\n');
  const variants = best.winners.flatMap((winner, i) => {
    const notes = [
      describeFigures(winner, best),
      ...linesOf(marginTable(winner)),
      ...headroomOf(winner, chosen[i]),
      ...(carried && i === 0 ? [...linesOf(pdTable(carried)), ...whatIsSetElsewhere(carried)] : []),
    ];
    const settings = stringify({ [`best-${i + 1}`]: winner.set })
      .trimEnd()
      .split('\n');
    return [...(i > 0 ? [''] : []), ...notes.map(comment('  ')), ...settings.map((line) => `  ${line}`)];
  });
  return [
    ...[...head, `These are confirmed with ${FRESH_SEEDS} fresh seeds each:`].map(comment('')),
    'variants:',
    ...variants,
  ].join('\n');
}
