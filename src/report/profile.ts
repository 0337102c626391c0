// Where a packet's instructions go, by function.
import type { CountComparison } from '../analysis/compare/counts.js';
import { isEntry, perPacket, PICTURED } from '../count/profile.js';
import { brief, fixed } from '../io/text.js';
import type { Profile, ProfileRow, Traffic } from '../results/count-files.js';
import { groupBy, sum } from '../results/table.js';
import { pdColours } from './charts/components.js';
import { type Chart, colourBy, figure, label, TOOLTIP } from './charts/theme.js';
import type { Encoding, View } from './charts/vega-lite.js';
import type { TextTable } from './text-table.js';

const MAX_BARS = 24;
const BAR_PX = 17;
type Pictured = Omit<Traffic, 'packets'>;

function forOne({ transport, payload_bytes: bytes, burst }: Pictured): string {
  return transport === 'tcp'
    ? `for a TCP message of ${bytes} bytes`
    : `for a packet of ${bytes} bytes in a burst of ${burst}`;
}

/** The rows that count most, each with its instructions for one packet. */
function heaviest(rows: readonly ProfileRow[], most: number, pictured: Pictured): (ProfileRow & { value: number })[] {
  const moving = rows.map((row) => ({ ...row, value: perPacket(row, pictured) })).filter(({ value }) => value !== 0);
  return moving.sort((a, b) => Math.abs(b.value) - Math.abs(a.value)).slice(0, most);
}

export function functionsTable({ functions }: Profile, most: number, pictured: Pictured): TextTable {
  const total = sum(functions.map((row) => perPacket(row, pictured)));
  return {
    head: ['function', 'in', `instructions ${forOne(pictured)}`, 'share'],
    rows: heaviest(functions, most, pictured).map(({ name, component, value }) => [
      name,
      component,
      value.toFixed(0),
      `${fixed((100 * value) / total, 1)}%`,
    ]),
  };
}

export function operationsTable({ operations }: Profile, pictured: Pictured): TextTable {
  const list = (rows: readonly ProfileRow[], amountOf: (row: ProfileRow) => number): string =>
    rows
      .filter((row) => amountOf(row) >= 0.5)
      .map((row) => `${Math.round(amountOf(row))} ${row.name}${isEntry(row) && amountOf(row) >= 1.5 ? 's' : ''}`)
      .join(', ');
  const rows = [...groupBy(operations, ({ component }) => component)].map(([component, own]) => [
    component,
    list(own, (row) => perPacket({ ...row, burst: 0 }, pictured)),
    list(own, ({ burst }) => burst),
  ]);
  return {
    head: [
      'PD',
      pictured.payload_bytes === PICTURED.payload_bytes ? 'for each full packet' : 'for each request',
      'for each burst',
    ],
    rows: rows.filter(([, ...cells]) => cells.some(Boolean)),
  };
}

/** A bar for each of the functions that count most, in the colour of its PD. */
function functionBars(rows: readonly ProfileRow[], title: string, pictured: Pictured): View {
  const values = heaviest(rows, MAX_BARS, pictured).map((row) => ({
    name: label(`${row.name} (${row.component})`),
    series: label(row.component),
    value: row.value,
    note: label(`${row.name} in ${row.component}: ${brief(row.value)} instructions`),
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

export function functionsChart({ functions }: Profile, title: string, pictured: Pictured): Chart {
  const panel = functionBars(functions, 'Instructions a packet', pictured);
  return {
    ...figure('functions', `${title}: the heaviest functions`, [`Counted in QEMU, ${forOne(pictured)}.`], [panel]),
    zoom: [],
  };
}

/** Null where no function moved under the pictured traffic. */
export function movedFunctionsChart({ functions = [], pictured }: CountComparison, sides: string): Chart | null {
  if (heaviest(functions, 1, pictured).length === 0) return null;
  const panel = functionBars(functions, 'Change in instructions a packet', pictured);
  return {
    ...figure('comparison', 'The functions that moved', [`Counted in QEMU, ${forOne(pictured)}. ${sides}`], [panel]),
    zoom: [],
  };
}
