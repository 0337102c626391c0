import { briefTime, brief } from '../../io/text.js';
import { isDead } from '../../results/clients.js';
import { type NameAndUnit, TOTAL } from '../../results/metrics.js';
import { STAGES } from '../../results/stages.js';
import { groupBy, keyOf, numberAt, numbersIn, type Row, sum } from '../../results/table.js';
import { yFromZero } from './axes.js';
import { COMPONENT_ORDER, componentColour, kindLabel, OTHER } from './components.js';
import { Layout, type Panel, type Source } from './layout.js';
import { type Caption, chartOf, dataOf, type Measure, valuesOf } from './lines.js';
import { outages } from './outages.js';
import { type Chart, colourBy, COLOURS, TOOLTIP } from './theme.js';
import type { Layer } from './vega-lite.js';

/** Where each client's mean RTT goes. */
export function rttPartsChart(source: Source, caption: Caption): Chart | null {
  const dead = source.results.filter(hasNoBar).map((row): Row => ({ ...row, stage: 'service', mean_us: 0 }));
  const rows = [...source.rows, ...dead].filter(({ client }) => client !== TOTAL);
  const order = [...new Set(Object.values(STAGES).map((stage) => stage?.group ?? ''))];
  const partOf = ({ stage }: Row): string => STAGES[String(stage)]?.group ?? String(stage);
  return stack({ ...source, rows, swept: [...source.swept, 'client'] }, caption, partOf, order, {
    ownScales: true,
    colourOf: (part) => COLOURS[order.indexOf(part)],
    column: 'mean_us',
    title: { name: 'Mean round-trip time', unit: 'µs' },
    tell: briefTime,
  });
}

/** Where a packet's cycles go. The cheapest components share one colour. */
export function cyclesChart(source: Source, caption: Caption): Chart | null {
  const kind = ({ component }: Row): string => kindLabel(source.kindOf(String(component)));
  const cycles = (rows: readonly Row[]): number => sum(numbersIn(rows, 'cycles_per_packet'));
  const least = cycles(source.rows) / 200;
  const shown = [...groupBy(source.rows, kind)].filter(([, rows]) => cycles(rows) > least).map(([name]) => name);
  const partOf = (row: Row): string => {
    if (!('component' in row)) return shown.at(0) ?? OTHER;
    return shown.includes(kind(row)) ? kind(row) : OTHER;
  };
  const empty = source.results.filter((row) => row.client === TOTAL && hasNoBar(row));
  const rows = [...source.rows, ...empty.map((row): Row => ({ ...row, cycles_per_packet: 0 }))];
  return stack({ ...source, rows }, caption, partOf, COMPONENT_ORDER, {
    column: 'cycles_per_packet',
    title: { name: 'Cycles per packet delivered', unit: '' },
    tell: (amount) => `${brief(amount)} cycles`,
    colourOf: componentColour,
  });
}

function hasNoBar(row: Row): boolean {
  return isDead(row) || row.throughput_mbps === null;
}

interface Stacked extends Measure {
  readonly title: NameAndUnit;
  readonly colourOf: (part: string) => string | undefined;
  /** For panels that may lie orders of magnitude apart. */
  readonly ownScales?: boolean;
}

function stack(
  source: Source,
  caption: Caption,
  partOf: (row: Row) => string,
  order: readonly string[],
  measure: Stacked,
): Chart | null {
  const { column, title, ownScales = false } = measure;
  const measured = source.rows.filter((row) => numberAt(row, column) !== null);
  if (measured.every(({ throughput_mbps: mbps }) => mbps === null)) return null;
  const keys = ['variant', ...source.swept];
  const rows = [...groupBy(measured, (row) => keyOf(row, keys) + partOf(row)).values()].map((same) => {
    return { ...same[0], part: partOf(same[0]), [column]: sum(numbersIn(same, column)) };
  });
  const layout = new Layout({ ...source, rows, hardware: [] }, 'part', true);
  const series = [...new Set([...order, ...layout.series])].filter((name) => layout.series.includes(name));
  const heights = layout.panels.map((panel) =>
    [...groupBy(panel.rows, (row) => String(layout.xOf(row))).values()].map((own) => sum(numbersIn(own, column))),
  );
  const x = layout.xChannel(true);
  const asked = layout.asked('y');
  const draw = (panel: Panel, i: number): Layer => {
    const values = dataOf(layout, panel.rows, measure).map((datum) => ({
      ...datum,
      order: series.indexOf(String(datum.series)),
    }));
    const stacked = ownScales ? heights[i] : heights.flat();
    // Lengths on a log scale do not add up, so there the parts stand side by side.
    const y = yFromZero(asked.log ? valuesOf(layout, column) : stacked, title, asked);
    const encoding = {
      x,
      y,
      ...(asked.log && { xOffset: { field: 'series' } }),
      color: colourBy(series, measure.colourOf),
      order: { field: 'order' },
      ...TOOLTIP,
    };
    const gaps = outages(layout, panel, x, () => TOTAL);
    return { layer: [{ data: { values }, mark: 'bar', encoding }, ...gaps] };
  };
  const key =
    ownScales && layout.panels.length > 1 && !asked.range && !asked.log ? 'Each panel has its own scale.' : '';
  return chartOf(layout, caption, draw, { key });
}
