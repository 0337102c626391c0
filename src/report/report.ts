import { existsSync } from 'node:fs';
import { basename, join, relative, sep } from 'node:path';
import type { HardwareRows } from '../analysis/fidelity/overlay.js';
import { picturedOf } from '../count/profile.js';
import { publish, writeAtomically } from '../io/files.js';
import type { Notify } from '../io/errors.js';
import { fileName, someOf } from '../io/text.js';
import { countsOf } from '../count/counts.js';
import { resultsFolder } from '../results/folders.js';
import { presentationOf, type Results } from '../results/store.js';
import { chartFiles, chartFilesAmong, drawnBefore, type Style, styleOfPdfs } from './chart-files.js';
import { chartsOf } from './charts/index.js';
import { forPaper } from './charts/paper.js';
import { countsBody, countsChart } from './counts.js';
import { Drawer } from './draw-all.js';
import { chartsHtml, link, page } from './html.js';
import { experimentBody } from './pages/experiment.js';
import { type Card, overviewPage } from './pages/overview.js';
import { functionsChart } from './profile.js';
import type { Chart } from './charts/theme.js';
import { tableFiles, tableFilesAmong, tablesOf } from './tables.js';
import type { Drawn } from './render.js';

/** What one experiment's report is made from. */
export interface ReportInput {
  readonly results: Results;
  /** Where its CSVs are. */
  readonly folder: string;
  readonly hardware: HardwareRows;
  /** Where the hardware and the simulation are far apart. */
  readonly departures: readonly string[];
}

export interface Drawing {
  readonly pdf: boolean;
  /** Undefined where none was asked for. */
  readonly style: Style | undefined;
}

/** An experiment with its charts. */
export interface Illustrated extends ReportInput {
  readonly charts: readonly Drawn[];
}

/** Draws an experiment's charts for a folder, but for those that it holds already. It writes nothing. */
export async function illustrate(
  subject: ReportInput,
  folder: string,
  drawing: Drawing,
  drawer: Drawer,
  notify: Notify,
): Promise<Illustrated> {
  // PDFs of an earlier run may be in a paper, so they are kept up to date, and in their own style.
  const earlier = drawing.pdf ? undefined : styleOfPdfs(folder);
  const pdf = drawing.pdf || earlier !== undefined;
  const paper = (drawing.style ?? earlier) === 'paper';
  if (paper && drawing.style === undefined)
    notify(`${folder} has PDFs in the paper style, so it keeps that style. --style screen changes it.`);
  const charts = chartsFor(subject, paper, notify);
  if (pdf) await warnOfMissingLetters(charts, notify);
  const drawn = charts.map(async (chart) => drawnBefore(folder, chart, pdf) ?? drawer.draw({ chart, pdf }));
  return { ...subject, charts: await Promise.all(drawn) };
}

/** Writes each experiment's charts, tables and page under `root` and, for several, an overview. Returns the page to open. */
export async function writeReports(root: string, subjects: readonly Illustrated[], notify: Notify): Promise<string> {
  const overview = join(root, 'index.html');
  const nav = subjects.length > 1 || existsSync(overview) ? link(['..', 'index.html'], '← All experiments') : '';
  const cards: Card[] = [];
  for (const subject of subjects)
    cards.push(await writeExperiment(join(root, fileName(subject.results.name)), subject, nav, notify));
  if (cards.length === 1) return join(root, cards[0].folder, 'index.html');
  writeAtomically(overview, overviewPage(cards));
  return overview;
}

/** Into any folder. The page links to the CSV files if they lie where `run` would have put them. */
export async function writeOneReport(folder: string, results: Results, notify: Notify): Promise<void> {
  const subject = {
    results,
    folder: resultsFolder(join(folder, '..', '..'), results.name),
    hardware: {},
    departures: [],
  };
  const drawer = new Drawer(1);
  try {
    await writeExperiment(
      folder,
      await illustrate(subject, folder, { pdf: false, style: undefined }, drawer, notify),
      '',
      notify,
    );
  } finally {
    await drawer.close();
  }
}

async function writeExperiment(folder: string, subject: Illustrated, nav: string, notify: Notify): Promise<Card> {
  const { results, departures, charts } = subject;
  const counts = countsOf(results);
  const tables = tablesOf(results, notify);
  const title = presentationOf(results).title ?? results.name;
  const csvs = existsSync(subject.folder) ? relative(folder, subject.folder).split(sep) : null;
  const body = counts
    ? countsBody(counts, results.manifest, chartsHtml(charts), csvs)
    : experimentBody(results, charts, tables, departures, csvs);
  const files = new Map([...chartFiles(charts), ...tableFiles(tables, results.manifest?.source)]);
  files.set('index.html', page(title, body, { nav, live: charts.length > 0 }));
  await publish(folder, files, (names) => [...chartFilesAmong(names), ...tableFilesAmong(folder, names)]);
  return { results, title, folder: basename(folder), chart: charts.at(0) };
}

function chartsFor({ results, hardware }: ReportInput, paper: boolean, notify: Notify): Chart[] {
  const counts = countsOf(results);
  if (counts === undefined) return chartsOf(results, hardware, paper, notify);
  const charts = [
    countsChart(counts, results.name),
    ...(results.profile ? [functionsChart(results.profile, results.name, picturedOf(counts.windows))] : []),
  ];
  return charts.map((chart) => (paper ? forPaper(chart, undefined) : chart));
}

async function warnOfMissingLetters(charts: readonly Chart[], notify: Notify): Promise<void> {
  const letters = new Set(charts.flatMap(({ spec }) => JSON.stringify(spec).match(/\P{ASCII}/gu) ?? []));
  if (letters.size === 0) return;
  const missing = [...letters].filter((await import('./fonts.js')).lacksLetter);
  if (missing.length > 0)
    notify(
      `warning: the charts' font has no ${someOf(missing, 8)}, which PDFs and PNGs show as boxes. Use other letters in the labels, or the SVGs.`,
    );
}

/** Writes charts and an `index.html` that shows them into a folder, and removes the charts that it held before. */
export async function writePage(
  folder: string,
  title: string,
  drawn: readonly Drawn[],
  body: (figures: string[]) => string[],
): Promise<void> {
  const html = page(title, body(chartsHtml(drawn)), { live: drawn.length > 0 });
  await publish(folder, chartFiles(drawn).set('index.html', html), chartFilesAmong);
}
