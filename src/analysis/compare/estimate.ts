// From instructions to a board's CPU. Added code adds few cache misses, so the differences are added, and not scaled.
import { Problems } from '../../io/errors.js';
import { KERNEL } from '../../results/count-files.js';
import { isPdKind, kindOfPd, PD_KINDS } from '../../results/kinds.js';
import { LOAD } from '../../results/metrics.js';
import { type Runner } from '../../run/runner.js';
import type { Point } from '../../sim/config.js';
import { PRESENT } from '../../spec/assignments.js';
import { Resolver } from '../../spec/resolver.js';
import { Settings } from '../../spec/settings.js';
import type { Judgement, JudgedExperiment } from './compare.js';
import type { CountComparison } from './counts.js';
import { isEntry, perPacket } from '../../count/profile.js';
import { loadPlatform } from '../../spec/platform.js';
import { sum } from '../../results/table.js';

/** Points of CPU at wire speed. */
export interface Estimate {
  readonly platform: string;
  readonly likely: number;
  readonly least: number;
  readonly most: number;
  /** What is delivered with the likely costs, where that is no longer wire speed. */
  readonly throughputMbps: number | null;
  /** The barriers and cache operations that moved, and whose cost on this platform is unknown. */
  readonly unpriced: readonly string[];
}

/** Cycles for each added instruction: of a packet or a byte, and of a wake-up. */
const CYCLES = [
  { packet: 1, burst: 3, dmb: 'likely' },
  { packet: 0.7, burst: 0.7, dmb: 'least' },
  { packet: 5, burst: 5, dmb: 'most' },
] as const;

const SAMPLES = 100_000;

/** Today's echo server at wire speed, on a platform. */
function wireSpeedPoint(platform: string): Point {
  const origin = { file: '--platform' };
  const values = { platform, 'system.protocol': 'upstream', 'system.clients.A': PRESENT, 'traffic.samples': SAMPLES };
  const resolver = new Resolver(origin);
  const problems = new Problems();
  const settings = (more: object): Settings =>
    new Settings(Object.entries({ ...values, ...more }).map(([path, value]) => ({ path, value, origin })));
  return resolver.resolve(settings({ [LOAD]: resolver.platformOf(settings({})).platform.nic.linkMbps }), problems);
}

/** Gives each comparison of counts its estimate. */
export async function withEstimates(comparison: Judgement, platform: string, runner: Runner): Promise<Judgement> {
  const experiments: JudgedExperiment[] = [];
  for (const each of comparison.experiments) {
    const { counts } = each;
    experiments.push(
      // Only the echo server is known at wire speed.
      counts === undefined || counts.traffic !== undefined
        ? each
        : { ...each, counts: { ...counts, estimate: await estimate(counts, platform, runner) } },
    );
  }
  return { ...comparison, experiments };
}

async function estimate(
  { changes: all, operations = [] }: CountComparison,
  platform: string,
  runner: Runner,
): Promise<Estimate | undefined> {
  // QEMU's driver is not a board's, but a board's would be woken as much more.
  const changes = all.filter(
    ({ path, part, burst, packet, byte }) =>
      (path !== 'system.driver' || part === 'pays') && [burst, packet, byte].some(Boolean),
  );
  // The kernel's own barriers are part of what an entry costs.
  const barriers = operations.filter((row) => !isEntry(row) && row.component !== KERNEL);
  if (changes.length === 0 && barriers.length === 0) return undefined;
  const { dmbCycles } = loadPlatform(platform, { file: '--platform' });
  const priced = barriers.filter(({ name }) => dmbCycles !== undefined && name.startsWith('dmb'));
  const point = wireSpeedPoint(platform);
  const [before] = await runner.measure([point]);
  const client = before.components.find(({ name }) => name === 'A');
  const burstsPerPacket = (client?.wakeups ?? 1) / (client?.packets ?? 1);
  const [{ packetBytes }] = point.system.clients;
  const { signalCycles, switchCycles } = point.platform.costs;

  const traffic = { transport: 'udp', payload_bytes: packetBytes, burst: 1 / burstsPerPacket } as const;
  const moreDmbs = sum(priced.map((row) => perPacket(row, traffic)));

  const points = CYCLES.map((cycles) => {
    const costs = { ...point.platform.costs };
    for (const { path = '', burst, packet, byte, entries } of changes) {
      const kind = kindOfPd({ path });
      const cost = (isPdKind(kind) ? PD_KINDS[kind].packetCost : undefined) ?? 'clientRxCycles';
      const own = cycles.packet * (packet + byte * packetBytes) + cycles.burst * burst * burstsPerPacket;
      const added = Math.round(
        own + (signalCycles + switchCycles) * (entries.packet + entries.burst * burstsPerPacket),
      );
      // A saving that is larger than this cost comes off the client's others.
      const rest = Math.min(0, costs[cost] + added);
      costs[cost] += added - rest;
      costs.clientTxCycles = Math.max(0, costs.clientTxCycles + rest);
    }
    costs.clientRxCycles = Math.max(0, costs.clientRxCycles + Math.round(moreDmbs * (dmbCycles?.[cycles.dmb] ?? 0)));
    return { ...point, platform: { ...point.platform, costs } };
  });
  const after = await runner.measure(points);
  const moves = after.map(({ cpuPct }) => cpuPct - before.cpuPct);
  const { throughputMbps } = after[0].total;
  return {
    platform,
    likely: moves[0],
    least: Math.min(...moves),
    most: Math.max(...moves),
    throughputMbps: throughputMbps < 0.99 * before.total.throughputMbps ? throughputMbps : null,
    unpriced: [...new Set(barriers.filter((row) => !priced.includes(row)).map(({ name }) => name))],
  };
}
