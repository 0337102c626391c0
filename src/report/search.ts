import { stringify } from 'yaml';
import {
  type BestConfigurations,
  type Configuration,
  FRESH_SEEDS,
  type Goal,
  goalName,
} from '../analysis/search/best.js';
import type { HighestLoad, LoadLimits } from '../analysis/search/highest-load.js';
import { brief, capitalised, plural, printable, withUnit } from '../io/text.js';
import { joinReasons } from '../results/caveats.js';
import { metricUnit, TOTAL } from '../results/metrics.js';
import { type Dot, scatterChart } from './charts/scatter.js';
import type { Chart } from './charts/theme.js';
import { aside, heading, note, preformatted, type Toned } from './html.js';
import { titleOf } from './labels.js';
import { toHtml, toTerminal } from './text-table.js';

const MAX_ROWS = 500;
const COLOURS = new Map([
  ['breaks a constraint', '#D55E00'],
  ['meets the constraints', '#0072B2'],
  ['winner', '#009E73'],
]);

function extrapolations(reasons: readonly string[]): string[] {
  return reasons.length === 0 ? [] : [printable(`This is extrapolation, at least in part: ${joinReasons(reasons)}.`)];
}

function closeCall({ doubt }: BestConfigurations): string[] {
  return doubt === null ? [] : [`Between the best two, ${doubt}.`];
}

/** The body of a search's page, around its chart. */
export function searchHtml(best: BestConfigurations, chart: readonly string[]): string[] {
  const { configurations, winners, unconfirmed, objective, other } = best;
  const verdictOf = ({ point, breaks }: Configuration): Toned => {
    const again = unconfirmed.find((each) => each.point === point);
    const place = winners.findIndex((each) => each.point === point);
    if (again !== undefined) return { tone: 'doubt', text: `with fresh seeds, ${again.breaks.join('; ')}` };
    if (place >= 0) return { tone: 'good', text: `none: winner ${place + 1}` };
    return { tone: '', text: breaks.join('; ') || 'none' };
  };
  const shown = configurations.slice(0, MAX_ROWS);
  const rows = shown.map((each) => [
    each.point,
    each.objective?.toFixed(1) ?? '',
    each.other?.toFixed(1) ?? '',
    verdictOf(each).text,
  ]);
  const lead = winners.at(0);
  return [
    lead
      ? note('good', `The best is ${lead.point}: ${figures(lead, best)}.`)
      : note('bad', 'No candidate meets the constraints.'),
    ...[...closeCall(best), ...extrapolations(best.extrapolation)].map((text) => note('doubt', text)),
    ...chart,
    heading('Candidates'),
    toHtml(
      { head: ['candidate', axisOf(objective), axisOf(other), 'constraint broken'], rows },
      (_, i) => verdictOf(shown[i]).tone,
    ),
    ...(configurations.length > MAX_ROWS ? [aside(`--json has all ${configurations.length}.`)] : []),
    heading('To paste into the spec'),
    preformatted(winnersText(best)),
  ];
}

export function highestLoadsText(
  loads: readonly HighestLoad[],
  { maxLossPct, maxRttUs }: LoadLimits,
  reasons: readonly string[],
): string {
  const cell = (value: number | null): string => (value === null ? '' : brief(value));
  const table = toTerminal({
    head: ['point', 'highest load (Mb/s a client)', 'throughput (Mb/s)', 'p99 RTT (µs)', 'CPU %'],
    rows: loads.map((each) => [
      each.point,
      String(each.load_mbps ?? 'none'),
      cell(each.throughput_mbps),
      cell(each.rtt_p99_us),
      cell(each.cpu_pct),
    ]),
  });
  const rttLimit = maxRttUs === undefined ? '' : ` and a p99 RTT of at most ${maxRttUs} µs`;
  return [`With at most ${maxLossPct}% loss${rttLimit}:`, table, ...extrapolations(reasons)].join('\n');
}

/** All of it is YAML, so that it can be pasted whole. */
export function winnersText(best: BestConfigurations): string {
  const { configurations, skipped, winners, unconfirmed } = best;
  const feasible = configurations.filter((each) => each.feasible).length;
  const renamed = skipped > 0 ? `; ${skipped} more only renamed cores` : '';
  const comments = [
    `${feasible} of ${plural(configurations.length, 'configuration')} meet the constraints${renamed}.`,
    ...(unconfirmed.length > 0
      ? [`${unconfirmed.length} of them broke a constraint with fresh seeds, and are left out.`]
      : []),
    ...closeCall(best),
    ...extrapolations(best.extrapolation),
    winners.length > 0
      ? `These are confirmed with ${FRESH_SEEDS} fresh seeds each:`
      : 'There is no winner. Loosen a constraint, or widen the sweep.',
  ];
  const variants = winners.flatMap((winner, i) => [
    `  # ${printable(figures(winner, best))}`,
    ...stringify({ [`best-${i + 1}`]: winner.set })
      .trimEnd()
      .split('\n')
      .map((line) => `  ${line}`),
  ]);
  return [...comments.map((line) => `# ${line}`), ...(winners.length > 0 ? ['variants:', ...variants] : [])].join('\n');
}

/** Null where no configuration has both figures. */
export function frontChart(best: BestConfigurations, title: string): Chart | null {
  const series = [...COLOURS.keys()];
  const dots = (configurations: readonly Configuration[], name?: string): Dot[] =>
    configurations.flatMap((each) =>
      each.other === null || each.objective === null
        ? []
        : [
            {
              x: each.other,
              y: each.objective,
              series: name ?? series[Number(each.feasible)],
              label: printable(each.point),
              note: printable([`${each.point}: ${figures(each, best)}`, ...each.breaks].join('; ')),
            },
          ],
    );
  const won = ({ point }: Configuration): boolean => best.winners.some((winner) => winner.point === point);
  const { configurations } = best;
  const all = [...dots(configurations.filter((each) => !won(each))), ...dots(configurations.filter(won), 'winner')];
  const panel = { xTitle: axisOf(best.other), yTitle: axisOf(best.objective), dots: all, line: dots(best.front) };
  const notes = [
    'Simulated. The ringed points are the trade-off front: nothing is better on both counts.',
    ...extrapolations(best.extrapolation),
  ];
  return all.length === 0 ? null : scatterChart('front', title, notes, COLOURS, [panel]);
}

function axisOf(goal: Goal): string {
  const name = goal.client === TOTAL ? capitalised(goalName(goal)) : goalName(goal);
  return printable(titleOf({ name, unit: metricUnit(goal.metric) }));
}

function figures(each: Configuration, best: BestConfigurations): string {
  const part = (goal: Goal, value: number | null): string =>
    `${goalName(goal)} ${value === null ? 'not measured' : withUnit(value.toFixed(1), metricUnit(goal.metric))}`;
  return `${part(best.objective, each.objective)}, ${part(best.other, each.other)}`;
}
