import { existsSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import type { HardwareRows } from '../analysis/fidelity/overlay.js';
import { publish, writeAtomically } from '../io/files.js';
import { fileName } from '../io/text.js';
import { countsOf } from '../count/counts.js';
import type { Results } from '../results/store.js';
import { chartFiles, chartFilesAmong, drawnBefore } from './chart-files.js';
import { chartsOf } from './charts/index.js';
import { forPaper } from './charts/paper.js';
import { countsBody, countsChart } from './counts.js';
import { drawAll } from './draw-all.js';
import { figureHtml, link, page } from './html.js';
import { experimentBody } from './pages/experiment.js';
import { type Card, overviewPage } from './pages/overview.js';
import { functionsChart } from './profile.js';
import type { Drawn } from './render.js';

/** What one experiment's report is made from. */
export interface Subject {
  readonly results: Results;
  /** Where its CSVs are. */
  readonly folder: string;
  readonly hardware: HardwareRows;
  /** Where the hardware and the simulation are far apart. */
  readonly departures: readonly string[];
}

export interface Drawing {
  readonly pdf: boolean;
  readonly paper: boolean;
}

/** Writes each experiment's charts and page under `root` and, for several, an overview. Returns the page to open. */
export async function writeReports(
  root: string,
  subjects: readonly Subject[],
  { pdf, paper }: Drawing,
): Promise<string> {
  const counted = subjects.map(({ results }) => countsOf(results));
  const planned = subjects.map(({ results, hardware }, i) =>
    counted[i]
      ? [
          countsChart(counted[i], results.name),
          ...(results.profile ? [functionsChart(results.profile, results.name)] : []),
        ].map((chart) => (paper ? forPaper(chart, undefined) : chart))
      : chartsOf(results, hardware, paper),
  );
  const kept = planned.flatMap((charts, i) =>
    charts.map((chart) => drawnBefore(join(root, fileName(subjects[i].results.name)), chart, pdf)),
  );
  const fresh = await drawAll(
    planned.flat().filter((_, i) => kept[i] === undefined),
    pdf,
  );
  const drawn = kept.flatMap((chart) => chart ?? fresh.splice(0, 1));
  const overview = join(root, 'index.html');
  const nav = subjects.length > 1 || existsSync(overview) ? link(['..', 'index.html'], '← All experiments') : '';
  const cards: Card[] = [];
  for (const [i, { results, folder, departures }] of subjects.entries()) {
    const [charts, counts] = [drawn.splice(0, planned[i].length), counted[i]];
    const [name, title] = [fileName(results.name), results.manifest?.spec.title ?? results.name];
    const csvs = relative(join(root, name), folder).split(sep);
    await writePage(
      join(root, name),
      title,
      charts,
      (figures) =>
        counts
          ? countsBody(counts, results.manifest, figures, csvs)
          : experimentBody(results, figures, departures, csvs),
      nav,
    );
    cards.push({ results, title, folder: name, chart: charts.at(0) });
  }
  if (cards.length === 1) return join(root, cards[0].folder, 'index.html');
  writeAtomically(overview, overviewPage(cards));
  return overview;
}

/** Writes charts and an `index.html` that shows them into a folder, and removes the charts that it held before. */
export async function writePage(
  folder: string,
  title: string,
  drawn: readonly Drawn[],
  body: (figures: string[]) => string[],
  nav = '',
): Promise<void> {
  const files = chartFiles(drawn).set('index.html', page(title, body(drawn.map(figureHtml)), nav));
  await publish(folder, files, chartFilesAmong);
}
