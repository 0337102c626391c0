import { InputError } from '../../io/errors.js';
import { LOAD } from '../../results/metrics.js';
import { type Cell, describePoint, groupBy, round } from '../../results/table.js';
import { pointKey } from '../../run/cache.js';
import type { Runner } from '../../run/runner.js';
import { linkRates, trafficOf } from '../../sim/composition.js';
import type { Point } from '../../sim/config.js';
import type { Measurement } from '../../sim/measurement.js';
import type { Case, Spec } from '../../spec/spec.js';
import { isHeldBack } from '../held-back.js';
import { longEnoughForLoss } from './loss.js';

export interface LoadLimits {
  readonly maxLossPct: number;
  /** On the p99 RTT. */
  readonly maxRttUs?: number;
}

export interface HighestLoad {
  readonly point: string;
  readonly variant: string;
  readonly swept: Readonly<Record<string, Cell>>;
  /** For each client; null where even the lowest load breaks a limit. */
  readonly load_mbps: number | null;
  readonly throughput_mbps: number | null;
  /** The slowest client's. */
  readonly rtt_p99_us: number | null;
  readonly cpu_pct: number | null;
  /** Why it lies outside what the platform was fitted on, or null. */
  readonly extrapolation: string | null;
}

/**
 * Bisects, as RFC 2544 does, for the highest whole load in Mb/s at which every client keeps within the
 * limits in every repeat. It does so for each variant and each value of the other swept paths.
 */
export async function findHighestLoads(spec: Spec, limits: LoadLimits, runner: Runner): Promise<HighestLoad[]> {
  const columns = spec.columns.filter((path) => path !== LOAD);
  const groups = groupBy(spec.cases, ({ variant, swept }) =>
    JSON.stringify([variant, columns.map((path) => swept[path])]),
  );
  const all = [...groups.values()].map((cases) => ({
    repeats: cases.filter(({ swept }) => swept === cases[0].swept),
    passes: 0,
    fails: Math.floor(Math.max(...linkRates(cases[0].point))) + 1,
    best: undefined as Measurement | undefined,
  }));
  const searches = all.filter(({ repeats: [first] }) => followsLoad(spec, first));
  checkFollowsLoad(spec);

  for (let open = searches; open.length > 0; open = open.filter(({ passes, fails }) => fails - passes > 1)) {
    const loads = open.map(({ passes, fails }) => Math.floor((passes + fails) / 2));
    const measured = await runner.measure(
      open.flatMap(({ repeats }, i) =>
        repeats.map((each) => longEnoughForLoss(limits.maxLossPct, spec.vary(each, { [LOAD]: loads[i] }).point)),
      ),
    );
    open.forEach((search, i) => {
      const own = measured.splice(0, search.repeats.length);
      if (own.every((measurement) => keepsWithin(measurement, search.repeats[0].point, limits))) {
        search.passes = loads[i];
        search.best = own[0];
      } else search.fails = loads[i];
    });
  }
  return searches.map(({ repeats: [{ variant, swept, extrapolation }], passes, best }) => ({
    point: describePoint({ variant, ...swept }, columns),
    variant,
    swept: Object.fromEntries(columns.map((path) => [path, swept[path]])),
    load_mbps: best === undefined ? null : passes,
    throughput_mbps: round(best?.total.throughputMbps),
    rtt_p99_us: round(best?.total.rtt && Math.max(...best.clients.map(({ rtt }) => rtt?.p99Us ?? 0))),
    cpu_pct: round(best?.cpuPct),
    extrapolation,
  }));
}

function followsLoad(spec: Spec, base: Case): boolean {
  return pointKey(spec.vary(base, { [LOAD]: 1 }).point) !== pointKey(spec.vary(base, { [LOAD]: 2 }).point);
}

export function checkFollowsLoad(spec: Spec): void {
  if (!spec.cases.some((each) => followsLoad(spec, each)))
    throw new InputError(
      `${spec.file}: no client follows ${LOAD}, so there is no load to search over. Remove a client's own load_mbps, or give search.require, which finds how far all loads can grow.`,
    );
}

/** A queue that is still filling loses nothing yet, but will. */
function keepsWithin(
  { clients, settled }: Measurement,
  { system }: Point,
  { maxLossPct, maxRttUs = Infinity }: LoadLimits,
): boolean {
  return (
    settled &&
    clients.every(
      (each, i) =>
        (each.lossPct ?? 0) <= maxLossPct &&
        !isHeldBack(each, trafficOf(system)[i]) &&
        (each.rtt?.p99Us ?? 0) <= maxRttUs,
    )
  );
}
