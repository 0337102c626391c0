// Each side of a change lies in a repository of our own, which borrows the user's objects and only ever reads them.
import {
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readlinkSync,
  realpathSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isFolder } from '../io/files.js';
import { commitOf, git, gitOrThrow, gitWithInput } from '../io/git.js';

const GITLINK = '160000';
/** Where a repository fetches from, and how it turns what it stores into files. */
const BORROWED_SETTINGS =
  '^(remote\\..*\\.(url|promisor|partialclonefilter)|core\\.(autocrlf|eol|symlinks|attributesfile)|filter\\..*)$';

interface IndexEntry {
  readonly mode: string;
  readonly object: string;
  readonly name: string;
  /** Git does not look for it in the working tree, as where it lies outside a sparse checkout. */
  readonly skipped: boolean;
}

/** A folder that holds one version of a repository, with its submodules. */
export class SideCheckout {
  /** Its files and links, by their paths from its root. */
  readonly files = new Set<string>();
  /** Those of them that git does not track. */
  readonly untracked = new Set<string>();
  /** By its path, the commit that is recorded for each submodule, and the one whose files are here, if any. */
  readonly submodules = new Map<string, { readonly recorded: string; readonly present: string | null }>();

  constructor(readonly folder: string) {}

  /** A commit of `source`, put at `prefix`. */
  async addCommit(source: string, commit: string, prefix = ''): Promise<void> {
    const folder = join(this.folder, prefix);
    if (!existsSync(join(folder, '.git'))) await borrow(source, folder);
    await gitOrThrow(
      folder,
      '-c',
      'core.hooksPath=/dev/null',
      'checkout',
      '--quiet',
      '--detach',
      '--no-recurse-submodules',
      commit,
    );
    await this.addRecorded(source, await indexOf(folder), prefix);
  }

  /** Notes some files that git has checked out, and checks out the submodules among them. */
  private async addRecorded(source: string, entries: readonly IndexEntry[], prefix: string): Promise<void> {
    for (const { mode, object, name } of entries) {
      const path = join(prefix, name);
      if (mode !== GITLINK) this.files.add(path);
      else {
        const inner = await obtain(source, name, object, join(this.folder, path));
        this.submodules.set(path, { recorded: object, present: inner === null ? null : object });
        if (inner !== null) await this.addCommit(inner, object, path);
      }
    }
  }

  /** The working tree of `source`, with what is not committed, but without what git ignores. */
  async addWorkingTree(source: string, prefix = ''): Promise<void> {
    const folder = join(this.folder, prefix);
    const head = await commitOf(source);
    await borrow(source, folder);
    if (head !== null) {
      await gitOrThrow(folder, 'update-ref', '--no-deref', 'HEAD', head);
      await gitOrThrow(folder, 'read-tree', head);
    }
    const whole = await indexOf(source);
    const isLeftOut = ({ skipped, name }: IndexEntry): boolean =>
      skipped && !lstatSync(join(source, name), { throwIfNoEntry: false });
    const index = whole.filter((entry) => !isLeftOut(entry));
    const others = (await gitOrThrow(source, 'ls-files', '--others', '--exclude-standard', '-z'))
      .split('\0')
      .filter(Boolean);
    for (const name of others) this.untracked.add(join(prefix, name));
    for (const name of new Set([...index.map((entry) => entry.name), ...others]))
      if (copyEntry(source, folder, name)) this.files.add(join(prefix, name));
    // What a sparse checkout leaves out is not deleted. It is as the index has it.
    const leftOut = whole.filter(isLeftOut);
    if (leftOut.length > 0) {
      const lines = (textOf: (entry: IndexEntry) => string): string =>
        leftOut.map((entry) => `${textOf(entry)}\0`).join('');
      await gitWithInput(
        folder,
        lines(({ mode, object, name }) => `${mode} ${object}\t${name}`),
        'update-index',
        '-z',
        '--index-info',
      );
      await gitWithInput(
        folder,
        lines(({ name }) => name),
        'checkout-index',
        '-z',
        '--stdin',
      );
      await this.addRecorded(source, leftOut, prefix);
    }
    for (const { object, name } of index.filter(({ mode }) => mode === GITLINK)) {
      const inner = join(source, name);
      const path = join(prefix, name);
      const present = isRepository(inner) ? await commitOf(inner) : null;
      this.submodules.set(path, { recorded: object, present });
      // A build's own "git submodule update" must find nothing to change.
      await gitOrThrow(
        folder,
        'update-index',
        '--add',
        '--replace',
        '--cacheinfo',
        `${GITLINK},${present ?? object},${name}`,
      );
      if (present !== null) await this.addWorkingTree(inner, path);
    }
  }
}

