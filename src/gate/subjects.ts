// What each of the gate's files comes to: two specs to hold against each other, or the reason why there are not two.
import { existsSync, mkdtempSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, join, normalize, parse } from 'node:path';
import { defect, untested, type Fact } from '../analysis/compare/findings.js';
import type { Count } from '../count/count.js';
import { InputError, mapAll } from '../io/errors.js';
import { isFolder } from '../io/files.js';
import { groupBy } from '../results/table.js';
import { isSystemFile } from '../spec/document.js';
import { defectsOf } from '../spec/microkit/defects.js';
import { UnmodelledError } from '../spec/microkit/description.js';
import type { Plugin } from '../spec/plugin.js';
import { Spec } from '../spec/spec.js';
import { measuredAs } from './measuring.js';
import type { SidePlugins } from './plugins.js';
import { findMoves, findRenames, withNames } from './renames.js';
import { type Side, within } from './side.js';
import type { Sides } from './sides.js';
import { loadables, withEveryLoad } from './systems.js';

export interface GatedFile {
  /** As the user gave it. */
  readonly file: string;
  readonly name: string;
  readonly base?: Spec;
  readonly current?: Spec;
  /** Its image's. */
  readonly counts?: { readonly base?: Count; readonly current?: Count };
  /** What is known before anything is simulated. */
  readonly facts: readonly Fact[];
}

export interface SubjectOptions {
  readonly set: readonly string[];
  readonly plugins: SidePlugins;
  readonly built: boolean;
}

type Opened = Omit<GatedFile, 'file' | 'name'>;
type Read = Spec | InputError | undefined;

/** `sure`: it was named, or is a spec at the top of a folder. Any other may be a platform file, or the like. */
interface FoundFile {
  readonly file: string;
  readonly sure: boolean;
}

export function openSubjects(given: readonly string[], sides: Sides, options: SubjectOptions): GatedFile[] {
  const candidates = [
    ...groupBy(
      given.flatMap((path) => expand(path, sides)),
      ({ file }) => file,
    ),
  ];
  const read = candidates.map(([file, same]) => ({
    file,
    sure: same.some(({ sure }) => sure),
    base: readSpec(sides.base, file, options.set, options.plugins.base, options.built),
    current: readSpec(sides.change, file, options.set, options.plugins.change, options.built),
  }));
  const moves = findMoves(
    read.filter(({ base, current }) => base instanceof Spec && !current),
    read.filter(({ base, current }) => !base && current instanceof Spec),
    sides,
  );
  const opened = mapAll(read, (each) => {
    const earlier = moves.get(each);
    const { file, sure, current } = each;
    const base = (earlier ?? each).base;
    if ([...moves.values()].includes(each)) return [];
    if (sure || base instanceof Spec || current instanceof Spec) {
      const own = open(file, base, current, sides, options.built);
      const moved: Fact[] = earlier ? [{ kind: 'renamed', from: earlier.file, to: file }] : [];
      return [{ file, ...own, facts: [...moved, ...own.facts] }];
    }
    const inner = within(sides.branch.root, file) ?? '';
    const judgedElsewhere = !sides.differs(inner) || sides.change.read.has(inner) || sides.base.read.has(inner);
    return judgedElsewhere
      ? []
      : [{ file, facts: [untested(`${file} has changed, and cannot be read as a spec or a system`)] }];
  }).flat();
  if (opened.length === 0)
    throw new InputError(`${given.join(', ')}: there is no spec or .system file here that can be read. Name one.`);
  const stems = groupBy(opened, ({ file }) => parse(file).name);
  return opened.map((each) => ({
    ...each,
    name: stems.get(parse(each.file).name)?.length === 1 ? parse(each.file).name : each.file,
  }));
}

