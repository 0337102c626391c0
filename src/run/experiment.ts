import { basename } from 'node:path';
import { checkoutOf } from '../io/git.js';
import { type Checkout, newManifest, type ResolvedSpec, type Results } from '../results/store.js';
import { describePoint, sum } from '../results/table.js';
import { trafficOf } from '../sim/composition.js';
import { hasTraffic, pluginOf, type Point } from '../sim/config.js';
import type { PdKind } from '../sim/wiring/types.js';
import { componentsOf } from '../spec/components.js';
import { layoutOf } from '../spec/layout.js';
import { inventoryOf } from '../spec/microkit/inventory.js';
import { PARAMETERS, valueOf } from '../spec/parameters.js';
import { expectedError, type KnownError, type PlatformFile } from '../spec/platform.js';
import type { Case, Spec } from '../spec/spec.js';
import { describeDefaults, describeVariants } from '../spec/stored.js';
import type { Outcome } from './executor.js';
import type { Runner } from './runner.js';
import { simulatedRows, tabulate } from './tabulate.js';

/**
 * Runs specs as one batch, so that the workers stay busy and a point that they share is simulated once.
 * `early` hears of each spec's results as soon as they are complete.
 */
export async function runSpecs(
  specs: readonly Spec[],
  runner: Runner,
  early?: (results: Results) => void,
): Promise<Results[]> {
  const checkout = await checkoutOf('.');
  const runs = specs.map((spec) => ({
    spec,
    outcomes: [] as Outcome[],
    left: spec.cases.length,
    results: [] as Results[],
  }));
  // The slowest start first, or one of them would be left to run alone. A spec's points stay together, to end together.
  const queue = runs
    .map((run) =>
      run.spec.cases
        .map(({ point }, i) => ({ run, i, point, effort: effortOf(point) }))
        .sort((a, b) => b.effort - a.effort),
    )
    .sort(([a], [b]) => b.effort - a.effort)
    .flat();
  await runner.run(
    queue.map(({ point }) => point),
    (index, outcome) => {
      const { run, i } = queue[index];
      run.outcomes[i] = outcome;
      if (--run.left > 0) return;
      run.results = [resultsOf(run.spec, run.outcomes, checkout)];
      early?.(run.results[0]);
    },
  );
  return runs.flatMap(({ results }) => results);
}

/** A guess that only has to rank points: more clients and more load take longer to settle. */
function effortOf({ system }: Point): number {
  const loaded = trafficOf(system).filter(hasTraffic);
  return loaded.length * sum(loaded.map(({ loadMbps }) => loadMbps ?? 0));
}

function resultsOf(spec: Spec, outcomes: readonly Outcome[], checkout: Checkout): Results {
  const failed = outcomes.flatMap(({ error }, i) =>
    error === undefined ? [] : [`${describeCase(spec, spec.cases[i])}: ${error}`],
  );
  const tables = tabulate(
    spec,
    'simulated',
    (i) => outcomes[i].measurement && simulatedRows(spec.cases[i].point, outcomes[i].measurement),
  );
  const unused = idlePolicies(spec, outcomes);
  const manifest = newManifest(checkout, 'simulated', resolvedSpec(spec), failed);
  return { name: spec.name, manifest: unused.length === 0 ? manifest : { ...manifest, idle_policies: unused }, tables };
}

/** The variants that have a Tx policy which, at every one of their points, never had two senders to choose between. */
function idlePolicies({ cases }: Spec, outcomes: readonly Outcome[]): string[] {
  const variantsWhere = (hadChoice: boolean): string[] =>
    cases.filter((_, i) => outcomes[i].measurement?.policyHadChoice === hadChoice).map(({ variant }) => variant);
  const contested = new Set(variantsWhere(true));
  return [...new Set(variantsWhere(false))].filter((variant) => !contested.has(variant));
}

function kindsOf({ cases }: Spec): ResolvedSpec['kinds'] {
  const kinds = new Map<string, PdKind>();
  for (const { system } of cases.map(({ point }) => point))
    if (system.stack === 'sddf') for (const { name, kind } of componentsOf(system)) kinds.set(name, kind);
  return Object.fromEntries(kinds);
}

export function describeCase({ columns }: Spec, { variant, swept, repeat }: Case): string {
  const point = describePoint({ variant, ...swept }, columns);
  return repeat > 1 ? `${point}, repeat ${repeat}` : point;
}

export function resolvedSpec(spec: Spec): ResolvedSpec {
  const platforms = spec.platforms().map(({ name, file: { platform } }) => {
    const parameters = PARAMETERS.map((parameter) => [parameter.path, valueOf(platform, parameter)] as const);
    return [name, { clock_mhz: platform.clockMhz, cores: platform.cores, ...Object.fromEntries(parameters) }] as const;
  });
  const files = spec.platforms().map(({ file }) => file);
  const worst = (errorOf: (file: PlatformFile) => KnownError | null): KnownError | undefined => {
    if (files.some(({ estimate }) => estimate)) return undefined;
    const of = (quantity: keyof KnownError): number => Math.max(...files.map((file) => errorOf(file)?.[quantity] ?? 0));
    return { throughput: of('throughput'), cpu: of('cpu'), rtt: of('rtt') };
  };
  const tested = files.every(({ unfittedErrorPct }) => unfittedErrorPct !== undefined);
  const plugins = spec.cases.flatMap(({ point }) => pluginOf(point) ?? []);
  const layout = layoutOf(spec);
  const system = spec.cases.map(({ point }) => point.system).find((each) => each.stack === 'sddf');
  return {
    ...spec.extras,
    title: spec.title,
    variants: describeVariants(spec),
    defaults: describeDefaults(spec),
    other_state: spec.cases.map((each) => spec.otherStateOf(each)?.description).find(Boolean),
    broken_rules: spec.brokenOnPurpose.length === 0 ? undefined : spec.brokenOnPurpose,
    unbuildable: spec.unbuildable(),
    extrapolation: Object.fromEntries(
      spec.cases.flatMap(({ extrapolation, reasons }) => (extrapolation === null ? [] : [[extrapolation, reasons]])),
    ),
    layout,
    kinds: kindsOf(spec),
    inventory: spec.microkit && system && layout ? inventoryOf(spec.microkit, system, layout) : undefined,
    plugins:
      plugins.length === 0
        ? undefined
        : Object.fromEntries(plugins.map(({ file, sha256 }) => [basename(file), sha256])),
    platforms: Object.fromEntries(platforms),
    error_pct: worst(({ errorPct }) => errorPct),
    unfitted_error_pct: tested ? worst(expectedError) : undefined,
  };
}
