import { existsSync, readdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { InputError, mapAll, type Notify } from '../io/errors.js';
import { isFolder } from '../io/files.js';
import { packagePath } from '../io/package.js';
import { closest } from '../io/suggest.js';

/** The specs in a folder. A name that starts with `_` marks a file that is only there to be extended. */
export function specsIn(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => /^[^._].*\.ya?ml$/i.test(name))
    .sort()
    .map((name) => join(folder, name));
}

export function bundledSpecs(): string[] {
  return specsIn(packagePath('experiments'));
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
  const bundled = bundledPath(arg);
  if (bundled !== undefined) {
    if (/\.ya?ml$|^(\.\/)?exp(eriments)?[\\/]/.test(arg))
      notify(`Using the bundled experiment "${parse(bundled).name}" for ${arg}.`);
    return [bundled];
  }
  if (/\.system$/i.test(arg))
    throw new InputError(`${arg}: no such file. A Microkit build writes it, usually under build/.`);
  if (isFolder(arg)) throw new InputError(`${arg}: this folder holds no .yaml specs. "sddf-bench init" writes one.`);
  const likely = closest(
    parse(arg).name,
    bundledSpecs().map((file) => parse(file).name),
  );
  const remedy = likely === undefined ? '"sddf-bench list" shows the bundled ones.' : `Did you mean "${likely}"?`;
  throw new InputError(`${arg}: no such file or bundled experiment. ${remedy}`);
}