/** A folder stands for the specs and the systems that it holds on either side, at any depth. */
function expand(given: string, sides: Sides, depth = 0): FoundFile[] {
  const folders = [sides.base, sides.change].map((side) => side.pathOf(given)).filter(isFolder);
  if (folders.length === 0) return [{ file: normalize(given), sure: true }];
  const entries = folders
    .flatMap((folder) => readdirSync(folder, { withFileTypes: true }))
    .filter(({ name }) => !/^[._]|^node_modules$/.test(name));
  const subfolders = new Set(entries.filter((entry) => entry.isDirectory()).map(({ name }) => name));
  return [...new Set(entries.map(({ name }) => name))].sort().flatMap((name) => {
    const file = join(given, name);
    if (subfolders.has(name)) return expand(file, sides, depth + 1);
    const isSpec = /\.ya?ml$/i.test(name);
    return isSpec || /\.system$/i.test(name) ? [{ file, sure: isSpec && depth === 0 }] : [];
  });
}

/** What a build was to write is never taken from the user's copy. */
function readSpec(side: Side, file: string, set: readonly string[], plugins: readonly Plugin[], built: boolean): Read {
  if (!existsSync(side.pathOf(file)) && (built || !existsSync(file))) return undefined;
  const before = new Set(side.read);
  const path = side.find(file);
  if (!existsSync(path)) return undefined;
  try {
    return new Spec(path, { set, plugins, findFile: side.find });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // Only what a sound spec reads is judged with it.
    for (const inner of side.read) if (!before.has(inner)) side.read.delete(inner);
    error.message = side.tidy(error.message);
    return error;
  }
}

function open(file: string, base: Read, current: Read, sides: Sides, built: boolean): Opened {
  const unbuilt = built ? '' : '. If a build writes it, give --build';
  if (base === undefined && current === undefined)
    throw new InputError(
      `${file}: neither the base nor the change has this file${built ? ', even after the build' : ''}. Check the path${unbuilt}.`,
    );
  if (current === undefined)
    return { facts: [defect(`${file} is gone. If that is meant, take it out of the gate's files`)] };

  if (current instanceof InputError) {
    if (!(base instanceof Spec) || !isSystemFile(file)) throw current;
    return { facts: [(current instanceof UnmodelledError ? untested : defect)(current.clause)] };
  }
  if (base instanceof Spec)
    return isSystemFile(file) ? pairSystems(base, current, sides.folder) : { base, ...measuredAs(base, current) };
  const why =
    base === undefined
      ? `${file} is new, so there is nothing to hold it against${unbuilt}`
      : `the base's ${file} cannot be read (${base.clause})`;
  const defects = current.microkit === null ? [] : defectsOf(current.microkit).map(({ text }) => defect(text));
  return {
    current: isSystemFile(file) ? withEveryLoad(current, loadables(current)) : current,
    facts: [untested(why), ...defects],
  };
}

function pairSystems(original: Spec, current: Spec, scratch: string): Opened {
  const { base, facts } = underNewNames(original, current, scratch);
  const names = new Set(loadables(current).map(({ name }) => name));
  const shared = loadables(base).filter(({ name }) => names.has(name));
  const gone = loadables(base).filter(({ name }) => !names.has(name));
  return {
    base: withEveryLoad(base, shared, shared),
    current: withEveryLoad(current, shared),
    facts: [
      ...facts,
      ...gone.map(({ name, pd }) =>
        defect(`the ${pd === undefined ? 'flow' : 'client'} ${name} has vanished, or can no longer receive`),
      ),
    ],
  };
}

/** The base as it would be with the change's names, so that like is held against like. */
function underNewNames(base: Spec, current: Spec, scratch: string): { base: Spec; facts: Fact[] } {
  if (base.microkit === null || current.microkit === null) return { base, facts: [] };
  const renames = findRenames(base.microkit, current.microkit);
  if (renames.pds.size + renames.regions.size === 0) return { base, facts: [] };
  const file = join(mkdtempSync(join(scratch, 'renamed-')), basename(base.file));
  writeFileSync(file, withNames(base.microkit.description.text, renames));
  try {
    const renamed = new Spec(file, { set: base.flags, plugins: base.plugins, findFile: base.findFile });
    return { base: renamed, facts: [...renames.pds].map(([from, to]) => ({ kind: 'renamed', from, to })) };
  } catch (error) {
    if (error instanceof InputError) return { base, facts: [] };
    throw error;
  }
}
