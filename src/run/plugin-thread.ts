// The thread on which a plug-in runs. Each point gets a new one, so none finds what another left in the module's variables.
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { InputError, messageOf } from '../io/errors.js';
import { serveIsolated, type Watch } from '../io/isolate.js';
import { pluginOf } from '../sim/config.js';
import { record } from '../sim/record.js';
import { PolicyError, type TxPolicies, type TxPolicy } from '../sim/sddf/policies/plugin.js';
import { measure } from '../sim/simulate.js';
import { World } from '../sim/world.js';
import type { PluginJob } from '../spec/plugin.js';
import { withProgress } from './progress.js';

await serveIsolated(async (task, watch) => {
  const { file, job } = task as { file: string; job: PluginJob };
  const policies = await load(file, watch);
  const answer = job.kind === 'list' ? Object.keys(policies) : run(file, job, watched(policies, watch), watch);
  if (process.getActiveResourcesInfo().some((kind) => kind === 'Timeout' || kind === 'Immediate'))
    throw new InputError(
      `${file}: the plug-in leaves a timer running, and simulated time knows of none. Remove it, and use "nowUs".`,
    );
  return answer;
});

async function load(file: string, { crossings }: Watch): Promise<TxPolicies> {
  crossings[0]++;
  const module = (await import(pathToFileURL(file).href).catch((error: unknown) => {
    const remedy =
      error instanceof SyntaxError ? 'It must be an ES module: name it .mjs, and try "node --check" on it' : 'Mend it';
    throw new InputError(`${placeOf(error, file)}: the plug-in does not load: ${messageOf(error)}. ${remedy}.`);
  })) as { policies?: TxPolicies };
  const policies = { ...module.policies };
  crossings[0]++;
  const makers = Object.values<unknown>(policies);
  if (makers.length === 0 || makers.some((make) => typeof make !== 'function'))
    throw new InputError(`${file}: it must export "policies", with a function for each. See docs/policies.md.`);
  return policies;
}

function run(
  file: string,
  job: Exclude<PluginJob, { kind: 'list' }>,
  policies: TxPolicies,
  { progress }: Watch,
): unknown {
  try {
    return job.kind === 'simulate'
      ? measure(withProgress(new World(job.point, policies), progress))
      : record(job.point, job.windowUs, job.skipUs, policies);
  } catch (error) {
    const policy = pluginOf(job.point)?.policy;
    throw new InputError(`${placeOf(error, file)}: the policy "${policy}" failed: ${messageOf(error)}.`, {
      cause: error,
    });
  }
}

/** The same policies, but each call to them is counted for the watchdog. They still print as their own source. */
function watched(policies: TxPolicies, { crossings }: Watch): TxPolicies {
  const counted = <Args extends unknown[], Result>(
    code: (...args: Args) => Result,
    self?: TxPolicy,
  ): ((...args: Args) => Result) => {
    const wrapped = (...args: Args): Result => {
      crossings[0]++;
      const result = code.apply(self, args);
      crossings[0]++;
      return result;
    };
    return Object.assign(wrapped, { toString: () => String(code) });
  };
  const entries = Object.entries(policies).map(([name, make]): [string, TxPolicies[string]] => {
    const makeWatched: TxPolicies[string] = (setUp) => {
      const policy = counted(make)(setUp);
      const { next } = (policy as Partial<TxPolicy> | undefined) ?? {};
      if (typeof next !== 'function') throw new PolicyError('it returned no "next" function', String(make));
      return {
        next: counted(next, policy),
        get cycles(): number | undefined {
          return policy.cycles;
        },
      };
    };
    return [name, makeWatched];
  });
  return Object.fromEntries(entries);
}

function placeOf(error: unknown, file: string): string {
  if (error instanceof PolicyError) {
    const source = readFileSync(file, 'utf8');
    const at = source.indexOf(error.code);
    return at < 0 ? file : `${file}:${source.slice(0, at).split('\n').length}`;
  }
  const frame = (error instanceof Error ? error.stack : '')?.split(`${pathToFileURL(file).href}:`).at(1);
  const line = /^\d+/.exec(frame ?? '')?.[0];
  return line === undefined ? file : `${file}:${line}`;
}
