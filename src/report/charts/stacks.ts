import { isDead } from '../../results/clients.js';
import { TOTAL } from '../../results/metrics.js';
import { STAGES } from '../../results/stages.js';
import { groupBy, keyOf, numberAt, numbersIn, type Row, sum } from '../../results/table.js';
import { yFromZero } from './axes.js';
import { Layout, type Source } from './layout.js';
import { type Caption, dataOf, type Measure, notesOf } from './lines.js';
import { outages } from './outages.js';
import { type Chart, colourBy, COLOURS, figure, TOOLTIP } from './theme.js';

/** Where each client's mean RTT goes. */
export function rttPartsChart(source: Source, caption: Caption): Chart | null {
  const dead = source.results.filter(isDead).map((row): Row => ({ ...row, stage: 'service', mean_us: 0 }));
  const rows = [...source.rows, ...dead].filter(({ client }) => client !== TOTAL);
  const order = [...new Set(Object.values(STAGES).map((stage) => stage?.[1] ?? ''))];
  const partOf = ({ stage }: Row): string => STAGES[String(stage)]?.[1] ?? String(stage);
  return stack({ ...source, rows, swept: [...source.swept, 'client'] }, caption, partOf, order, {
    ownScales: true,
    column: 'mean_us',
    title: 'Mean round-trip time (µs)',
    what: '# µs',
  });
}

/** Where a packet's cycles go. The cheapest components share one colour. */
export function cyclesChart(source: Source, caption: Caption): Chart | null {
  const names = new Set(source.rows.map(({ component }) => String(component)));
  const kindOf = ({ component }: Row): string => {
    const name = String(component);
    return names.has(`${name}.copier`) ? 'client' : name.replace(/.*\./, '');
  };
  const totals = [...groupBy(source.rows, kindOf)].map(([kind, rows]) => ({
    kind,
    cycles: sum(numbersIn(rows, 'cycles_per_packet')),
  }));
  const all = sum(totals.map(({ cycles }) => cycles));
  const largest = totals
    .toSorted((a, b) => b.cycles - a.cycles)
    .filter(({ cycles }, i) => i < COLOURS.length - 1 && cycles > all / 200);
  const order = [...totals.filter((each) => largest.includes(each)).map(({ kind }) => kind), 'other'];
  const partOf = (row: Row): string => (order.includes(kindOf(row)) ? kindOf(row) : 'other');
  const dead = source.results.filter((row) => row.client === TOTAL && isDead(row));
  const rows = [...source.rows, ...dead.map((row): Row => ({ ...row, component: order[0], cycles_per_packet: 0 }))];
  return stack({ ...source, rows }, caption, partOf, order, {
    column: 'cycles_per_packet',
    title: 'Cycles per packet delivered',
    what: '# cycles',
  });
}

interface Stacked extends Measure {
  readonly title: string;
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
  if (measured.length === 0) return null;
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
  const panels = layout.panels.map((panel, i) => {
    const values = dataOf(layout, panel.rows, measure).map((datum) => ({
      ...datum,
      order: series.indexOf(String(datum.series)),
    }));
    const y = yFromZero(ownScales ? heights[i] : heights.flat(), title);
    const encoding = { x, y, color: colourBy(series), order: { field: 'order' }, ...TOOLTIP };
    const gaps = outages(layout, panel, x, () => TOTAL);
    return { heading: panel.heading, ...layout.size, layer: [{ data: { values }, mark: 'bar', encoding }, ...gaps] };
  });
  const key = ownScales && panels.length > 1 ? 'Each panel has its own scale.' : '';
  return figure(caption.name, caption.title, notesOf(caption, layout, key), panels);
}
