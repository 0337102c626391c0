import type { HardwareRows } from '../../analysis/fidelity/overlay.js';
import { capitalised, fileName } from '../../io/text.js';
import { joinReasons } from '../../results/caveats.js';
import { isDead, isFaulty, isIdle, isNeighbour, sharedPoints } from '../../results/clients.js';
import { componentKinds } from '../../results/components.js';
import { TOTAL } from '../../results/metrics.js';
import type { Results } from '../../results/store.js';
import { averaged, matches, type Row, sweptColumns, type Table, type TableName } from '../../results/table.js';
import type { ChartSpec } from '../../spec/schema.js';
import { labelsOf } from '../labels.js';
import { barsChart } from './bars.js';
import { coresChart } from './cores.js';
import type { Source } from './layout.js';
import type { Caption } from './lines.js';
import { forPaper } from './paper.js';
import { percentilesChart } from './percentiles.js';
import { responseChart } from './response.js';
import { rttChart } from './rtt.js';
import { cyclesChart, rttPartsChart } from './stacks.js';
import { systemChart } from './system.js';
import type { Chart } from './theme.js';
import { throughputChart } from './throughput.js';

interface ChartType {
  readonly table: TableName;
  readonly title: string;
  readonly draw: (source: Source, caption: Caption) => Chart | null;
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
};

const USUAL = ['throughput', 'rtt', 'cores'] as const;
const ALWAYS = ['response', 'percentiles', 'rtt-parts', 'cycles'] as const;

/** The spec's charts or the usual three, then those that every report has. A chart with nothing to show is left out. */
export function chartsOf(results: Results, hardware: HardwareRows = {}, paper = false): Chart[] {
  const { name, manifest } = results;
  const title = manifest?.spec.title ?? name;
  const own = manifest?.spec.charts ?? USUAL.map((type): ChartSpec => ({ type }));
  const more = ALWAYS.filter((type) => !own.some((chart) => chart.type === type));
  const layout = manifest?.spec.layout;
  const origin = manifest && capitalised(manifest.source);
  const shared = { labels: labelsOf(results), paper, kindOf: componentKinds(results) };
  const charts = [...own, ...more.map((type): ChartSpec => ({ type }))].flatMap((chart) => {
    const type = TYPES[chart.type];
    const rows = rowsFor(chart, type.table, results, hardware);
    if (rows === null) return [];
    const source = { ...rows, ...shared };
    const notes = [
      origin === undefined ? '' : `${origin}.`,
      ...extrapolationNotes(source.results, ['throughput', 'rtt'].includes(chart.type)),
    ];
    return (
      type.draw(source, {
        name: fileName(chart.name ?? chart.type),
        title: chart.title ?? `${title}: ${type.title}`,
        notes,
      }) ?? []
    );
  });
  const taken = new Set<string>();
  return [...charts, ...(layout ? [systemChart(layout, `${title}: the system`, paper)] : [])].map((chart) => {
    let unique = chart.name;
    for (let n = 2; taken.has(unique.toLowerCase()); n++) unique = `${chart.name}-${n}`;
    taken.add(unique.toLowerCase());
    return { ...(paper ? forPaper(chart, origin) : chart), name: unique };
  });
}

function rowsFor(
  chart: ChartSpec,
  name: TableName,
  results: Results,
  hardware: HardwareRows,
): Pick<Source, 'rows' | 'hardware' | 'results' | 'swept' | 'x'> | null {
  const { tables } = results;
  const table = tables[name];
  if (table === undefined) return null;
  const several = sharedPoints(tables.results.rows, ['variant']).size > 0;
  const wanted = (rows: readonly Row[], { columns }: Table): Row[] => {
    const where = Object.fromEntries(Object.entries(chart.where ?? {}).filter(([column]) => columns.includes(column)));
    const shown = rows.filter(
      (row) => (chart.type === 'response' ? isNeighbour(row) : !isIdle(row)) && matches(row, where),
    );
    return shown.map((row) => (isDead(row) && several && isFaulty(row, results) ? { ...row, faulty: 'yes' } : row));
  };
  const all = wanted(averaged(table, name), table);
  if (all.length === 0) return null;
  // A lone client is the total.
  const clients = new Set(all.map(({ client }) => client));
  const alone = name === 'results' && clients.size === 2 && clients.has(TOTAL);
  const keep = (rows: readonly Row[]): Row[] => rows.filter(({ client }) => !alone || client === TOTAL);
  return {
    rows: keep(all),
    hardware: keep(wanted(hardware[name as keyof HardwareRows] ?? [], table)),
    results: name === 'results' ? all : wanted(averaged(tables.results, 'results'), tables.results),
    swept: sweptColumns(table),
    x: chart.x,
  };
}

function extrapolationNotes(rows: readonly Row[], hollow: boolean): string[] {
  const guesses = rows.filter(({ extrapolation }) => extrapolation);
  const shown = joinReasons(guesses.map(({ extrapolation }) => String(extrapolation)));
  if (guesses.length === 0) return [];
  const which = guesses.length === rows.length ? 'All points' : hollow ? 'Hollow points' : 'Some points';
  return [`${which} are extrapolation: ${shown}.`];
}
