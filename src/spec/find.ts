import { existsSync } from 'node:fs';
import { parse } from 'node:path';
import { InputError, mapAll, type Notify } from '../io/errors.js';
import { isFolder } from '../io/files.js';
import { packagePath } from '../io/package.js';
import { closest } from '../io/suggest.js';
import { bundledSpecs, catalogue, CHAPTER, specsIn } from './bundled.js';

/** Whether an argument asks for Chapter 7. The user's own file or specs of that name come first. */
export function isChapter(arg: string): boolean {
  return arg === CHAPTER && (isFolder(arg) ? specsIn(arg).length === 0 : !existsSync(arg));
}

/** The bundled experiment that `NAME`, `exp/NAME.yaml` or `experiments/NAME.yaml` stands for. */
export function bundledPath(given: string): string | undefined {
  const name = /^(?:\.\/)?(?:(?:exp|experiments)\/)?([\w/-]+?)(?:\.ya?ml)?$/.exec(given.replaceAll('\\', '/'))?.[1];
  if (name === undefined || (!given.includes('/') && name !== given)) return undefined;
  return [packagePath('experiments', `${name}.yaml`), packagePath('experiments', 'search', `${name}.yaml`)].find(
    existsSync,
  );
}

/** Turns a command's arguments, which are files, folders or bundled names, into spec files. */
export function findSpecs(args: readonly string[], notify: Notify): string[] {
  return [...new Set(mapAll(args, (arg) => find(arg, notify)).flat())];
}

function find(arg: string, notify: Notify): string[] {
  if (isFolder(arg) && specsIn(arg).length > 0) return specsIn(arg);
  if (existsSync(arg) && !isFolder(arg)) return [arg];
  if (/^(\.\/)?(exp|experiments)\/?$/.test(arg) && !existsSync(arg)) {
    notify(`Using the bundled experiments for ${arg}.`);
    return bundledSpecs();
  }
  if (isChapter(arg)) return catalogue().flatMap(({ file, figures }) => (figures.length > 0 ? file : []));
  const figure = /^(?:fig(?:ure)?[-. ]*)?(\d+\.\d+[a-z]?)$/i.exec(arg)?.[1];
  if (figure !== undefined) return [specOfFigure(figure.toLowerCase())];
  const bundled = bundledPath(arg);
  if (bundled !== undefined) {
    if (/\.ya?ml$|^(\.\/)?exp(eriments)?[\\/]/.test(arg))
      notify(`Using the bundled experiment "${parse(bundled).name}" for ${arg}.`);
    return [bundled];
  }
  if (/\.system$/i.test(arg))
    throw new InputError(`${arg}: no such file. A Microkit build writes it, usually under build/.`);
  if (isFolder(arg)) throw new InputError(`${arg}: this folder holds no .yaml specs. "sddf-bench init" writes one.`);
  const likely = closest(parse(arg).name, [CHAPTER, ...bundledSpecs().map((file) => parse(file).name)]);
  const remedy = likely === undefined ? '"sddf-bench list" shows the bundled ones.' : `Did you mean "${likely}"?`;
  throw new InputError(`${arg}: no such file or bundled experiment. ${remedy}`);
}

/** 7.3 stands for 7.3a and 7.3b. */
function specOfFigure(number: string): string {
  const all = catalogue();
  const found = all.find(({ figures }) => figures.some((each) => [each, each.replace(/[a-z]$/, '')].includes(number)));
  if (found !== undefined) return found.file;
  const known = all.flatMap(({ figures }) => figures);
  throw new InputError(`${number}: no bundled experiment has this figure. They have ${known.join(', ')}.`);
}
