import { join } from 'node:path';
import { overlayRows } from '../analysis/fidelity/overlay.js';
import { openMeasured } from '../analysis/fidelity/readings.js';
import { ensureWritable } from '../io/files.js';
import { fileName } from '../io/text.js';
import type { Chart } from '../report/charts/theme.js';
import { drawAll } from '../report/draw-all.js';
import { writePage, writeReports } from '../report/report.js';
import type { Results } from '../results/store.js';
import { notify } from './terminal.js';

/** Opens the hardware folder, if there is one, now, and gives what writes the reports later. */
export function reporter(root: string, measured: string | undefined): (all: readonly Results[]) => Promise<string> {
  const read = measured === undefined ? undefined : openMeasured(measured, notify);
  return (all) => writeReports(root, all, (results) => (read === undefined ? {} : overlayRows(results, read)));
}

/** A report's folder under `--out`, known to be writable. Null where no report is wanted. */
export function reportFolder(out: string | undefined, name: string, noCharts = false): string | null {
  if (out === undefined || noCharts) return null;
  const folder = join(out, 'reports', fileName(name));
  ensureWritable(folder);
  return folder;
}

/** Writes a page of one chart, with `html` below it, and returns its path. Null where there is no folder or no chart. */
export async function writeChartPage(
  folder: string | null,
  title: string,
  chart: () => Chart | null,
  html: readonly string[] = [],
): Promise<string | null> {
  const drawn = folder === null ? null : chart();
  if (folder === null || drawn === null) return null;
  await writePage(folder, title, await drawAll([drawn]), (figures) => [...figures, ...html]);
  return join(folder, 'index.html');
}
