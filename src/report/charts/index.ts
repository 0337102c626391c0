import type { HardwareRows } from '../../analysis/fidelity/overlay.js';
import type { Notify } from '../../io/errors.js';
import { capitalised, fileName } from '../../io/text.js';
import { joinReasons, reasonsIn } from '../../results/caveats.js';
import { LOAD } from '../../results/metrics.js';
import { presentationOf, type Results } from '../../results/store.js';
import type { Row, TableName } from '../../results/table.js';
import type { ChartSpec } from '../../spec/presentation-schema.js';
import { columnName, type Labels, labelsOf } from '../labels.js';
import { barsChart } from './bars.js';
import { coresChart } from './cores.js';
import { customChart } from './custom.js';
import { cdfChart, type TableSource, type Undrawn, xyChart } from './general.js';
import { heatmapChart } from './heatmap.js';
import type { Caption } from './lines.js';
import { forPaper } from './paper.js';
import { percentilesChart } from './percentiles.js';
import { responseChart } from './response.js';
import { rttChart } from './rtt.js';
import { sourceFor } from './source.js';
import { cyclesChart, rttPartsChart } from './stacks.js';
import { systemChart } from './system.js';
import { type Chart, withSubtitle } from './theme.js';
import { throughputChart } from './throughput.js';

interface ChartType {
  /** Absent where the chart names its own. */
  readonly table?: TableName;
  readonly title?: string;
  readonly draw: (source: TableSource, caption: Caption, spec: ChartSpec) => Chart | Undrawn;
}

const TYPES: Record<ChartSpec['type'], ChartType> = {
  throughput: { table: 'results', title: 'throughput and CPU utilisation', draw: throughputChart },
  bars: { table: 'results', title: 'throughput and CPU utilisation', draw: barsChart },
  rtt: { table: 'results', title: 'round-trip time', draw: rttChart },
  cores: { table: 'cores', title: 'utilisation of each core', draw: coresChart },
  'rtt-parts': { table: 'rtt', title: 'where the round trip goes', draw: rttPartsChart },
  percentiles: { table: 'percentiles', title: 'distribution of the round-trip time', draw: percentilesChart },
  response: { table: 'results', title: 'response time of the other PDs', draw: responseChart },
  cycles: { table: 'components', title: 'where the cycles go', draw: cyclesChart },
  line: { draw: xyChart },
  scatter: { draw: xyChart },
  heatmap: { draw: heatmapChart },
  cdf: { table: 'distribution', title: 'distribution of the round-trip time', draw: cdfChart },
  custom: { title: 'custom chart', draw: customChart },
};

const USUAL: readonly ChartSpec[] = [{ type: 'throughput' }, { type: 'rtt' }, { type: 'cores' }];
const ALWAYS: readonly ChartSpec[] = [
  { type: 'response' },
  { type: 'percentiles' },
  { type: 'rtt-parts' },
  { type: 'cycles' },
];
const OVER_TIME = Object.entries({ throughput: 'throughput_mbps', rtt: 'rtt_p99_us', cpu: 'cpu_pct' }).map(
  ([name, y]): ChartSpec => ({ type: 'line', name: `${name}-over-time`, table: 'timeline', x: 'time_ms', y }),
);

/** Any timeline, the spec's charts or the usual three, and those that every report has. One with nothing to show is left out. */
export function chartsOf(results: Results, hardware: HardwareRows = {}, paper = false, notify?: Notify): Chart[] {
  const { name, manifest } = results;
  const { title = name, charts: own, extra_charts: extras = true } = presentationOf(results);
  const labels = labelsOf(results);
  const origin = manifest && capitalised(manifest.source);
  const finish = (chart: Chart, caveat = ''): Chart => (paper ? forPaper(chart, origin, caveat) : chart);
  const more = ALWAYS.filter(({ type }) => own?.some((chart) => chart.type === type) !== true);
  const charts = (extras ? [...OVER_TIME, ...(own ?? USUAL), ...more] : (own ?? [])).flatMap((spec) => {
    const type = TYPES[spec.type];
    const table = type.table ?? spec.table ?? 'results';
    const source = sourceFor(spec, table, results, hardware, paper);
    const subject = type.title ?? subjectOf(spec, source?.labels ?? labels);
    const caption = { name: fileName(spec.name ?? spec.type), title: spec.title ?? `${title}: ${subject}` };
    const chart = source && type.draw(source, caption, spec);
    const asked = own?.includes(spec) === true;
    const warn = (text: string): void => notify?.(`warning: ${name}: the chart "${caption.name}" ${text}.`);
    if (source === null || chart === null || typeof chart === 'string') {
      const lacking = `no row of ${table}.csv has what it needs${spec.relative_to ? ', and a row to be relative to' : ''}`;
      if (asked) warn(`is left out, as ${typeof chart === 'string' ? chart : lacking}`);
      return [];
    }
    chart.warnings?.forEach(warn);
    const { which, why } = extrapolationIn(
      spec.relative_to ? source.rows : source.results,
      results,
      chart.hollow === true,
    );
    return finish(
      {
        ...withSubtitle(chart, origin, which === '' ? '' : `${which}: ${why}.`),
        dull: !asked && chart.dull,
        heading: spec.title ?? capitalised(subject),
        remark: spec.note,
        figure: spec.figure,
        widthMm: spec.width_mm,
      },
      which,
    );
  });
  const layout = manifest?.spec.layout;
  if (layout && extras)
    charts.push(finish({ ...systemChart(layout, `${title}: the system`, paper), heading: 'The system' }));
  return withDistinctNames(charts);
}

/** Some file systems ignore case. */
function withDistinctNames(charts: readonly Chart[]): Chart[] {
  const named = new Map<string, Chart>();
  for (const chart of charts) {
    let name = chart.name;
    for (let n = 2; named.has(name.toLowerCase()); n++) name = `${chart.name}-${n}`;
    named.set(name.toLowerCase(), { ...chart, name });
  }
  return [...named.values()];
}

function subjectOf({ type, x, y = '', color = '' }: ChartSpec, labels: Labels): string {
  const name = (column: string): string => (column === LOAD ? 'load' : columnName(column, labels));
  if (type === 'heatmap') return `${name(color)} by ${name(x ?? '')} and ${name(y)}`;
  if (x === undefined) return name(y);
  return x === 'time_ms' ? `${name(y)} over time` : `${name(y)} against ${name(x)}`;
}

function extrapolationIn(rows: readonly Row[], results: Results, hollow: boolean): { which: string; why: string } {
  const guesses = rows.filter(({ extrapolation }) => extrapolation);
  if (guesses.length === 0) return { which: '', why: '' };
  const some = hollow ? 'Hollow' : 'Some';
  return {
    which: `${guesses.length === rows.length ? 'All' : some} points are extrapolation`,
    why: joinReasons(reasonsIn(guesses, results)),
  };
}
