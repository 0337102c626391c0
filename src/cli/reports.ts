import { join } from 'node:path';
import { measuredRuns, runFor, runRows } from '../analysis/fidelity/board-runs.js';
import { departuresOf } from '../analysis/fidelity/departures.js';
import { overlayRows } from '../analysis/fidelity/overlay.js';
import { openMeasured } from '../analysis/fidelity/readings.js';
import { ensureWritable } from '../io/files.js';
import { fileName } from '../io/text.js';
import type { Style } from '../report/chart-files.js';
import type { Chart } from '../report/charts/theme.js';
import { drawAll } from '../report/draw-all.js';
import { writePage, writeReports } from '../report/report.js';
import type { Results } from '../results/store.js';
import { notify } from './terminal.js';

/** Opens the hardware folder, if there is one, now, and gives what writes the reports later. */
export function reporter(
  root: string,
  { measured, format, style }: { measured?: string; format?: string; style?: Style },
): (all: readonly Results[], folders: readonly string[]) => Promise<string> {
  const read = measured === undefined ? undefined : openMeasured(measured, notify);
  const runs = measured === undefined ? [] : measuredRuns(measured);
  return (all, folders) =>
    writeReports(
      root,
      all.map((results, i) => {
        const run = runFor(runs, results.name, all.length === 1);
        const hardware = (run && runRows(run, results, notify)) ?? (read && overlayRows(results, read)) ?? {};
        const departures = results.manifest?.board?.departures ?? departuresOf(results, hardware.results ?? []);
        for (const departure of departures) notify(`${results.name}: ${departure}`);
        return { results, folder: folders[i], hardware, departures };
      }),
      { pdf: format === 'pdf', style },
      notify,
    );
}

/** A report's folder under `--out`, known to be writable. Null where no report is wanted. */
export function reportFolder(out: string | undefined, name: string, noCharts = false): string | null {
  if (out === undefined || noCharts) return null;
  const folder = join(out, 'reports', fileName(name));
  ensureWritable(folder);
  return folder;
}

/** Writes a page around at most one chart, and returns its path. Null where there is no folder. */
export async function writeChartPage(
  folder: string | null,
  title: string,
  chart: () => Chart | null,
  body: (figures: string[]) => string[] = (figures) => figures,
): Promise<string | null> {
  if (folder === null) return null;
  const drawn = chart();
  await writePage(folder, title, await drawAll(drawn === null ? [] : [{ chart: drawn, pdf: false }]), body);
  return join(folder, 'index.html');
}
