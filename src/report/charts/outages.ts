import { isDead } from '../../results/clients.js';
import { TOTAL } from '../../results/metrics.js';
import { groupBy, type Row } from '../../results/table.js';
import type { Layout, Panel } from './layout.js';
import { ALARM, TOOLTIP } from './theme.js';
import type { Mark, Position, Unit } from './vega-lite.js';

const GREY = '#777777';
const CALM = '#44708C';
const WIDEST_PX = 24;
const MAX_NAMED = 3;

/** Why a mark is missing, or must not be taken at its word. The first that applies is shown. */
const KINDS = [
  { text: 'DEAD', means: 'delivered nothing', colour: ALARM, is: (row: Row) => isDead(row) && !row.faulty },
  { text: 'stops itself', means: 'by its own fault, and no other client is dead', colour: CALM, is: isDead },
  { text: 'under-loaded', means: 'the generators fell behind', colour: '#B36B00', is: (row: Row) => !!row.shortfall },
  { text: 'not run', means: 'there is no result', colour: GREY, is: (row: Row) => row.throughput_mbps === null },
];

/** A labelled band at each x where a series is dead, under-loaded or was not run. */
export function outages(
  layout: Layout,
  panel: Panel,
  x: Position,
  nameOf = (row: Row) => layout.seriesOf(row),
): Unit[] {
  const byX = groupBy(panel.rows, (row) => String(layout.xOf(row)));
  const everyone = [...new Set(panel.rows.map(nameOf))];
  const bands = layout.xValues.flatMap((at) => {
    const rows = byX.get(String(at)) ?? [];
    // Along a line, a series may well skip values. Among bars or names, a gap needs a word.
    const absent =
      x.type === 'quantitative' ? [] : everyone.filter((name) => !rows.some((row) => nameOf(row) === name));
    return KINDS.flatMap(({ text, means, colour, is }) => {
      const all = [...new Set([...rows.filter(is).map(nameOf), ...(colour === GREY ? absent : [])])];
      const names = all.filter((name) => name !== TOTAL && (everyone.length > 1 || colour === ALARM));
      const who = names.length > MAX_NAMED ? `${names.length} series` : names.join(', ');
      const label = who === '' ? text : `${who}: ${text}`;
      return all.length === 0 ? [] : [{ x: at, label, colour, note: `${label} (${means})` }];
    }).slice(0, 1);
  });
  const width = Math.max(3, Math.min(WIDEST_PX, (0.8 * layout.size.width) / layout.xValues.length));
  return KINDS.flatMap(({ colour }): Unit[] => {
    const values = bands.filter((band) => band.colour === colour);
    if (values.length === 0) return [];
    const loud = colour === ALARM;
    const text: Mark = { type: 'text', angle: 270, align: 'right', fontSize: loud ? 13 : 11, color: colour };
    return [
      {
        data: { values },
        mark: { type: 'rule', strokeWidth: width, color: colour, opacity: loud ? 0.22 : 0.1 },
        encoding: { x, ...TOOLTIP },
      },
      {
        data: { values: width < 10 ? values.slice(0, 1) : values },
        mark: { ...text, fontWeight: loud ? 'bold' : 'normal', fontStyle: loud ? 'normal' : 'italic' },
        encoding: { x, y: { value: 6 }, text: { field: 'label' }, ...TOOLTIP },
      },
    ];
  });
}
