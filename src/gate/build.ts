import { existsSync, lutimesSync, realpathSync } from 'node:fs';
import { delimiter, dirname, isAbsolute, join } from 'node:path';
import { InputError, messageOf, type Notify } from '../io/errors.js';
import { makeFolder } from '../io/files.js';
import { environmentWithoutGit } from '../io/git.js';
import { type Environment, Job } from '../io/job.js';
import { someOf } from '../io/text.js';
import { borrow } from './checkouts.js';
import { type Side, within } from './side.js';
import type { Sides } from './sides.js';

export interface Build {
  readonly command: string;
  /** The files that the gate is to read, as the user gave them. */
  readonly targets: readonly string[];
  readonly notify: Notify;
  readonly signal: AbortSignal;
}

/** How old each kind of file is made, in seconds, so that make rebuilds whatever a changed file leads to. */
const AGES = { target: 400, untracked: 300, unchanged: 200, changed: 100 };
/** An absolute path in a shell command. */
const ABSOLUTE_PATH = /(?<![\w.}$)/~-])\/[^\s'"`:;,|&<>()]*/g;

/** Builds both sides. Returns why either may not have been built from its own files, in a sentence each. */
export async function buildSides(sides: Sides, build: Build): Promise<string[]> {
  const { root } = sides.branch;
  const targets = build.targets.flatMap((target) => within(root, target) ?? []);
  const naming = [...sides.change.checkout.files].filter((file) => namesRoot(sides.change, file, root));
  for (const side of [sides.base, sides.change]) {
    setAges(side, sides.changed, targets);
    build.notify(`Building ${side.name}.`);
    await run(side, root, build).catch((error: unknown) => {
      throw new InputError(messageOf(error));
    });
  }
  const same = targets.filter((file) => sides.change.contentOf(file) !== null && !sides.differs(file));
  if (same.length === 0 || sides.changed.size === 0) return [];
  const remedy = 'Give its sources by relative paths';
  if (naming.length > 0)
    return [`${someOf(naming)} names ${root} by its absolute path, so both builds may have read your copy. ${remedy}`];
  const unsourced = await writtenFromNothing(sides, same, build);
  return unsourced.map(
    (file) => `the build writes ${file} even in an empty folder, so it does not read each side's own files. ${remedy}`,
  );
}

/** Only text counts: compiled files often hold the path that they were built at. */
function namesRoot(side: Side, file: string, root: string): boolean {
  const content = side.contentOf(file);
  if (content === null || !content.includes(root) || content.includes(0)) return false;
  const inner = [...content.toString().matchAll(ABSOLUTE_PATH)].flatMap(([path]) =>
    path.startsWith(root) ? (within(root, path) ?? []) : [],
  );
  return root.includes(' ') || inner.some((path) => !side.isIgnored(path));
}

function setAges({ checkout }: Side, changed: ReadonlySet<string>, targets: readonly string[]): void {
  const ageOf = (file: string): number => {
    if (targets.includes(file)) return AGES.target;
    if (checkout.untracked.has(file)) return AGES.untracked;
    return changed.has(file) ? AGES.changed : AGES.unchanged;
  };
  const now = Date.now() / 1000;
  for (const file of checkout.files) lutimesSync(join(checkout.folder, file), now - ageOf(file), now - ageOf(file));
}

/** Where both builds wrote the same, a third one, with no sources, shows whether they came from elsewhere. */
async function writtenFromNothing(sides: Sides, files: readonly string[], build: Build): Promise<string[]> {
  const empty = sides.side('an empty folder', 'empty');
  empty.other = sides.change;
  await borrow(sides.branch.root, empty.checkout.folder);
  await run(empty, sides.branch.root, build).catch(() => undefined);
  build.signal.throwIfAborted();
  return files.filter((file) => empty.contentOf(file)?.equals(sides.change.contentOf(file) ?? Buffer.of()));
}

async function run(side: Side, root: string, { command, signal }: Build): Promise<void> {
  signal.throwIfAborted();
  const folder = side.pathOf('.');
  let existing = folder;
  while (!existsSync(existing)) existing = dirname(existing);
  if (within(side.checkout.folder, realpathSync(existing)) === null)
    throw new Error(
      `in ${side.name}, the working folder is a link that leads out of the repository. Run "gate" from the root.`,
    );
  makeFolder(folder);
  const redirect = (path: string): string => {
    const inner = isAbsolute(path) ? within(root, path) : null;
    return inner === null || side.isIgnored(inner) ? path : join(side.checkout.folder, inner);
  };
  // Variables such as GITHUB_WORKSPACE, and the command itself, may name the user's copy.
  const variables = Object.entries(environmentWithoutGit()).map(([name, value]) => [
    name,
    value.split(delimiter).map(redirect).join(delimiter),
  ]);
  const environment: Environment = { ...(Object.fromEntries(variables) as Environment), PWD: folder };
  const redirected = root.includes(' ')
    ? command.replaceAll(root, side.checkout.folder)
    : command.replace(ABSOLUTE_PATH, redirect);
  const job = new Job(redirected, folder, environment, () => undefined);
  job.closeInput();
  try {
    await job.succeed(`the build of ${side.name}`, signal);
  } finally {
    await job.stop();
  }
}
