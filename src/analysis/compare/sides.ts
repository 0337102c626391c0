import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, posix, resolve } from 'node:path';
import { InputError, mapAll, type Notify } from '../../io/errors.js';
import { isFolder } from '../../io/files.js';
import { commitOf, git } from '../../io/git.js';
import { decode } from '../../io/read.js';
import { findResults, leftBehind, parseResults, readResults, type Results } from '../../results/store.js';

/** One experiment's results, or several. */
type Tree = Results | Results[];

/**
 * The two sides of a comparison. The base is a path or, failing that, a git revision: `REV` for the
 * current side's own path in it, or `REV:PATH`.
 */
export async function loadSides(base: string, current: string, warn: Notify): Promise<{ before: Tree; after: Tree }> {
  const after = readSide(current);
  const folders = findResults(current);
  [after].flat().forEach((results, i) => {
    const stale = leftBehind(folders[i], results);
    if (stale !== undefined) warn(stale);
  });
  if (existsSync(base) && realpathSync(findResults(base)[0]) === realpathSync(folders[0]))
    warn(
      `${base} and ${current} are the same folder, so it is compared with itself. Give the earlier results as the base`,
    );
  const before = existsSync(base) ? readSide(base) : await readRevision(base, current, after);
  // One experiment against a tree is held against its namesake there, and the rest of the tree is left out.
  const narrow = (tree: Tree, other: Tree): Tree => {
    if (!Array.isArray(tree) || Array.isArray(other)) return tree;
    return tree.find(({ name }) => name === other.name) ?? (tree.length === 1 ? tree[0] : tree);
  };
  return { before: narrow(before, after), after: narrow(after, before) };
}

function readSide(path: string): Tree {
  const folders = findResults(path);
  return [path, dirname(path)].some((each) => resolve(each) === resolve(folders[0]))
    ? readResults(folders[0])
    : mapAll(folders, readResults);
}

async function readRevision(base: string, current: string, after: Tree): Promise<Tree> {
  const [revision, path] = base.split(/:(.*)/s) as [string, string | undefined];
  const [first] = findResults(current);
  const own = realpathSync(Array.isArray(after) ? dirname(first) : first);
  const cwd = (await commitOf(own, revision)) === null ? '.' : own;
  const commit = await commitOf(cwd, revision);
  if (commit === null)
    throw new InputError(`${base}: neither a folder nor a git revision. In a shallow clone, fetch the revision first.`);
  const inside = cwd === own ? (await git(own, 'rev-parse', '--show-prefix'))?.replace(/\n$/, '') : undefined;
  const root = posix
    .join(path ?? inside ?? (Array.isArray(after) || !isFolder(current) ? 'results' : `results/${basename(own)}`), '.')
    .replace(/\/$/, '');
  const tree = `${commit}:${root === '.' ? '' : root}`;
  const files = ((await git(cwd, 'ls-tree', '--full-tree', '-r', '-z', '--name-only', tree)) ?? '').split('\0');

  const read = async (folder: string): Promise<Results> => {
    const contents = new Map<string, string>();
    for (const file of files.filter((each) => posix.dirname(each) === folder && /\.(csv|json)$/.test(each))) {
      const content = await git(cwd, 'cat-file', 'blob', `${commit}:${posix.join(root, file)}`);
      contents.set(posix.basename(file), decode(Buffer.from(content ?? '')));
    }
    return parseResults(posix.basename(posix.join(root, folder)), (name) => {
      const content = contents.get(name);
      return content === undefined ? undefined : { path: `${revision}:${posix.join(root, folder, name)}`, content };
    });
  };
  if (files.includes('results.csv')) return read('.');
  const folders = files.filter((file) => /^[^/]+\/results\.csv$/.test(file)).map((file) => posix.dirname(file));
  if (folders.length === 0)
    throw new InputError(
      `${base}: that revision has no results in ${root}. Commit a baseline, or name its place as ${revision}:PATH.`,
    );
  return Promise.all(folders.map(read));
}
