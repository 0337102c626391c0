import { brief } from '../../io/text.js';
import { groupBy, keyOf, numberAt, numbersIn, type Row } from '../../results/table.js';
import type { ChartSpec } from '../../spec/presentation-schema.js';
import { columnTitle, describeValue } from '../labels.js';
import { rowsWith, type TableSource } from './general.js';
import { Layout, type Panel } from './layout.js';
import { type Caption, chartOf } from './lines.js';
import { askedOf, inRange } from './scales.js';
import { type Chart, label, RAMP, TOOLTIP } from './theme.js';
import type { Encoding, Layer, Position, Unit } from './vega-lite.js';

const MAX_CELLS_LABELLED = 150;

/** A cell for each x and y. A measure on either axis is put in bins, and the colour is then a mean. */
export function heatmapChart(source: TableSource, caption: Caption, spec: ChartSpec): Chart | null {
  const { x = '', y = '', color = '', log = [] } = spec;
  const rows = rowsWith(
    source,
    [x, y, color].filter((column) => source.metrics.includes(column)),
  ).filter(
    (row) =>
      numberAt(row, color) !== null && inRange(row[x], askedOf(spec, 'x')) && inRange(row[y], askedOf(spec, 'y')),
  );
  if (rows.length === 0) return null;
  const binned = [x, y].some((column) => source.metrics.includes(column));
  const separate = binned
    ? []
    : ['variant', ...source.swept, source.inner].filter((column) => ![x, y, color].includes(column));
  // With x as the only colour, Layout gives a panel to all else that varies.
  const cells = rows.map((row): Row => ({ ...row, cell: keyOf(row, binned ? [] : [x, y]) }));
  const swept = ['cell', ...separate.filter((column) => column !== 'variant')];
  const layout = new Layout(
    {
      ...source,
      rows: cells,
      hardware: [],
      scales: {},
      swept,
      x: 'cell',
      color: 'cell',
      panel: spec.panel,
      whole: true,
    },
    'cell',
  );
  const nameOf = (row: Row, column: string): string | number => {
    const cell = row[column] ?? 'default';
    return typeof cell === 'string' ? label(source.labels(cell) ?? cell) : cell;
  };
  const channel = (column: string, field: 'x' | 'y'): Position => {
    const title = column === 'variant' ? null : columnTitle(column, source.labels);
    if (source.metrics.includes(column)) return { field, type: 'quantitative', bin: { maxbins: 12 }, axis: { title } };
    const domain = [...groupBy(rows, (row) => String(nameOf(row, column))).values()].map(([row]) =>
      nameOf(row, column),
    );
    if (domain.every((value) => typeof value === 'number')) domain.sort((a, b) => (field === 'x' ? a - b : b - a));
    return { field, type: 'ordinal', scale: { domain }, axis: { title, labelAngle: 0, labelOverlap: true } };
  };
  const shades = numbersIn(rows, color).sort((a, b) => a - b);
  const [least, most] = spec.range?.color ?? [shades[0], shades[shades.length - 1]];
  const isLog = log.includes('color');
  const fill: Encoding['color'] = {
    field: 'value',
    type: 'quantitative',
    scale: { scheme: RAMP, domain: [least, most], clamp: true, type: isLog ? 'symlog' : 'linear' },
    legend: { title: columnTitle(color, source.labels), gradientLength: 220, titleLimit: 0 },
    ...(binned && { aggregate: 'mean' }),
  };
  const middle = isLog ? Math.sqrt((least + 1) * (most + 1)) - 1 : (least + most) / 2;
  const place = { x: channel(x, 'x'), y: channel(y, 'y') };
  const draw = (panel: Panel): Layer => {
    const values = panel.rows.map((row) => ({
      x: nameOf(row, x),
      y: nameOf(row, y),
      value: row[color],
      text: brief(Number(row[color])) + (row.extrapolation ? '*' : ''),
      ink: Number(row[color]) > middle ? 'black' : 'white',
      note: [x, y, color].map((column) => describeValue(column, row[column], source.labels)).join(', '),
    }));
    const texts: Unit = {
      mark: { type: 'text', fontSize: 11, aria: false },
      encoding: { ...place, text: { field: 'text' }, fill: { field: 'ink', type: 'nominal', scale: null } },
    };
    const layer: Unit[] = [
      { mark: 'rect', encoding: { ...place, color: fill, ...(!binned && TOOLTIP) } },
      ...(binned || values.length > MAX_CELLS_LABELLED ? [] : [texts]),
    ];
    return { data: { values }, layer };
  };
  const key = rows.some(({ extrapolation }) => extrapolation) && !binned ? '*: extrapolation.' : '';
  return chartOf(layout, caption, draw, { key });
}
