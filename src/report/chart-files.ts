// A chart's files in a report's folder, and whether those that are there will still do.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sha256 } from '../io/hash.js';
import { packagePath } from '../io/package.js';
import type { Chart } from './charts/theme.js';
import type { Drawn } from './render.js';

export type Style = 'screen' | 'paper';

/** A hash for each chart, of all its files and of the code that drew them. */
const STAMPS = '.stamps.json';
const DRAWING_CODE = ['package.json', 'dist/report/render.js', 'dist/report/pdf.js', 'dist/report/charts/paper.js'];

let codeHash: string | undefined;

function stampOf({ spec, widthMm, svg, png, pdf }: Drawn): string {
  codeHash ??= sha256(Buffer.concat(DRAWING_CODE.map((file) => readFileSync(packagePath(file)))));
  return sha256(
    Buffer.concat([Buffer.from(codeHash + JSON.stringify([spec, widthMm]) + svg), png, pdf ?? Buffer.alloc(0)]),
  );
}

export function chartFiles(charts: readonly Drawn[]): Map<string, string | Uint8Array> {
  const files = new Map<string, string | Uint8Array>();
  for (const { name, spec, svg, png, pdf } of charts) {
    files
      .set(`${name}.vl.json`, `${JSON.stringify(spec)}\n`)
      .set(`${name}.svg`, `${svg}\n`)
      .set(`${name}.png`, png);
    if (pdf) files.set(`${name}.pdf`, pdf);
  }
  return files.set(STAMPS, `${JSON.stringify(charts.map(stampOf))}\n`);
}

/** The files of every chart among some names. */
export function chartFilesAmong(names: readonly string[]): string[] {
  return names
    .filter((name) => name.endsWith('.vl.json'))
    .flatMap((name) => ['vl.json', 'svg', 'png', 'pdf'].map((ending) => name.replace(/vl\.json$/, ending)));
}

/** The style of the charts that a folder holds as PDFs, if it holds any. Only the paper style gives a size in mm. */
export function styleOfPdfs(folder: string): Style | undefined {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  const pdfs = chartFilesAmong(names).filter((name) => name.endsWith('.pdf') && names.includes(name));
  if (pdfs.length === 0) return undefined;
  const svgs = pdfs.map((name) => name.replace(/pdf$/, 'svg')).filter((name) => names.includes(name));
  const forPaper = svgs.some((name) => /^<svg[^>]* width="[\d.]+mm"/.test(readFileSync(join(folder, name), 'utf8')));
  return forPaper ? 'paper' : 'screen';
}

/** Undefined unless the folder has this very chart, whole and as it was written. */
export function drawnBefore(folder: string, chart: Chart, pdf: boolean): Drawn | undefined {
  const read = (ending: string): Buffer => readFileSync(join(folder, `${chart.name}.${ending}`));
  try {
    const drawn = {
      ...chart,
      svg: read('svg').toString().slice(0, -1),
      png: read('png'),
      ...(pdf && { pdf: read('pdf') }),
    };
    return readFileSync(join(folder, STAMPS), 'utf8').includes(stampOf(drawn)) ? drawn : undefined;
  } catch {
    return undefined;
  }
}
