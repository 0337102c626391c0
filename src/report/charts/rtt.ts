import { TOTAL } from '../../results/metrics.js';
import { numberAt, type Row } from '../../results/table.js';
import { Layout, type Source } from './layout.js';
import { type Caption, lines, notesOf, valuesOf, yFromZero } from './lines.js';
import { type Chart, colourBy, figure, type Part } from './theme.js';

/** RTTs that span more than this ratio get a log scale. */
const LOG_RATIO = 12;

/** The median RTT with bars of one standard deviation. Null where no RTT was measured. */
export function rttChart(source: Source, caption: Caption): Chart | null {
  const column = source.rows.some((row) => row.rtt_median_us !== null) ? 'rtt_median_us' : 'rtt_mean_us';
  const kind = column === 'rtt_median_us' ? 'Median' : 'Mean';
  const measured = source.rows.filter((row) => numberAt(row, column) !== null);
  const ofClients = measured.filter(({ client }) => client !== TOTAL);
  if (measured.length === 0) return null;
  const layout = new Layout({ ...source, rows: ofClients.length > 0 ? ofClients : measured }, 'client');

  const barOf = (row: Row): { low: number; high: number } => {
    const [middle, deviation] = [numberAt(row, column) ?? 0, numberAt(row, 'rtt_stddev_us') ?? 0];
    return { low: Math.max(middle - deviation, numberAt(row, 'rtt_min_us') ?? middle / 10), high: middle + deviation };
  };
  const middles = valuesOf(layout, column);
  const ends = layout.panels.flatMap(({ rows }) => rows.flatMap((row) => Object.values(barOf(row))));
  const title = `${kind} round-trip time (µs)`;
  const log = Math.max(...middles) > LOG_RATIO * Math.min(...middles);
  const y = log ? logChannel([...middles, ...ends], title) : yFromZero([...middles, ...ends], title);

  const panels = layout.panels.map((panel) => {
    const values = panel.rows.map((row) => ({
      x: layout.xOf(row),
      series: layout.seriesOf(row),
      value: barOf(row).low,
      high: barOf(row).high,
    }));
    const shared = { x: layout.xChannel(), color: colourBy(layout.series) };
    const cap = { type: 'tick', orient: 'horizontal', size: 8, thickness: 1.2, opacity: 0.8, aria: false };
    const bars = [
      {
        mark: { type: 'rule', opacity: 0.6, strokeWidth: 1.2, aria: false },
        encoding: { ...shared, y, y2: { field: 'high' } },
      },
      ...['value', 'high'].map((field) => ({ mark: cap, encoding: { ...shared, y: { ...y, field } } })),
    ];
    return {
      heading: panel.heading,
      ...layout.size,
      data: { values },
      layer: [...bars, ...lines(layout, panel, column, `${kind.toLowerCase()} RTT # µs`, y)],
    };
  });
  return figure(
    caption.name,
    caption.title,
    notesOf(caption, layout, `Bars: ± one standard deviation.${log ? ' Log scale.' : ''}`),
    panels,
  );
}

function logChannel(values: readonly number[], title: string): Part {
  const [low, high] = [Math.max(Math.min(...values), 0.1), Math.max(...values)];
  const steps = high / low > 3000 ? [1] : [1, 2, 5];
  const ticks = Array.from({ length: 14 }, (_, i) => steps.map((step) => step * 10 ** (i - 1))).flat();
  const domain = [ticks.findLast((tick) => tick <= low) ?? low, ticks.find((tick) => tick >= high) ?? high];
  const axis = { title, values: ticks.filter((tick) => tick >= domain[0] && tick <= domain[1]), format: ',~f' };
  return { field: 'value', type: 'quantitative', scale: { type: 'log', domain, nice: false }, axis };
}
