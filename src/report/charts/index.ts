import { fileName } from '../../io/text.js';
import { TOTAL } from '../../results/metrics.js';
import type { Results } from '../../results/store.js';
import { averaged, matches, type Row, sweptColumns, type TableName } from '../../results/table.js';
import type { ChartSpec } from '../../spec/schema.js';
import { barsChart } from './bars.js';
import { coresChart } from './cores.js';
import type { Source } from './layout.js';
import type { Caption } from './lines.js';
import { rttChart } from './rtt.js';
import { cyclesChart, rttPartsChart } from './stacks.js';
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
  percentiles: { table: 'percentiles', title: 'distribution of the round-trip time', draw: () => null },
  cycles: { table: 'components', title: 'where the cycles go', draw: cyclesChart },
};

/** The hardware's figures, as rows of the tables that they belong with. */
export type HardwareRows = Partial<Readonly<Record<TableName, readonly Row[]>>>;

/** The spec's charts or the usual three, then the two stacked ones. A chart with nothing to show is left out. */
export function chartsOf({ name, manifest, tables }: Results, hardware: HardwareRows = {}): Chart[] {
  const own = manifest?.spec.charts ?? (['throughput', 'rtt', 'cores'] as const).map((type): ChartSpec => ({ type }));
  const stacked = (['rtt-parts', 'cycles'] as const).filter((type) => !own.some((chart) => chart.type === type));
  const taken = new Set<string>();
  return [...own, ...stacked.map((type): ChartSpec => ({ type }))].flatMap((chart) => {
    const type = TYPES[chart.type];
    const table = tables[type.table];
    if (table === undefined) return [];
    const where = Object.fromEntries(
      Object.entries(chart.where ?? {}).filter(([column]) => table.columns.includes(column)),
    );
    const all = averaged(table, type.table).filter((row) => matches(row, where));
    // A lone client is the total.
    const clients = new Set(all.map(({ client }) => client));
    const alone = type.table === 'results' && clients.size === 2 && clients.has(TOTAL);
    const keep = (rows: readonly Row[]): Row[] => rows.filter(({ client }) => !alone || client === TOTAL);
    if (all.length === 0) return [];

    const stem = fileName(chart.name ?? chart.type);
    let unique = stem;
    for (let n = 2; taken.has(unique.toLowerCase()); n++) unique = `${stem}-${n}`;
    taken.add(unique.toLowerCase());
    const source = {
      rows: keep(all),
      hardware: keep(hardware[type.table] ?? []).filter((row) => matches(row, where)),
      swept: sweptColumns(table),
      x: chart.x,
    };
    const notes = manifest === undefined ? [] : [manifest.source === 'measured' ? 'Measured.' : 'Simulated.'];
    return (
      type.draw(source, {
        name: unique,
        title: chart.title ?? `${manifest?.spec.title ?? name}: ${type.title}`,
        notes,
      }) ?? []
    );
  });
}
