import { platformName, type PlatformFidelity } from '../analysis/fidelity/fidelity.js';
import type { Errors, Scored } from '../analysis/fidelity/score.js';
import { brief } from '../io/text.js';
import { scatterChart } from './charts/scatter.js';
import { type Chart, COLOURS } from './charts/theme.js';
import type { TextTable } from './text-table.js';

const percent = (error: number | null): string => (error === null ? '' : `${error.toFixed(1)}%`);

export function fidelityTable({ sweeps, overall, notFitted }: PlatformFidelity): TextTable {
  const cells = ({ throughput, cpu, core, rtt, rttMean }: Errors): string[] => [
    percent(throughput),
    percent(cpu ?? core),
    rtt === null && rttMean !== null ? `${percent(rttMean)} (mean)` : percent(rtt),
  ];
  return {
    head: ['sweep', 'experiment', 'role', 'points', 'throughput', 'CPU', 'median RTT'],
    rows: [
      ...sweeps.map((each) => [each.sweep, each.experiment, each.role, String(each.points), ...cells(each)]),
      ...(overall.throughput === null ? [] : [["overall (ipbench's sweeps)", '', '', '', ...cells(overall)]]),
      ...(notFitted.throughput === null ? [] : [['of those, not fitted', '', '', '', ...cells(notFitted)]]),
    ],
  };
}

export function fidelityNotes({ figures, sweeps }: PlatformFidelity): string[] {
  const list = (errors: Readonly<Record<string, number | null>>): string =>
    Object.entries(errors)
      .map(([name, error]) => `${name} ${percent(error)}`)
      .join(', ');
  return [
    ...(Object.keys(figures).length === 0 ? [] : [`Figures, throughput and CPU together: ${list(figures)}.`]),
    ...sweeps
      .filter(({ component }) => component !== null)
      .map(({ sweep, components }) => `Cycles per packet against ${sweep}'s log: ${list(components)}.`),
  ];
}

export function fidelityChart(pairs: readonly Scored[]): Chart {
  const seriesOf = ({ sweep }: Scored): string =>
    `${platformName(sweep)}, ${sweep.base.point.system.stack === 'linux' ? 'Linux' : 'sDDF'}`;
  const scored = pairs.filter(({ sweep }) => sweep.use !== 'show' || pairs.every((pair) => pair.sweep.use === 'show'));
  const kinds = [
    { heading: 'Throughput', unit: 'Mb/s', quantities: ['throughput'] },
    { heading: 'CPU', unit: '% of one core', quantities: ['cpu', 'core'] },
    { heading: 'Median RTT', unit: 'µs', quantities: ['rtt'] },
  ];
  const panels = kinds.map(({ heading, unit, quantities }) => ({
    heading,
    xTitle: `Measured (${unit})`,
    yTitle: `Simulated (${unit})`,
    dots: scored
      .filter(({ quantity }) => quantities.includes(quantity))
      .map((pair) => ({
        x: pair.value,
        y: pair.simulated,
        series: seriesOf(pair),
        note: describePair(pair),
      })),
  }));
  const note = 'A point on the diagonal is predicted exactly.';
  return scatterChart(
    'fidelity',
    'Simulated against measured',
    [note],
    new Map([...new Set(scored.map(seriesOf))].map((name, i) => [name, COLOURS[i % COLOURS.length]])),
    panels.filter(({ dots }) => dots.length > 0),
  );
}

function describePair({ sweep, of, x, simulated, value }: Scored): string {
  const at = x === null ? '' : ` at ${brief(x)}`;
  return `${sweep.name}, ${of}${at}: ${brief(simulated)} simulated, ${brief(value)} measured`;
}
