import { availableParallelism } from 'node:os';
import { type CompareOptions, judgeResults } from './analysis/compare/compare.js';
import { type Comparison, withLists } from './report/comparison/lists.js';
import type { Results } from './results/store.js';
import { Cache, defaultCacheFolder } from './run/cache.js';
import { runSpecs } from './run/experiment.js';
import { LocalExecutor } from './run/local.js';
import { Runner } from './run/runner.js';
import { findSpecs } from './spec/find.js';
import { loadSpec as loadFile, type Spec, type SpecOptions } from './spec/spec.js';
import { InputError } from './io/errors.js';

export type { Comparison } from './report/comparison/lists.js';
export { InputError } from './io/errors.js';
export { readResults, type Results } from './results/store.js';
export { simulate } from './sim/simulate.js';
export { loadPlugin, type Plugin } from './spec/plugin.js';
export type { TxPolicies, TxPolicy, TxPolicySetUp } from './sim/sddf/policies/plugin.js';
export type { Point } from './sim/config.js';
export type { Measurement } from './sim/measurement.js';
export type { Spec } from './spec/spec.js';

/**
 * Reads, checks and expands a spec's file or a bundled experiment. Throws an `InputError` that lists every problem.
 */
export function loadSpec(fileOrName: string, options: SpecOptions = {}): Spec {
  const files = findSpecs([fileOrName], () => undefined);
  if (files.length > 1) throw new InputError(`${fileOrName}: this is a folder of specs. Name one.`);
  return loadFile(files[0], options);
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
export async function runSpec(
  spec: Spec,
  options: { readonly jobs?: number; readonly cache?: boolean } = {},
): Promise<Results> {
  const cache = options.cache === false ? null : new Cache(defaultCacheFolder());
  const runner = new Runner(new LocalExecutor(options.jobs ?? availableParallelism()), cache, (message) => {
    process.emitWarning(message);
  });
  try {
    return (await runSpecs([spec], runner))[0];
  } finally {
    await runner.close();
  }
}
