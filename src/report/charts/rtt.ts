import { capitalised, briefTime } from '../../io/text.js';
import { isDead } from '../../results/clients.js';
import { TOTAL } from '../../results/metrics.js';
import { numberAt, type Row } from '../../results/table.js';
import { onTheRight, yForTimes, yFromZero } from './axes.js';
import { Layout, type Panel, type Source } from './layout.js';
import { type Caption, chartOf, cpuRange, isOneDot, measureLines, valuesOf, withCpu } from './lines.js';
import { outages } from './outages.js';
import type { Chart } from './theme.js';
import type { Layer, Mark, Unit } from './vega-lite.js';

/**
 * The median RTT with bars of one standard deviation, and the CPU where it is given a range.
 * Null where no RTT was measured, and nothing is dead.
 */
export function rttChart(source: Source, caption: Caption): Chart | null {
  const has = (column: string): boolean => source.rows.some((row) => row[column] !== null);
  const kind = has('rtt_mean_us') && !has('rtt_median_us') ? 'mean' : 'median';
  const column = `rtt_${kind}_us`;
  // A client that only sends, or only receives, has no RTT.
  const rows = source.rows.filter((row) => row[column] !== null || isDead(row) || row.throughput_mbps === null);
  if (!has(column) && !rows.some(isDead)) return null;
  const ofClients = rows.filter(({ client }) => client !== TOTAL);
  const hasCpu = source.scales?.range?.cpu !== undefined;
  // The total has the CPU, but its RTT is pooled over the clients, and tells nothing.
  const cpuOnly = (all: readonly Row[]): Row[] =>
    hasCpu ? all.filter(({ client }) => client === TOTAL).map((row) => ({ ...row, [column]: null })) : [];
  const hardware = [...source.hardware.filter(({ client }) => client !== TOTAL), ...cpuOnly(source.hardware)];
  const layout = new Layout(
    { ...source, ...(ofClients.length > 0 ? { rows: [...ofClients, ...cpuOnly(source.rows)], hardware } : { rows }) },
    'client',
  );

  const barsOf = (row: Row): { value: number; high: number }[] => {
    const middle = numberAt(row, column);
    const deviation = numberAt(row, 'rtt_stddev_us') ?? 0;
    if (middle === null) return [];
    return [
      { value: Math.max(middle - deviation, numberAt(row, 'rtt_min_us') ?? middle / 10), high: middle + deviation },
    ];
  };
  const ends = layout.panels.flatMap((panel) => panel.rows.flatMap(barsOf).flatMap(({ value, high }) => [value, high]));
  const y = yForTimes(
    valuesOf(layout, column),
    ends,
    { name: `${capitalised(kind)} round-trip time`, unit: 'µs' },
    layout.asked('y'),
  );
  const cpu = cpuRange(layout);
  const draw = (panel: Panel): Layer => {
    const values = panel.rows.flatMap((row) =>
      barsOf(row).map((bar) => ({ x: layout.xOf(row), series: layout.seriesOf(row), ...bar })),
    );
    const shared = { x: layout.xChannel(), color: layout.colour };
    const cap: Mark = { type: 'tick', orient: 'horizontal', size: 8, thickness: 1.2, opacity: 0.8, aria: false };
    const bars: Unit[] = [
      {
        mark: { type: 'rule', opacity: 0.6, strokeWidth: 1.2, aria: false },
        encoding: { ...shared, y, y2: { field: 'high' } },
      },
      ...['value', 'high'].map((field) => ({ mark: cap, encoding: { ...shared, y: { ...y, field } } })),
    ];
    const middles = measureLines(layout, panel, { column, tell: (us) => `${kind} RTT ${briefTime(us)}` }, y);
    const layer = [...bars, ...middles, ...outages(layout, panel, shared.x)];
    const view = hasCpu
      ? withCpu(layout, panel, layer, onTheRight(yFromZero(cpu.values, cpu.title, cpu.asked)))
      : { layer };
    return { data: { values }, ...view };
  };
  const key = `Bars: ± one standard deviation.${hasCpu ? ' Dashed: CPU (right axis).' : ''}`;
  const hardwareKey = hasCpu ? 'On the hardware: crosses for RTT, rings for CPU' : undefined;
  return { ...chartOf(layout, caption, draw, { key, hardwareKey }), dull: isOneDot(layout) && !rows.some(isDead) };
}
