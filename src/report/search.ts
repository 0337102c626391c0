import { stringify } from 'yaml';
import { type BestConfigurations, type Configuration, FRESH_SEEDS, type Goal } from '../analysis/search/best.js';
import type { HighestLoad, LoadLimits } from '../analysis/search/highest-load.js';
import { brief, plural, printable } from '../io/text.js';
import { metricName, metricUnit, TOTAL } from '../results/metrics.js';
import { type Dot, scatterChart } from './charts/scatter.js';
import type { Chart } from './charts/theme.js';
import { toTerminal } from './text-table.js';

export function highestLoadsText(loads: readonly HighestLoad[], { maxLossPct, maxRttUs }: LoadLimits): string {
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
  return `With at most ${maxLossPct}% loss${maxRttUs === undefined ? '' : ` and a p99 RTT of at most ${maxRttUs} µs`}:\n${table}`;
}

/** All of it is YAML, so that it can be pasted whole. */
export function winnersText(best: BestConfigurations): string {
  const { configurations, skipped, winners, unconfirmed } = best;
  const feasible = configurations.filter((each) => each.feasible).length;
  const comments = [
    `${feasible} of ${plural(configurations.length, 'configuration')} meet the constraints${skipped > 0 ? `; ${skipped} more only renamed cores` : ''}.`,
    ...(unconfirmed.length > 0
      ? [`${unconfirmed.length} of them broke a constraint with fresh seeds, and are left out.`]
      : []),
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
  const series = ['breaks a constraint', 'meets the constraints', 'winner'];
  const dots = (configurations: readonly Configuration[], name?: string): Dot[] =>
    configurations.flatMap((each) =>
      each.other === null || each.objective === null
        ? []
        : [
            {
              x: each.other,
              y: each.objective,
              series: name ?? series[Number(each.feasible)],
              note: printable(`${each.point}: ${figures(each, best)}`),
            },
          ],
    );
  const axis = (goal: Goal): string =>
    printable(
      `${goalName(goal).replace(/^./, (letter) => (goal.client === TOTAL ? letter.toUpperCase() : letter))} (${metricUnit(goal.metric)})`,
    );
  const all = [...dots(best.configurations), ...dots(best.winners, 'winner')];
  const panel = { xTitle: axis(best.other), yTitle: axis(best.objective), dots: all, line: dots(best.front) };
  return all.length === 0
    ? null
    : scatterChart(
        'front',
        title,
        'Simulated. The line is the trade-off front: nothing is better on both counts.',
        series,
        [panel],
      );
}

function goalName({ metric, client }: Goal): string {
  return client === TOTAL ? metricName(metric) : `${client}'s ${metricName(metric)}`;
}

function figures(each: Configuration, best: BestConfigurations): string {
  const part = (which: 'objective' | 'other'): string =>
    `${goalName(best[which])} ${each[which]?.toFixed(1) ?? 'not measured'} ${metricUnit(best[which].metric)}`;
  return `${part('objective')}, ${part('other')}`.replaceAll(' %', '%');
}
