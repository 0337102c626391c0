import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { InputError } from '../io/errors.js';
import { someOf } from '../io/text.js';
import type { Branch } from './branch.js';
import { SideCheckout } from './checkouts.js';
import { Side, within } from './side.js';

/** The base and the change, in a temporary folder that goes however the process ends, short of kill -9. */
export class Sides {
  readonly folder = realpathSync(mkdtempSync(join(tmpdir(), 'sddf-bench-gate-')));
  readonly base: Side;
  readonly change: Side;
  /** The files that differ between the two, by their paths from the root. */
  readonly changed = new Set<string>();

  constructor(readonly branch: Branch) {
    process.once('exit', this.remove);
    this.base = this.side(`the base (${branch.mergeBase.slice(0, 8)})`, 'before');
    this.change = this.side('the change', 'change');
    this.base.other = this.change;
    this.change.other = this.base;
  }

  /** An empty one, in a folder of that name. */
  side(name: string, folder: string): Side {
    const { root } = this.branch;
    return new Side(name, new SideCheckout(join(this.folder, folder, basename(root))), root);
  }

  async checkOut(signal: AbortSignal): Promise<void> {
    const { base, change, branch } = this;
    await base.checkout.addCommit(branch.root, branch.mergeBase);
    signal.throwIfAborted();
    await change.checkout.addWorkingTree(branch.root);
    base.redirectLinks();
    change.redirectLinks();
    for (const file of new Set([...base.checkout.files, ...change.checkout.files]))
      if (this.differs(file)) this.changed.add(file);
  }

  /** Whether the two sides now have different bytes at a path from the root. */
  differs(file: string): boolean {
    const was = this.base.contentOf(file);
    const is = this.change.contentOf(file);
    return was === null || is === null ? was !== is : !was.equals(is);
  }

  /** Whether both sides are one commit, and differ in nothing but the gate's own `outputs`. */
  areTheSame(outputs: readonly string[]): boolean {
    const { root, head, mergeBase } = this.branch;
    const own = outputs.flatMap((path) => within(root, path) ?? []);
    const isOutput = (file: string): boolean =>
      this.change.checkout.untracked.has(file) && own.some((path) => file === path || file.startsWith(`${path}/`));
    return head === mergeBase && [...this.changed].every(isOutput) && this.submoduleDoubts().length === 0;
  }

  /** Why a side may not have been made of its own files, in a sentence each. */
  doubts(): string[] {
    const borrowed = [...new Set([...this.base.borrowed, ...this.change.borrowed])];
    const ignored = `git ignores ${someOf(borrowed)}, so both sides read your copy. If a build writes it, give --build`;
    return [...this.submoduleDoubts(), ...(borrowed.length > 0 ? [ignored] : [])];
  }

  readonly remove = (): void => {
    process.off('exit', this.remove);
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  };

  private submoduleDoubts(): string[] {
    return [...this.change.checkout.submodules].flatMap(([path, is]) => {
      const was = this.base.checkout.submodules.get(path);
      if (was === undefined) return [];
      if (is.recorded !== was.recorded && is.present !== is.recorded)
        return `the submodule ${path} is not checked out at the commit that the change records. Run "git submodule update --init"`;
      if (was.present === null && is.present !== null)
        return `the base's commit ${was.recorded.slice(0, 8)} of the submodule ${path} is not in this clone, and could not be fetched`;
      return [];
    });
  }
}

/** Refuses a path that neither side could have its own version of. */
export function checkInside({ root }: Branch, given: string): void {
  if (within(root, given) === null)
    throw new InputError(
      `${given}: this is outside the repository, so the base has no version of it. Give a path in ${root}.`,
    );
}
