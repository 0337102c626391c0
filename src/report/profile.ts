// Where a packet's instructions go, by function.
import { isEntry, perPacket, PICTURED } from '../count/profile.js';
import { brief } from '../io/text.js';
import type { Profile, ProfileRow } from '../results/count-files.js';
import { groupBy, sum } from '../results/table.js';
import { pdColours } from './charts/components.js';
import { type Chart, colourBy, figure, label, TOOLTIP } from './charts/theme.js';
import type { Encoding, View } from './charts/vega-lite.js';
import type { TextTable } from './text-table.js';

const MAX_BARS = 24;
const BAR_PX = 17;
const FOR_A_PACKET = `for a packet of ${PICTURED.payload_bytes} bytes in a burst of ${PICTURED.burst}`;

function heaviest(rows: readonly ProfileRow[], most: number): ProfileRow[] {
  const moving = rows.filter((row) => perPacket(row) !== 0);
  return moving.sort((a, b) => Math.abs(perPacket(b)) - Math.abs(perPacket(a))).slice(0, most);
}

export function functionsTable({ functions }: Profile, most: number): TextTable {
  const total = sum(functions.map((row) => perPacket(row)));
  return {
    head: ['function', 'in', `instructions ${FOR_A_PACKET}`, 'share'],
    rows: heaviest(functions, most).map((row) => [
      row.name,
      row.component,
      perPacket(row).toFixed(0),
      `${((100 * perPacket(row)) / total).toFixed(1)}%`,
    ]),
  };
}

export function operationsTable({ operations }: Profile): TextTable {
  const list = (rows: readonly ProfileRow[], amountOf: (row: ProfileRow) => number): string =>
    rows
      .filter((row) => amountOf(row) >= 0.5)
      .map((row) => `${Math.round(amountOf(row))} ${row.name}${isEntry(row) && amountOf(row) >= 1.5 ? 's' : ''}`)
      .join(', ');
  const rows = [...groupBy(operations, ({ component }) => component)].map(([component, own]) => [
    component,
    list(own, (row) => perPacket({ ...row, burst: 0 })),
    list(own, ({ burst }) => burst),
  ]);
  return {
    head: ['PD', 'for each full packet', 'for each burst'],
    rows: rows.filter(([, ...cells]) => cells.some(Boolean)),
  };
}

/** A bar for each of the functions that count most, in the colour of its PD. */
function functionBars(rows: readonly ProfileRow[], title: string): View {
  const values = heaviest(rows, MAX_BARS).map((row) => ({
    name: label(`${row.name} (${row.component})`),
    series: label(row.component),
    value: perPacket(row),
    note: label(`${row.name} in ${row.component}: ${brief(perPacket(row))} instructions`),
  }));
  const series = [...new Set(values.map((each) => each.series))];
  const encoding: Encoding = {
    x: { field: 'value', type: 'quantitative', title },
    y: { field: 'name', type: 'nominal', scale: { domain: values.map(({ name }) => name) }, title: null },
    color: colourBy(series, pdColours(series)),
    ...TOOLTIP,
  };
  return {
    width: 380,
    height: BAR_PX * Math.max(values.length, 2),
    layer: [{ data: { values }, mark: 'bar', encoding }],
  };
}

export function functionsChart({ functions }: Profile, title: string): Chart {
  const panel = functionBars(functions, 'Instructions a packet');
  return {
    ...figure('functions', `${title}: the heaviest functions`, [`Counted in QEMU, ${FOR_A_PACKET}.`], [panel]),
    zoom: [],
  };
}

/** Null where no function moved under UDP. */
export function movedFunctionsChart(changes: readonly ProfileRow[], sides: string): Chart | null {
  if (heaviest(changes, 1).length === 0) return null;
  const panel = functionBars(changes, 'Change in instructions a packet');
  return {
    ...figure('comparison', 'The functions that moved', [`Counted in QEMU, ${FOR_A_PACKET}. ${sides}`], [panel]),
    zoom: [],
  };
}
