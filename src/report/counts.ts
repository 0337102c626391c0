// The report of one count.
import { median } from 'simple-statistics';
import { picturedOf } from '../count/profile.js';
import { CHECK_BURST } from '../count/traffic.js';
import { brief } from '../io/text.js';
import { type Counter, type Counts, whyScattered, type Window } from '../count/counts.js';
import type { Titled } from './charts/vega-lite.js';
import { functionsTable, operationsTable } from './profile.js';
import { checkErrorPct, instructionsTable } from '../count/fit.js';
import { COUNT_FILES, PER_SEGMENT } from '../results/count-files.js';
import type { Manifest } from '../results/store.js';
import { groupBy, numberAt, type Row, sum } from '../results/table.js';
import { yFromZero } from './charts/axes.js';
import { pdColours } from './charts/components.js';
import { type Chart, colourBy, figure, label, namesAxis, TOOLTIP } from './charts/theme.js';
import { BLIND_SPOTS } from './comparison/counts.js';
import { aside, heading, linksTo, note } from './html.js';
import { type TextTable, toHtml } from './text-table.js';

export function countsTable(counts: Counts): TextTable {
  const { rows } = instructionsTable(counts);
  const columns = [
    { column: 'per_burst', head: 'a burst', digits: 0 },
    { column: 'per_packet', head: 'a packet', digits: 0 },
    { column: 'per_byte', head: 'a byte', digits: 3 },
    { column: 'per_tcp_message', head: 'a TCP message', digits: 0 },
    { column: PER_SEGMENT, head: 'a streamed segment', digits: 0 },
    { column: 'entries_per_burst', head: 'kernel entries a burst', digits: 1 },
    { column: 'entries_per_packet', head: 'a packet', digits: 1 },
    { column: 'idle_per_s', head: 'an idle second', digits: 0 },
  ].filter(({ column }) => rows.some((row) => row[column] !== null));
  const cellsOf = (row: Row): string[] =>
    columns.map(
      ({ column, digits }) =>
        numberAt(row, column)
          ?.toFixed(digits)
          .replace(/^-(?=[0.]+$)/, '') ?? '',
    );
  const busy = rows.filter((row) => cellsOf(row).some(Number));
  return {
    head: ['PD', ...columns.map(({ head }, i) => (i === 0 ? `instructions ${head}` : head))],
    rows: busy.map((row) => [String(row.component), ...cellsOf(row)]),
  };
}

export function pathsTable(counts: Counts): TextTable {
  return {
    head: ['traffic', 'instructions a packet, kernel included', 'boots differ by', 'note'],
    rows: counts.windows.map((window) => [
      window.name,
      counts.typicalPath(window).toFixed(0),
      `${counts.spreadPct(window).toFixed(2)}%`,
      counts.scatters(window) ? 'scatters' : '',
    ]),
  };
}

/** How far the count can be trusted. */
export function agreementOf(counts: Counts): string {
  const spread = Math.max(...counts.windows.map((window) => counts.spreadPct(window)));
  const miss = checkErrorPct(counts);
  const check =
    miss === null
      ? ''
      : ` The rates predict bursts of ${CHECK_BURST}, which they were not fitted to, to ${miss.toFixed(2)}%.`;
  return `The ${counts.boots} boots agree to within ${spread.toFixed(2)}% on the whole path.${check}`;
}

/** Where a packet's instructions go, at each burst length. */
export function countsChart(counts: Counts, title: string): Chart {
  const all = counts.windows.filter(({ burst }) => burst !== CHECK_BURST);
  const partsOf = (window: Window): { name: string; value: number }[] => {
    const path = counts.pathOf(window.transport);
    const each = (pd: string, counter: Counter): number => median(counts.of(window, pd, counter)) / window.packets;
    const parts = path.map((pd) => ({ name: label(pd), value: each(pd, 'user') }));
    parts.push({ name: 'kernel', value: sum(path.map((pd) => each(pd, 'kernel'))) });
    return parts.filter(({ value }) => value >= 1);
  };
  const series = [...new Set(all.flatMap((window) => partsOf(window).map(({ name }) => name)))].sort(
    (a, b) => Number(a === 'kernel') - Number(b === 'kernel'),
  );
  const y = yFromZero(
    all.map((window) => sum(partsOf(window).map(({ value }) => value))),
    { name: 'Instructions a packet', unit: '' },
  );
  const panels = [
    ...groupBy(all, ({ transport, payload_bytes: bytes }) => `${transport.toUpperCase()}, ${bytes} bytes`),
  ].map(([heading, windows]): Titled => {
    const xOf = (window: Window): string => `${window.burst}${counts.scatters(window) ? ' (scatters)' : ''}`;
    const values = windows.flatMap((window) =>
      partsOf(window).map(({ name, value }) => ({
        x: xOf(window),
        value,
        series: name,
        order: series.indexOf(name),
        note: `${name}, ${window.name}: ${brief(value)} instructions`,
      })),
    );
    const encoding = {
      x: namesAxis(windows.map(xOf), 240, 'Packets in a burst'),
      y,
      color: colourBy(series, pdColours(series)),
      order: { field: 'order' },
      ...TOOLTIP,
    };
    return {
      heading,
      width: 40 + 70 * windows.length,
      height: 280,
      layer: [{ data: { values }, mark: 'bar', encoding }],
    };
  });
  return figure('instructions', `${title}: where a packet's instructions go`, ['Counted in QEMU.'], panels, 3);
}

/** `csvs` is the path to the results folder. */
export function countsBody(
  counts: Counts,
  manifest: Manifest | undefined,
  figures: readonly string[],
  csvs: readonly string[] | null,
): string[] {
  const scatter = whyScattered(counts, manifest?.spec.inventory);
  const { profile } = counts;
  const files = profile
    ? Object.values(COUNT_FILES).filter((file) => file !== COUNT_FILES.code || profile.code)
    : [COUNT_FILES.instructions, COUNT_FILES.windows];
  return [
    note(scatter === null ? 'good' : 'doubt', agreementOf(counts)),
    ...(scatter === null ? [] : [note('doubt', `Not exact: ${scatter}.`)]),
    ...figures,
    heading("Each PD's own instructions"),
    toHtml(countsTable(counts)),
    ...(profile === undefined
      ? []
      : [
          heading('Functions'),
          toHtml(functionsTable(profile, 40, picturedOf(counts.windows))),
          heading('Barriers, cache operations and kernel entries'),
          toHtml(operationsTable(profile, picturedOf(counts.windows))),
        ]),
    heading('The whole path'),
    toHtml(pathsTable(counts), (_, i) => (counts.scatters(counts.windows[i]) ? 'doubt' : '')),
    linksTo(csvs, files),
    aside(`Counted by QEMU ${manifest?.count?.qemu ?? 'of an unknown version'}. ${BLIND_SPOTS}`),
  ];
}