/** Makes an empty repository that has the objects, the tags, the remotes and the filters of another. */
export async function borrow(source: string, folder: string): Promise<void> {
  const ask = async (...args: string[]): Promise<string> => (await gitOrThrow(source, ...args)).replace(/\n$/, '');
  const pathOf = async (name: string): Promise<string> => resolve(source, await ask('rev-parse', '--git-path', name));
  mkdirSync(folder, { recursive: true });
  await gitOrThrow(
    folder,
    'init',
    '--quiet',
    '--template=',
    `--object-format=${await ask('rev-parse', '--show-object-format')}`,
  );
  writeFileSync(join(folder, '.git', 'objects', 'info', 'alternates'), `${await pathOf('objects')}\n`);
  mkdirSync(join(folder, '.git', 'info'), { recursive: true });
  for (const name of ['shallow', 'info/attributes']) {
    const file = await pathOf(name);
    if (existsSync(file)) copyFileSync(file, join(folder, '.git', name));
  }
  writeFileSync(
    join(folder, '.git', 'packed-refs'),
    await gitOrThrow(source, 'for-each-ref', '--format=%(objectname) %(refname)', 'refs/tags'),
  );
  const settings = await git(source, 'config', '--null', '--get-regexp', BORROWED_SETTINGS);
  for (const entry of (settings ?? '').split('\0').filter(Boolean)) {
    const [key, value = 'true'] = entry.split(/\n(.*)/s);
    await gitOrThrow(folder, 'config', '--', key, value);
  }
}

/**
 * Gives `folder` a commit of the submodule `name`, and returns the repository that it borrows from. A shallow clone
 * lacks all but one commit, so that is fetched from the submodule's own remote. Null if it is not to be had.
 */
async function obtain(parent: string, name: string, commit: string, folder: string): Promise<string | null> {
  const kept = await git(parent, 'rev-parse', '--git-path', `modules/${name}`);
  const checkedOut = isRepository(join(parent, name));
  const source = checkedOut ? join(parent, name) : resolve(parent, kept?.replace(/\n$/, '') ?? '.git');
  if (!checkedOut && !existsSync(join(source, 'objects'))) return null;
  const borrowed = await borrow(source, folder).then(
    () => true,
    () => false,
  );
  const has = async (): Promise<boolean> => borrowed && (await commitOf(folder, commit)) !== null;
  const fetch = ['fetch', '--quiet', '--no-tags', '--no-recurse-submodules'];
  if (borrowed && !(await has())) await git(folder, ...fetch, '--depth=1', 'origin', commit);
  // Some servers hand out only what a branch leads to.
  if (borrowed && !(await has()))
    await git(folder, ...fetch, '--depth=2147483647', 'origin', '+refs/heads/*:refs/remotes/origin/*');
  return (await has()) ? source : null;
}

async function indexOf(repository: string): Promise<IndexEntry[]> {
  const entries = (await gitOrThrow(repository, 'ls-files', '--stage', '-t', '-z')).split('\0').filter(Boolean);
  return entries.map((entry) => {
    const [tag, mode, object] = entry.split(' ');
    return { mode, object, name: entry.slice(entry.indexOf('\t') + 1), skipped: tag === 'S' };
  });
}

function isRepository(folder: string): boolean {
  return existsSync(join(folder, '.git')) && realpathSync(folder) === folder;
}

/** Copies a file, or a link as a link. What lies behind a link is not the repository's, and is left out. */
function copyEntry(source: string, folder: string, name: string): boolean {
  const from = join(source, name);
  const to = join(folder, name);
  if (!isFolder(dirname(from)) || realpathSync(dirname(from)) !== dirname(from)) return false;
  const stats = lstatSync(from, { throwIfNoEntry: false });
  if (stats === undefined) return false;
  mkdirSync(stats.isDirectory() ? to : dirname(to), { recursive: true });
  if (stats.isSymbolicLink()) symlinkSync(readlinkSync(from), to);
  else if (stats.isFile()) copyFileSync(from, to);
  return stats.isSymbolicLink() || stats.isFile();
}
