import { brief } from '../../io/text.js';
import { type Cell, round } from '../../results/table.js';
import { describeCase } from '../../run/experiment.js';
import type { Runner } from '../../run/runner.js';
import type { Measurement } from '../../sim/measurement.js';
import type { Spec } from '../../spec/spec.js';
import { type Bottleneck, diagnose, type Diagnosis } from './diagnose.js';
import { type Change, remediesFor } from './remedies.js';

type Amounts = Readonly<Record<string, number | null>>;

/** One point, as `explain --json` gives it. */
export interface Explanation {
  readonly point: string;
  readonly variant: string;
  readonly swept: Readonly<Record<string, Cell>>;
  readonly bottleneck: Bottleneck;
  readonly reason: string;
  readonly throughput_mbps: number | null;
  readonly cpu_pct: number | null;
  readonly clients: readonly {
    readonly client: string;
    readonly bottleneck: Bottleneck;
    readonly reason: string;
    readonly throughput_mbps: number | null;
    readonly loss_pct: number | null;
    readonly rtt_median_us: number | null;
    readonly drops: Amounts;
  }[];
  /** Packets, by place. */
  readonly drops: Amounts;
  /** The mean RTT, by stage. */
  readonly rtt_us: Amounts;
  /** By component. */
  readonly cycles_per_packet: Amounts;
  /** Null where nothing that was tried helped. */
  readonly suggestion: { readonly set: Change; readonly effect: string } | null;
}

/** A remedy must raise a throughput, or cut the RTT, by this share. */
const THROUGHPUT_GAIN = 0.02;
const RTT_GAIN = 0.1;

/** Explains the first repeat of each point, and simulates remedies in turn until one helps. */
export async function explain(spec: Spec, runner: Runner): Promise<Explanation[]> {
  const cases = spec.cases.filter(({ repeat }) => repeat === 1);
  const measurements = await runner.measure(cases.map(({ point }) => point));
  const findings = cases.map((each, i) => {
    const diagnoses = diagnose(each.point, measurements[i]);
    const remedies = remediesFor(diagnoses, each.point, measurements[i]);
    return { each, before: measurements[i], diagnoses, remedies, suggestion: null as Explanation['suggestion'] };
  });
  for (let round = 0; ; round++) {
    const open = findings.filter(({ suggestion, remedies }) => suggestion === null && round < remedies.length);
    if (open.length === 0) break;
    const outcomes = await runner.run(open.map(({ each, remedies }) => spec.vary(each, remedies[round])));
    open.forEach((finding, i) => {
      const after = outcomes[i].measurement;
      const effect = after && improvement(finding.before, after);
      if (effect !== undefined) finding.suggestion = { set: finding.remedies[round], effect };
    });
  }
  return findings.map(({ each, before, diagnoses, suggestion }) => ({
    point: describeCase(spec, each),
    variant: each.variant,
    swept: each.swept,
    ...describe(before, diagnoses),
    suggestion,
  }));
}

function describe(
  measurement: Measurement,
  diagnoses: readonly Diagnosis[],
): Omit<Explanation, 'point' | 'variant' | 'swept' | 'suggestion'> {
  const { total, clients, components, cpuPct } = measurement;
  const amounts = (entries: readonly (readonly [string, number])[]): Amounts =>
    Object.fromEntries(entries.map(([name, value]) => [name, round(value)]));
  const busy = total.deliveredPackets === 0 ? [] : components.filter(({ cycles }) => cycles > 0);
  return {
    bottleneck: diagnoses[0].bottleneck,
    reason: diagnoses[0].reason,
    throughput_mbps: round(total.throughputMbps),
    cpu_pct: round(cpuPct),
    clients: clients.map(({ name, throughputMbps, lossPct, rtt, drops }) => {
      const { bottleneck, reason } = diagnoses.find(({ client }) => client === name) ?? diagnoses[0];
      return {
        client: name,
        bottleneck,
        reason,
        throughput_mbps: round(throughputMbps),
        loss_pct: round(lossPct),
        rtt_median_us: round(rtt?.medianUs),
        drops,
      };
    }),
    drops: total.drops,
    rtt_us: amounts(Object.entries(total.rtt?.partsUs ?? {})),
    cycles_per_packet: amounts(busy.map(({ name, cycles }) => [name, cycles / total.deliveredPackets])),
  };
}

/** What got better, in words; undefined if nothing did, or the whole got worse. */
function improvement(before: Measurement, after: Measurement): string | undefined {
  const fromTo = (from: number, to: number, unit: string): string => `from ${brief(from)} to ${brief(to)}${unit}`;
  const cpu = `CPU goes ${fromTo(before.cpuPct, after.cpuPct, '%')}`;
  const [was, is] = [before.total, after.total];
  if (is.throughputMbps < 0.95 * was.throughputMbps) return undefined;
  const gains = (from: number, to: number): boolean => to > from * (1 + THROUGHPUT_GAIN);
  if (gains(was.throughputMbps, is.throughputMbps))
    return `throughput rises ${fromTo(was.throughputMbps, is.throughputMbps, ' Mb/s')}, and ${cpu}`;
  const total = `the total goes ${fromTo(was.throughputMbps, is.throughputMbps, ' Mb/s')}`;
  const helped = before.clients.findIndex(({ throughputMbps }, i) =>
    gains(throughputMbps, after.clients[i].throughputMbps),
  );
  if (helped >= 0) {
    const { name, throughputMbps } = before.clients[helped];
    return `${name}'s throughput rises ${fromTo(throughputMbps, after.clients[helped].throughputMbps, ' Mb/s')}, and ${total}`;
  }
  if (was.rtt === null || is.rtt === null || is.rtt.medianUs > (1 - RTT_GAIN) * was.rtt.medianUs) return undefined;
  const lossy = (was.lossPct ?? 0) > 0 || (is.lossPct ?? 0) > 0;
  if (lossy && (is.lossPct ?? 0) > (was.lossPct ?? 0)) return undefined;
  const loss = lossy ? `loss goes ${fromTo(was.lossPct ?? 0, is.lossPct ?? 0, '%')}` : cpu;
  return `the median RTT falls ${fromTo(was.rtt.medianUs, is.rtt.medianUs, ' µs')}, and ${loss}`;
}
