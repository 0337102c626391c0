// The experiments that come with the tool.
import { readdirSync, readFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { parse as parseYaml } from 'yaml';
import { packagePath } from '../io/package.js';
import { byFigure } from '../io/text.js';

/** What stands for all the experiments that have a figure of the thesis. */
export const CHAPTER = 'chapter7';

export interface Bundled {
  readonly name: string;
  readonly file: string;
  readonly title: string;
  /** The numbers of its figures in the thesis. */
  readonly figures: readonly string[];
}

/** The specs in a folder. A name that starts with `_` marks a file that is only there to be extended. */
export function specsIn(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => /^[^._].*\.ya?ml$/i.test(name))
    .sort()
    .map((name) => join(folder, name));
}

export function bundledSpecs(...below: string[]): string[] {
  return specsIn(packagePath('experiments', ...below));
}

/** In the thesis's order. These files are our own, so only the lines that matter are parsed, which is much faster. */
export function catalogue(...below: string[]): Bundled[] {
  const entryOf = (file: string): Bundled => {
    const text = readFileSync(file, 'utf8');
    const valuesOf = (line: RegExp): string[] => [...text.matchAll(line)].map(([, value]) => String(parseYaml(value)));
    const [title] = valuesOf(/^title: (.*)/gm);
    return { name: parse(file).name, file, title, figures: [...new Set(valuesOf(/^ {4}figure: (.*)/gm))] };
  };
  return bundledSpecs(...below)
    .map(entryOf)
    .sort(byFigure);
}
