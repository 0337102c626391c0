import { existsSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { InputError, messageOf } from '../io/errors.js';
import { type Files, filesBelow, isFolder, publish } from '../io/files.js';
import { toolVersion } from '../io/package.js';
import { readText } from '../io/read.js';
import type { PdKind } from '../sim/wiring/types.js';
import type { SystemLayout } from '../spec/layout.js';
import type { Inventory } from '../spec/microkit/inventory.js';
import type { KnownError } from '../spec/platform.js';
import type { Presentation } from '../spec/presentation-schema.js';
import type { Extras } from '../spec/schema.js';
import { COUNT_FILES, parseCode, parseProfile, parseReadings, type Profile, type Reading } from './count-files.js';
import { fromCsv, toCsv } from './csv.js';
import { summarise } from './summary.js';
import { type Cell, type Row, type Table, TABLE_NAMES, type TableName } from './table.js';

export const RESULTS_FORMAT = 1;
const MANIFEST = 'manifest.json';

/** The state of the user's repository when results were made. */
export interface Checkout {
  readonly commit: string | null;
  /** Tracked files have changed since the commit, other than those that this tool writes. */
  readonly dirty: boolean;
}

/** A spec with its `extends` and `--set` applied, and the platforms that it uses. */
export interface ResolvedSpec extends Extras {
  readonly variants?: Readonly<Record<string, unknown>>;
  /** By variant, what each swept path would be if it were not set. */
  readonly defaults?: Readonly<Record<string, Row | undefined>>;
  /** The warnings of the rules that it breaks on purpose. */
  readonly broken_rules?: readonly string[];
  /** Why some point could not be built, by the setting at fault. Absent from results that were stored without it. */
  readonly unbuildable?: Readonly<Record<string, string>>;
  /** The separate reasons in each cell of the column `extrapolation`. */
  readonly extrapolation?: Readonly<Record<string, readonly string[] | undefined>>;
  /** A state in which the platform is often found, and in which some point was not simulated. */
  readonly other_state?: string;
  readonly layout?: SystemLayout;
  /** The kind of each PD that any point has, by its name in `components.csv`. */
  readonly kinds?: Readonly<Record<string, PdKind | undefined>>;
  readonly inventory?: Inventory;
  /** The SHA-256 of each plug-in that it used, by its file's name. */
  readonly plugins?: Readonly<Record<string, string>>;
  readonly platforms?: Readonly<Record<string, unknown>>;
  /** The known error of the platform, or of the worst of them. */
  readonly error_pct?: KnownError;
  /** The same, counting runs that were not fitted, where each platform has some. */
  readonly unfitted_error_pct?: KnownError;
}

/** A variant's settings and swept values, by their dotted paths. */
export interface ResolvedVariant {
  readonly settings?: Readonly<Record<string, unknown>>;
  readonly sweep?: Readonly<Record<string, readonly Cell[]>>;
}

export interface Manifest {
  readonly format_version: number;
  readonly tool_version: string;
  readonly git_commit: string | null;
  /** There were uncommitted changes. */
  readonly git_dirty?: boolean;
  /** The spec's path, from the results folder. */
  readonly spec_file?: string;
  readonly time: string;
  readonly source: 'simulated' | 'measured';
  readonly spec: ResolvedSpec;
  /** The points that could not be simulated or measured, and why. */
  readonly failed: readonly string[];
  /** The variants whose Tx policy never had two senders to choose between, where there are any. */
  readonly idle_policies?: readonly string[];
  /** Present where an image's instructions were counted. Without a `method`, the guest's counters did that. */
  readonly count?: {
    readonly qemu: string;
    readonly image_sha256: string;
    readonly method?: 'log';
    /** Absent where it was that for sDDF's echo server. */
    readonly traffic?: string;
  };
  /** Present for a board run: where it was far from the simulation, in a sentence each. */
  readonly board?: { readonly departures: readonly string[]; readonly lab?: LabRecord };
}

/** How a board run was measured. */
export interface LabRecord {
  readonly name: string;
  readonly generators: string;
  readonly warmup_s: number;
  readonly cooldown_s: number;
  readonly drop_s: number | null;
  /** For each system, the SHA-256 of each image. */
  readonly images: readonly Readonly<Record<string, string>>[];
}

/** One experiment's results, as a folder holds them. */
export interface Results {
  readonly name: string;
  /** Absent where only `results.csv` was kept, as in a tracked baseline. */
  readonly manifest?: Manifest;
  readonly tables: { readonly results: Table } & Partial<Readonly<Record<TableName, Table>>>;
  /** The instructions that `count` counted. */
  readonly readings?: readonly Reading[];
  /** The same by function, where they were counted from QEMU's log. */
  readonly profile?: Profile;
  /**
   * What `plot --spec` lays over the manifest's own.
   * @internal
   */
  readonly presentation?: Presentation;
}

/** Gets a file of a results folder, from the disk or from git. */
export type Reader = (name: string) => { readonly path: string; readonly content: string } | undefined;

/** @internal */
export function presentationOf({ manifest, presentation }: Results): Presentation {
  return { ...manifest?.spec, ...presentation };
}

export function variantsOf(spec: ResolvedSpec | undefined): Readonly<Record<string, ResolvedVariant>> {
  return (spec?.variants ?? {}) as Record<string, ResolvedVariant>;
}

export function newManifest(
  { commit, dirty }: Checkout,
  source: Manifest['source'],
  spec: ResolvedSpec,
  failed: readonly string[] = [],
): Manifest {
  return {
    format_version: RESULTS_FORMAT,
    tool_version: toolVersion(),
    git_commit: commit,
    git_dirty: dirty,
    time: new Date().toISOString(),
    source,
    spec,
    failed,
  };
}

/** `others` are the files of a count. */
export async function writeResults(
  folder: string,
  results: Results,
  specFile?: string,
  others: Files = new Map(),
): Promise<void> {
  const { manifest, tables } = results;
  const files = new Map<string, string | Uint8Array>(
    Object.entries({ ...tables, summary: summarise(tables.results) }).map(([name, table]) => [
      `${name}.csv`,
      toCsv(table),
    ]),
  );
  const located = { ...manifest, spec_file: specFile && relative(folder, specFile) };
  if (manifest !== undefined) files.set(MANIFEST, `${JSON.stringify(located, null, 2)}\n`);
  await publish(folder, new Map([...files, ...others]), (present) => [
    ...TABLE_NAMES.map((name) => `${name}.csv`),
    ...Object.values(COUNT_FILES),
    ...present.filter((name) => /^(failed-)?console-\d+\.log$/.test(name)),
  ]);
}

export function parseResults(name: string, read: Reader): Results {
  const stored = read(MANIFEST);
  const manifest = stored && parseManifest(stored.path, stored.content);
  const tables = TABLE_NAMES.flatMap((table) => {
    const file = read(`${table}.csv`);
    return file === undefined ? [] : [[table, fromCsv(file.path, file.content, table)] as const];
  });
  return { name, manifest, tables: Object.fromEntries(tables) as Results['tables'], ...parseCount(read) };
}

function parseCount(read: Reader): Pick<Results, 'readings' | 'profile'> {
  const windows = read(COUNT_FILES.windows);
  if (windows === undefined) return {};
  const readings = parseReadings(windows.path, windows.content);
  const functions = read(COUNT_FILES.functions);
  const operations = read(COUNT_FILES.operations);
  if (functions === undefined || operations === undefined) return { readings };
  const traffic = readings.map((reading) => ({ ...reading, transport: reading.protocol }));
  const code = read(COUNT_FILES.code);
  const ran = parseProfile(functions.path, functions.content, 'function', traffic);
  const profile = {
    functions: ran,
    operations: parseProfile(operations.path, operations.content, 'operation', traffic),
    ...(code && { code: parseCode(code.path, code.content, ran) }),
  };
  return { readings, profile };
}

/** Reads a folder that holds a `results.csv`. */
export function readResults(folder: string): Results {
  if (!existsSync(join(folder, 'results.csv')))
    throw new InputError(`${folder}: there is no results.csv here. Give a folder that "run" or "import" wrote.`);
  return parseResults(basename(resolve(folder)), (name) => {
    const path = join(folder, name);
    return existsSync(path) ? { path, content: readText(path, 256) } : undefined;
  });
}

/** A warning if the spec that a folder's results came from has since gone from its place. */
export function leftBehind(folder: string, { name, manifest }: Results): string | undefined {
  if (manifest?.spec_file === undefined) return undefined;
  const file = join(folder, manifest.spec_file);
  if (existsSync(file) || !isFolder(dirname(file))) return undefined;
  return `${name} was left behind by ${file}, which is gone. Delete ${folder}, or the gate will keep passing it`;
}

/** The results folders at a path: itself, those in it, or those in its `results/`. */
export function findResults(path: string): string[] {
  if (!existsSync(path)) throw new InputError(`${path}: no such folder. Give one that "run" or "import" wrote.`);
  if (!isFolder(path)) {
    if (basename(path) === 'results.csv') return [dirname(path)];
    throw new InputError(`${path}: this is a file. Give a results folder; "import" makes one from a hardware file.`);
  }
  if (existsSync(join(path, 'results.csv'))) return [path];
  for (const root of [join(path, 'results'), path].filter(isFolder)) {
    const folders = filesBelow(root, 1).filter((file) => basename(file) === 'results.csv');
    if (folders.length > 0) return folders.map((file) => dirname(file));
  }
  throw new InputError(`${path}: there are no results here. Give a folder that "run" or "import" wrote.`);
}

function parseManifest(path: string, content: string): Manifest {
  let manifest: Partial<Manifest> | null;
  try {
    manifest = JSON.parse(content) as Partial<Manifest> | null;
  } catch (error) {
    throw new InputError(
      `${path}: not valid JSON (${messageOf(error)}). Restore it, or delete it: the CSVs can be read without.`,
    );
  }
  if (typeof manifest?.format_version !== 'number')
    throw new InputError(`${path}: it has no format_version. Restore it, or delete it.`);
  if (manifest.format_version > RESULTS_FORMAT) {
    throw new InputError(
      `${path}: format ${manifest.format_version} is newer than this release reads (${RESULTS_FORMAT}). Upgrade sddf-bench.`,
    );
  }
  return { spec: {}, failed: [], ...manifest } as Manifest;
}
