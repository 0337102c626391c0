import { join } from 'node:path';
import { measuredRuns, runFor, runRows } from '../analysis/fidelity/board-runs.js';
import { departuresOf } from '../analysis/fidelity/departures.js';
import { overlayRows } from '../analysis/fidelity/overlay.js';
import { openMeasured } from '../analysis/fidelity/readings.js';
import type { Notify } from '../io/errors.js';
import { ensureWritable } from '../io/files.js';
import { fileName } from '../io/text.js';
import type { Style } from '../report/chart-files.js';
import type { Chart } from '../report/charts/theme.js';
import { drawAll, Drawer } from '../report/draw-all.js';
import { asFigures, writeChapter } from '../report/pages/chapter.js';
import { illustrate, type Illustrated, writePage, writeReports } from '../report/report.js';
import type { Results } from '../results/store.js';
import { CHAPTER } from '../spec/bundled.js';
import { notify } from './terminal.js';

/** About how many charts an experiment has. */
const CHARTS_EACH = 6;

interface ReportFlags {
  readonly measured?: string;
  readonly format?: string;
  readonly style?: Style;
}

/** Writes the reports of some experiments, and can draw one while others are still being simulated. */
export class Reporter {
  private readonly read: ReturnType<typeof openMeasured> | undefined;
  private readonly runs: ReturnType<typeof measuredRuns>;
  private readonly drawer: Drawer;
  private readonly ofHardware: string[] = [];
  private readonly started = new Map<Results, { readonly drawn: Promise<Illustrated>; readonly said: string[] }>();

  /** It opens any hardware folder at once. For the `chapter`, all the experiments share one page. */
  constructor(
    private readonly root: string,
    private readonly flags: ReportFlags,
    private readonly experiments = 1,
    private readonly chapter = false,
  ) {
    const { measured } = flags;
    this.read = measured === undefined ? undefined : openMeasured(measured, (text) => this.ofHardware.push(text));
    this.runs = measured === undefined ? [] : measuredRuns(measured);
    this.drawer = new Drawer(chapter ? experiments : CHARTS_EACH * experiments);
  }

  /** Its messages and any error wait for `write`, so they come in order, and after the results are stored. */
  start(results: Results, folder: string): { drawn: Promise<Illustrated>; said: string[] } {
    const said: string[] = [];
    const started = { drawn: this.draw(results, folder, (text) => said.push(text)), said };
    started.drawn.catch(() => undefined);
    this.started.set(results, started);
    return started;
  }

  /** `folders` are where the CSV files are. Returns the page to open. */
  async write(all: readonly Results[], folders: readonly string[]): Promise<string> {
    const started = all.map((results, i) => this.started.get(results) ?? this.start(results, folders[i]));
    const subjects = await Promise.all(started.map(({ drawn }) => drawn)).finally(() => {
      for (const text of new Set([...this.ofHardware, ...started.flatMap(({ said }) => said)])) notify(text);
      return this.drawer.close();
    });
    return this.chapter ? writeChapter(join(this.root, CHAPTER), subjects) : writeReports(this.root, subjects, notify);
  }

  private async draw(results: Results, folder: string, say: Notify): Promise<Illustrated> {
    const run = runFor(this.runs, results.name, this.experiments === 1);
    const hardware = (run && runRows(run, results, say)) ?? (this.read && overlayRows(results, this.read)) ?? {};
    const departures = results.manifest?.board?.departures ?? departuresOf(results, hardware.results ?? []);
    for (const departure of departures) say(`${results.name}: ${departure}`);
    return illustrate(
      { results: this.chapter ? asFigures(results) : results, folder, hardware, departures },
      join(this.root, this.chapter ? CHAPTER : fileName(results.name)),
      { pdf: this.flags.format === 'pdf', style: this.flags.style },
      this.drawer,
      say,
    );
  }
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
