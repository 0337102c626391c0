import { TOTAL } from '../../results/metrics.js';
import { STAGES } from '../../results/stages.js';
import { groupBy, keyOf, numberAt, numbersIn, type Row, sum } from '../../results/table.js';
import { Layout, type Source } from './layout.js';
import { type Caption, dataOf, notesOf } from './lines.js';
import { type Chart, colourBy, COLOURS, figure, TOOLTIP } from './theme.js';

/** Where the mean RTT goes. */
export function rttPartsChart(source: Source, caption: Caption): Chart | null {
  const clients = new Set(source.rows.map(({ client }) => client));
  const rows = source.rows.filter(({ client }) => clients.size === 1 || client === TOTAL);
  const order = [...new Set(Object.values(STAGES).map((stage) => stage?.[1] ?? ''))];
  const partOf = ({ stage }: Row): string => STAGES[String(stage)]?.[1] ?? String(stage);
  return stack({ ...source, rows }, caption, partOf, order, {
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
  return stack(source, caption, partOf, order, {
    column: 'cycles_per_packet',
    title: 'Cycles per packet delivered',
    what: '# cycles',
  });
}

interface Measure {
  readonly column: string;
  readonly title: string;
  readonly what: string;
}

function stack(
  source: Source,
  caption: Caption,
  partOf: (row: Row) => string,
  order: readonly string[],
  { column, title, what }: Measure,
): Chart | null {
  const measured = source.rows.filter((row) => numberAt(row, column) !== null);
  if (measured.length === 0) return null;
  const keys = ['variant', ...source.swept];
  const rows = [...groupBy(measured, (row) => keyOf(row, keys) + partOf(row)).values()].map((same) => {
    return { ...same[0], part: partOf(same[0]), [column]: sum(numbersIn(same, column)) };
  });
  const layout = new Layout({ ...source, rows, hardware: [] }, 'part', true);
  const series = [...new Set([...order, ...layout.series])].filter((name) => layout.series.includes(name));
  const panels = layout.panels.map((panel) => ({
    heading: panel.heading,
    ...layout.size,
    data: {
      values: dataOf(layout, panel.rows, column, what).map((datum) => ({
        ...datum,
        order: series.indexOf(String(datum.series)),
      })),
    },
    mark: 'bar',
    encoding: {
      x: layout.xChannel(true),
      y: { field: 'value', type: 'quantitative', axis: { title } },
      color: colourBy(series),
      order: { field: 'order' },
      ...TOOLTIP,
    },
  }));
  return figure(
    caption.name,
    caption.title,
    notesOf(caption, layout, ...(panels.length > 1 ? ['Each panel has its own scale.'] : [])),
    panels,
  );
}
