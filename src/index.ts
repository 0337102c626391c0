import { availableParallelism } from 'node:os';
import { type CompareOptions, judgeResults } from './analysis/compare/compare.js';
import { countFiles } from './count/files.js';
import { type Comparison, withLists } from './report/comparison/lists.js';
import { holdsMeasurement } from './results/folders.js';
import { type Results, writeResults as storeResults } from './results/store.js';
import { Cache, defaultCacheFolder } from './run/cache.js';
import { runSpecs } from './run/experiment.js';
import { LocalExecutor } from './run/local.js';
import { Runner } from './run/runner.js';
import { findSpecs } from './spec/find.js';
import { LIMITS } from './spec/limits.js';
import { loadSpec as loadFile, Spec, type SpecOptions } from './spec/spec.js';
import { InputError } from './io/errors.js';

export type { Comparison } from './report/comparison/lists.js';
export { InputError } from './io/errors.js';
export { readResults, type Results } from './results/store.js';
export { simulate } from './sim/simulate.js';
export { loadPlugin, type Plugin } from './spec/plugin.js';
export type { TxPolicies, TxPolicy, TxPolicySetUp } from './sim/sddf/policies/plugin.js';
export type { GivenPoint as Point } from './sim/given-point.js';
export type { Measurement } from './sim/measurement.js';
export type { Case, Spec, SpecOptions } from './spec/spec.js';
export type { CompareOptions } from './analysis/compare/compare.js';
export { checkClaims, type ClaimOutcome } from './analysis/expect.js';

export interface ParseOptions extends SpecOptions {
  /** Names the results. The default is "experiment". */
  readonly name?: string;
}

export interface RunOptions {
  /** Worker threads. The default is one for each core. */
  readonly jobs?: number;
  readonly cache?: boolean;
}

/**
 * Reads, checks and expands a spec's file or a bundled experiment. Throws an `InputError` that lists every problem.
 */
export function loadSpec(fileOrName: string, options: SpecOptions = {}): Spec {
  const files = findSpecs([fileOrName], () => undefined);
  if (files.length > 1) throw new InputError(`${fileOrName}: this is a folder of specs. Name one.`);
  return loadFile(files[0], options);
}

/** As `loadSpec`, from an object with a spec's keys. Any files that it names are found from the working folder. */
export function parseSpec(value: unknown, { name = 'experiment', set, plugins }: ParseOptions = {}): Spec {
  if (name.trim() === '') throw new InputError('name: it is empty. Give the results a name.');
  return new Spec(name, { set, plugins, content: value ?? null });
}

/** Judges `current` against `base`. Two single results are compared whatever their names; two lists are matched by name. */
export function compare(
  base: Results | readonly Results[],
  current: Results | readonly Results[],
  options: CompareOptions = {},
): Comparison {
  return withLists(judgeResults(base, current, options));
}

/** Simulates a spec's points on worker threads, through the cache unless `cache` is false. It writes no results. */
export async function runSpec(spec: Spec, options: RunOptions = {}): Promise<Results> {
  const { jobs = availableParallelism() } = options;
  if (!Number.isInteger(jobs) || jobs < 1 || jobs > LIMITS.jobs)
    throw new InputError(`jobs: ${jobs} is no number of threads. Use a whole number from 1 to ${LIMITS.jobs}.`);
  const cache = options.cache === false ? null : new Cache(defaultCacheFolder());
  const runner = new Runner(new LocalExecutor(jobs), cache, warn);
  try {
    return (await runSpecs([spec], runner))[0];
  } finally {
    await runner.close();
  }
}

/** Writes the CSV files and the manifest into a folder. It refuses to put simulated results over measured ones. */
export async function writeResults(folder: string, results: Results): Promise<void> {
  if (results.manifest?.source !== 'measured' && holdsMeasurement(folder))
    throw new InputError(`${folder}: it holds measured results, which these would replace. Choose another folder.`);
  await storeResults(folder, results, undefined, countFiles(results));
}

/** Writes the charts, the tables and `index.html` into a folder. */
export async function writeReport(folder: string, results: Results): Promise<void> {
  const { writeOneReport } = await import('./report/report.js');
  await writeOneReport(folder, results, warn);
}

function warn(message: string): void {
  process.emitWarning(message);
}
