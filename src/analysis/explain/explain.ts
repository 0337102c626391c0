import { InputError } from '../../io/errors.js';
import { inOneCell } from '../../results/caveats.js';
import { TOTAL } from '../../results/metrics.js';
import { type Cell, round, sum } from '../../results/table.js';
import { describeCase } from '../../run/experiment.js';
import type { Runner } from '../../run/runner.js';
import { trafficOf } from '../../sim/composition.js';
import type { Point } from '../../sim/config.js';
import { type Measurement, missedPct, type TrafficMeasurement } from '../../sim/measurement.js';
import type { Case, Spec } from '../../spec/spec.js';
import { replyRatio } from '../held-back.js';
import { asksForBest } from '../search/plan.js';
import { Space } from '../search/space.js';
import { chooseRemedy, type Figures, figuresOf, type Suggestion, type Trial } from './advice.js';
import { type Bottleneck, diagnose, type Diagnosis } from './diagnose.js';
import { nearbyChanges } from './nearby.js';
import { type Change, remediesFor } from './remedies.js';

type Breakdown = Readonly<Record<string, number | null>>;

interface Explained {
  readonly bottleneck: Bottleneck;
  readonly reason: string;
  /** Packets, by place. */
  readonly drops: Breakdown;
  /** The mean RTT, by stage. */
  readonly rtt_us: Breakdown;
}

/** One point, as `explain --json` gives it. Where one client is asked about, the account is that client's. */
export interface Explanation extends Explained {
  readonly point: string;
  readonly variant: string;
  readonly swept: Readonly<Record<string, Cell>>;
  readonly extrapolation: string | null;
  readonly throughput_mbps: number | null;
  readonly cpu_pct: number | null;
  /** Those that have traffic. */
  readonly clients: readonly (Explained & Figures & { readonly client: string })[];
  /** The PDs of `system.others`. */
  readonly others: readonly {
    readonly name: string;
    readonly response_p99_us: number | null;
    readonly missed_pct: number | null;
  }[];
  /** By component. */
  readonly cycles_per_packet: Breakdown;
  /** Null where nothing that was tried helped. */
  readonly suggestion: Suggestion | null;
}

/** Explains some of a spec's cases, and simulates remedies for each. */
export async function explain(
  spec: Spec,
  cases: readonly Case[],
  runner: Runner,
  client?: string,
): Promise<Explanation[]> {
  const measurements = await runner.measure(cases.map(({ point }) => point));
  const space = asksForBest(spec) ? new Space(spec) : undefined;
  const findings = cases.map((each, i) => {
    const diagnoses = diagnose(each.point, measurements[i]).filter(
      ({ journey }) => journey.config.name === (client ?? journey.config.name),
    );
    const [first = [], ...lastResorts] = remediesFor(diagnoses);
    const tiers = [[...first, ...nearbyChanges(spec, space, each, diagnoses[0].journey)], ...lastResorts];
    return { each, before: measurements[i], diagnoses, tiers, suggestion: null as Suggestion | null };
  });
  for (let tier = 0; findings.some(({ tiers }) => tier < tiers.length); tier++) {
    const open = findings.filter(({ suggestion }) => suggestion === null);
    const plans = open.map(({ each, tiers }) => (tiers.at(tier) ?? []).flatMap((set) => applied(spec, each, set)));
    const outcomes = await runner.run(plans.flat().map(({ point }) => point));
    open.forEach((finding, i) => {
      const trials = outcomes
        .splice(0, plans[i].length)
        .flatMap(({ measurement }, j) => (measurement ? [{ ...plans[i][j], after: measurement }] : []));
      finding.suggestion = chooseRemedy(finding.before, trials, spec.vary(finding.each, {}).error, client);
    });
  }
  return findings.map(({ each, before, diagnoses, suggestion }) => ({
    point: describeCase(spec, each),
    variant: each.variant,
    swept: each.swept,
    extrapolation: each.extrapolation,
    ...describe(before, diagnoses, client),
    suggestion,
  }));
}

/** Nothing where the change would make the spec invalid. */
function applied(spec: Spec, base: Case, set: Change): (Omit<Trial, 'after'> & { point: Point })[] {
  try {
    const { point, reasons, error } = spec.vary(base, set);
    return [{ set, point, error, ceilings: ceilingsOf(point), extrapolation: inOneCell(reasons) }];
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

function ceilingsOf({ system }: Point): Map<string, number> {
  const ceilings = new Map(
    trafficOf(system).map((each) => [each.name, (each.loadMbps ?? Infinity) * replyRatio(each)]),
  );
  return ceilings.set(TOTAL, sum([...ceilings.values()]));
}

function describe(
  { total, clients, others = [], components, cpuPct }: Measurement,
  diagnoses: readonly Diagnosis[],
  asked: string | undefined,
): Omit<Explanation, 'point' | 'variant' | 'swept' | 'extrapolation' | 'suggestion'> {
  const amounts = (entries: readonly (readonly [string, number])[]): Breakdown =>
    Object.fromEntries(entries.map(([name, value]) => [name, round(value)]));
  const accountOf = ({ drops, rtt }: TrafficMeasurement, { bottleneck, reason }: Diagnosis): Explained => ({
    bottleneck,
    reason,
    drops,
    rtt_us: amounts(Object.entries(rtt?.partsUs ?? {})),
  });
  const busy = total.deliveredPackets === 0 ? [] : components.filter(({ cycles }) => cycles > 0);
  const shown = clients.filter(({ name, requestedMbps }) =>
    asked === undefined ? requestedMbps !== 0 : name === asked,
  );
  return {
    ...accountOf(asked === undefined ? total : shown[0], diagnoses[0]),
    throughput_mbps: round(total.throughputMbps),
    cpu_pct: round(cpuPct),
    clients: shown.map((each) => ({
      client: each.name,
      ...figuresOf(each),
      ...accountOf(each, diagnoses.find(({ journey }) => journey.traffic === each) ?? diagnoses[0]),
    })),
    others: others.map((each) => ({
      name: each.name,
      response_p99_us: round(each.p99Us),
      missed_pct: round(missedPct(each)),
    })),
    cycles_per_packet: amounts(busy.map(({ name, cycles }) => [name, cycles / total.deliveredPackets])),
  };
}
