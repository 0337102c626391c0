import { existsSync, lstatSync, readFileSync, readlinkSync, realpathSync, symlinkSync, unlinkSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import type { SideCheckout } from './checkouts.js';

/** One version of the repository. Every path that leads into the user's own copy is led to this one. */
export class Side {
  /** The repository's files that were asked for, by their paths from its root. */
  readonly read = new Set<string>();
  /** Those of them that came from the user's copy, because neither side has them. */
  readonly borrowed = new Set<string>();
  /** Set once both are checked out. */
  other: Side = this;

  constructor(
    /** `the base`, or `the change`. */
    readonly name: string,
    readonly checkout: SideCheckout,
    /** The user's copy. */
    private readonly root: string,
  ) {}

  /** Where a path in the user's copy lies here. */
  pathOf(given: string): string {
    const inner = within(this.root, given);
    return inner === null ? resolve(given) : join(this.checkout.folder, inner);
  }

  /** This side's version of a file, whichever links lead to it. */
  readonly find = (given: string): string => {
    let path = this.pathOf(given);
    if (existsSync(path) && within(this.root, realpathSync(path)) !== null) path = this.pathOf(realpathSync(path));
    const inner = within(this.checkout.folder, path);
    if (inner === null) return given;
    this.read.add(inner);
    if (!this.isIgnored(inner)) return path;
    this.borrowed.add(inner);
    return join(this.root, inner);
  };

  /** Whether a path from the root is only in the user's copy, as an SDK is that git ignores. */
  isIgnored(inner: string): boolean {
    return (
      existsSync(join(this.root, inner)) &&
      [this, this.other].every(({ checkout }) => !existsSync(join(checkout.folder, inner)))
    );
  }

  /** A message about its files, with their paths as the user knows them. */
  tidy(message: string): string {
    return message.replaceAll(this.pathOf('.') + sep, '').replaceAll(this.checkout.folder + sep, '');
  }

  /** Points each link that leads into the user's copy at this side's own file. */
  redirectLinks(): void {
    for (const file of this.checkout.files) {
      const path = join(this.checkout.folder, file);
      if (lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() !== true) continue;
      const target = readlinkSync(path);
      const staysHere = !isAbsolute(target) && within(this.checkout.folder, resolve(dirname(path), target)) !== null;
      if (staysHere) continue;
      const meant = resolve(this.root, dirname(file), target);
      const inner = within(this.root, meant);
      unlinkSync(path);
      symlinkSync(inner === null || this.isIgnored(inner) ? meant : join(this.checkout.folder, inner), path);
    }
  }

  /** A file's bytes, or where a link leads. */
  contentOf(file: string): Buffer | null {
    const path = join(this.checkout.folder, file);
    const stats = lstatSync(path, { throwIfNoEntry: false });
    if (stats?.isSymbolicLink()) return Buffer.from(readlinkSync(path).replace(this.checkout.folder, ''));
    return stats?.isFile() ? readFileSync(path) : null;
  }
}

/** A path from `folder`, which has no links in its own path, or null if it lies outside. Links that lead to the folder are followed. */
export function within(folder: string, given: string): string | null {
  const rest: string[] = [];
  let found: string | null = null;
  for (let path = resolve(given); ; path = dirname(path)) {
    const inner = relative(folder, existsSync(path) ? realpathSync(path) : path);
    if (inner.split(sep)[0] !== '..' && !isAbsolute(inner)) found = join(inner, ...rest);
    if (dirname(path) === path) return found;
    rest.unshift(basename(path));
  }
}
