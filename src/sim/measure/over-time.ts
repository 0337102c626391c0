import { trafficOf } from '../composition.js';
import type { Point } from '../config.js';
import { Histogram } from '../engine/histogram.js';
import { intervalsIn, type Timeline } from '../events.js';
import type { Interval, IntervalTraffic, Measurement } from '../measurement.js';
import type { Flow } from '../net/flow.js';
import type { World } from '../world.js';
import { sum } from './batch-means.js';
import { Meter } from './meter.js';

/** What has become of some packets. */
interface Fates {
  readonly bytes: number;
  readonly dropped: number;
  readonly ended: number;
}

/** What the warm-up leaves in the queues is worth a word from this much on, as a share of all that is delivered. */
const BACKLOG = { packets: 50, share: 0.1 };

/** Measures a whole duration, and each of its intervals. */
export function measureOverTime(world: World, timeline: Timeline): Measurement {
  const { point } = world;
  const meter = new Meter(world);
  const flows = world.testbed.peers.map(({ flow }) => flow);
  // A flow's own RTTs hold one interval at a time. They are gathered here, and put back at the end.
  const gathered = flows.map(() => new Histogram());
  const pooled = new Histogram();
  const intervals: Interval[] = [];
  const { durationUs, intervalUs } = timeline;
  const count = intervalsIn(timeline);
  const atStart = flows.map(({ inFlight }) => inFlight);
  world.startEvents();
  for (let i = 0; i < count; i++) {
    const before = flows.map(countersOf);
    const busyBefore = meter.busyCycles;
    const startUs = meter.elapsedUs;
    world.run((i === count - 1 ? durationUs : (i + 1) * intervalUs) - startUs);
    const lengthUs = meter.elapsedUs - startUs;
    const moved = flows.map((flow, at) => since(before[at], countersOf(flow)));
    const read = (own: readonly Fates[], rtts: Histogram): IntervalTraffic => trafficIn(own, rtts, lengthUs, point);
    pooled.clear();
    for (const { rtts } of flows) pooled.merge(rtts);
    intervals.push({
      startUs: i * intervalUs,
      clients: flows.map(({ rtts }, at) => read([moved[at]], rtts)),
      total: read(moved, pooled),
      cpuPct: (meter.readingPct * (meter.busyCycles - busyBefore)) / (lengthUs * point.platform.clockMhz),
    });
    for (const [at, { rtts }] of flows.entries()) {
      gathered[at].merge(rtts);
      rtts.clear();
    }
  }
  for (const [at, { rtts }] of flows.entries()) rtts.merge(gathered[at]);
  const draining = flows.some(
    ({ inFlight }, i) => atStart[i] - inFlight > Math.max(BACKLOG.packets, BACKLOG.share * meter.delivered(i)),
  );
  return { ...withMeanLoads(meter.read(true), point, timeline), timeline: intervals, ...(draining && { draining }) };
}

function countersOf({ deliveredBytes, delivered, dropped, filtered }: Flow): Fates {
  return { bytes: deliveredBytes, dropped, ended: delivered + dropped + filtered };
}

function since(before: Fates, now: Fates): Fates {
  return { bytes: now.bytes - before.bytes, dropped: now.dropped - before.dropped, ended: now.ended - before.ended };
}

/** A packet is counted in the interval in which it arrives or is dropped. */
function trafficIn(own: readonly Fates[], rtts: Histogram, lengthUs: number, { platform }: Point): IntervalTraffic {
  const total = (key: keyof Fates): number => sum(own.map((counters) => counters[key]));
  const rttAt = (share: number): number | null => (rtts.count === 0 ? null : rtts.quantile(share) / platform.clockMhz);
  return {
    throughputMbps: (8 * total('bytes')) / lengthUs,
    lossPct: (100 * total('dropped')) / Math.max(1, total('ended')),
    medianUs: rttAt(0.5),
    p99Us: rttAt(0.99),
  };
}

/** Where events change a load, what was requested is its mean over the duration. */
function withMeanLoads(measurement: Measurement, { system }: Point, { durationUs, events }: Timeline): Measurement {
  const clients = measurement.clients.map((client, i) => {
    if (client.requestedMbps === null) return client;
    let requestedMbps = client.requestedMbps;
    let loadMbps = trafficOf(system)[i].loadMbps ?? 0;
    for (const event of events) {
      const next = trafficOf(event.system)[i].loadMbps ?? 0;
      requestedMbps += (next - loadMbps) * (1 - event.atUs / durationUs);
      loadMbps = next;
    }
    return { ...client, requestedMbps };
  });
  const { total } = measurement;
  const requestedMbps = total.requestedMbps === null ? null : sum(clients.map((client) => client.requestedMbps ?? 0));
  return { ...measurement, clients, total: { ...total, requestedMbps } };
}
