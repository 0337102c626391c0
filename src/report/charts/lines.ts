import { numberAt, type Row } from '../../results/table.js';
import type { Layout, Panel } from './layout.js';
import { colourBy, type Part, shapeBy, TOOLTIP } from './theme.js';

/** What every chart of results is given besides its rows. */
export interface Caption {
  readonly name: string;
  readonly title: string;
  readonly notes: readonly string[];
}

const CROSS = 'M-1,-0.7L-0.7,-1L0,-0.3L0.7,-1L1,-0.7L0.3,0L1,0.7L0.7,1L0,0.3L-0.7,1L-1,0.7L-0.3,0Z';

export function valuesOf(layout: Layout, column: string): number[] {
  return layout.panels.flatMap(({ rows, hardware }) =>
    [...rows, ...hardware].flatMap((row) => numberAt(row, column) ?? []),
  );
}

/** A linear y channel from 0 that is the same in every panel. */
export function yFromZero(values: readonly number[], title: string, axis: Part = {}): Part {
  return {
    field: 'value',
    type: 'quantitative',
    scale: { domain: [0, 1.03 * Math.max(...values, 0) || 1], nice: true },
    axis: { title, ...axis },
  };
}

export function dataOf(layout: Layout, rows: readonly Row[], column: string, what: string): Part[] {
  return rows.flatMap((row) => {
    const value = numberAt(row, column);
    return value === null ? [] : [layout.datum(row, value, what)];
  });
}

export function notesOf(caption: Caption, layout: Layout, ...more: string[]): string[] {
  const hardware = layout.panels.some((panel) => panel.hardware.length > 0) ? ['Crosses: hardware.'] : [];
  return [[...caption.notes, ...more, ...hardware].join(' '), ...layout.notes];
}

/** The hardware's points, to lay over a chart. */
export function crosses(layout: Layout, panel: Panel, column: string, what: string, encoding: Part): Part[] {
  const values = dataOf(layout, panel.hardware, column, `${what} on the hardware`);
  const mark = { type: 'point', shape: CROSS, filled: true, size: 100, opacity: 1, stroke: 'black', strokeWidth: 0.6 };
  return values.length === 0 ? [] : [{ data: { values }, mark, encoding: { ...encoding, ...TOOLTIP } }];
}

/**
 * A line with markers for each series. Earlier series are drawn wider, with larger markers, so that
 * lines that coincide all stay visible.
 */
export function lines(layout: Layout, panel: Panel, column: string, what: string, y: Part, dashed = false): Part[] {
  const { series } = layout;
  const rank = (name: unknown): number =>
    series.length === 1 ? 0 : 1 - series.indexOf(String(name)) / (series.length - 1);
  const spread = Math.min(series.length - 1, 3) / 3;
  const values = dataOf(layout, panel.rows, column, what).map((datum) => ({
    ...datum,
    width: dashed ? 1.6 : 1.5 + 2.4 * spread * rank(datum.series),
    size: layout.xValues.length > 30 ? 8 : dashed ? 22 : 36 + 150 * spread * rank(datum.series),
  }));
  const shared = { x: layout.xChannel(), y, color: colourBy(series) };
  const line = {
    data: { values },
    mark: { type: 'line', aria: false, strokeDash: dashed ? [6, 4] : [1, 0] },
    encoding: { ...shared, strokeWidth: { field: 'width', type: 'quantitative', scale: null } },
  };
  const points = {
    data: { values },
    mark: { type: 'point', filled: true, opacity: 1, stroke: 'white', strokeWidth: 0.5 },
    encoding: {
      ...shared,
      shape: shapeBy(series),
      size: { field: 'size', type: 'quantitative', scale: null },
      ...TOOLTIP,
    },
  };
  return [...(layout.numeric ? [line] : []), points, ...crosses(layout, panel, column, what, shared)];
}
