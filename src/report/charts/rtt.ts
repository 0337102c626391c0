import { capitalised, briefTime } from '../../io/text.js';
import { isDead } from '../../results/clients.js';
import { TOTAL } from '../../results/metrics.js';
import { numberAt, type Row } from '../../results/table.js';
import { yForTimes } from './axes.js';
import { Layout, type Panel, type Source } from './layout.js';
import { type Caption, chartOf, measureLines, valuesOf } from './lines.js';
import { outages } from './outages.js';
import type { Chart } from './theme.js';
import type { Layer, Mark, Unit } from './vega-lite.js';

/** The median RTT with bars of one standard deviation. Null where no RTT was measured, and nothing is dead. */
export function rttChart(source: Source, caption: Caption): Chart | null {
  const has = (column: string): boolean => source.rows.some((row) => row[column] !== null);
  const kind = has('rtt_mean_us') && !has('rtt_median_us') ? 'mean' : 'median';
  const column = `rtt_${kind}_us`;
  // A client that only sends, or only receives, has no RTT.
  const rows = source.rows.filter((row) => row[column] !== null || isDead(row) || row.throughput_mbps === null);
  if (!has(column) && !rows.some(isDead)) return null;
  const ofClients = rows.filter(({ client }) => client !== TOTAL);
  const layout = new Layout({ ...source, rows: ofClients.length > 0 ? ofClients : rows }, 'client');

  const barsOf = (row: Row): { value: number; high: number }[] => {
    const middle = numberAt(row, column);
    const deviation = numberAt(row, 'rtt_stddev_us') ?? 0;
    if (middle === null) return [];
    return [
      { value: Math.max(middle - deviation, numberAt(row, 'rtt_min_us') ?? middle / 10), high: middle + deviation },
    ];
  };
  const ends = layout.panels.flatMap((panel) => panel.rows.flatMap(barsOf).flatMap(({ value, high }) => [value, high]));
  const y = yForTimes(valuesOf(layout, column), ends, { name: `${capitalised(kind)} round-trip time`, unit: 'µs' });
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
    return { data: { values }, layer: [...bars, ...middles, ...outages(layout, panel, shared.x)] };
  };
  return chartOf(layout, caption, draw, { key: 'Bars: ± one standard deviation.' });
}
