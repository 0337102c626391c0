// Queues fill upstream of whatever is slow. So this finds the last full one on a route, and asks what ails its consumer.
import { sum } from '../../results/table.js';
import { livelockedNics } from '../../run/livelock.js';
import { linkRates } from '../../sim/composition.js';
import { type ClientTraffic, neighboursOf, type Point } from '../../sim/config.js';
import type { Measurement } from '../../sim/measurement.js';
import { FRAMING_BYTES, udpFrameBytes } from '../../sim/net/flow.js';
import { UDP_BYTES } from '../../spec/traffic.js';
import { isHeldBack, replyRatio } from '../held-back.js';
import { type Cause, type CoreLoad, type Hog, hogSentence, describeCause } from './causes.js';
import { type Waypoint, Journey } from './journey.js';

/** Below this loss, a client has all that it asked for. The switch's own drops excuse a little more, and so do
 * the packets that a restart finds on their way. */
const LOSS_PCT = { alone: 0.01, besideTheSwitch: 0.2, besideARestart: 1 };
/** A queue is full where it drops packets, or holds on average this share of its capacity, and more than a batch. */
const FULL_SHARE = 0.2;
const BATCH = 32;
/** A wire is full from here. A sender that waits for buffers or for ACKs leaves gaps on it. */
const WIRE_PCT = { offered: 99.8, waiting: 95 };
/** A core is saturated from here. Linux's limit on real-time tasks leaves it idle for a twentieth, and a PD
 * that takes a whole pool as one batch idles while the buffers come back. */
const BUSY_PCT = { saturated: 98, realTime: 94, inBatches: 75 };
/** A PD that always has work is throttled for all but its budget. With this share of that, its budget is the limit. */
const THROTTLED_SHARE = 0.8;
/** Another PD is in the way if it takes this much of the core, or runs for long enough that a gigabit fills a ring. */
const IN_THE_WAY = { cpuPct: 10, jobUs: 1000 };
/** A client is at its bandwidth limit from this share of it. */
const LIMIT_SHARE = 0.97;
/** Drops that a client brings on itself. */
const SPOILT = ['overwritten', 'refused', 'corrupt_on_wire'];

export type Bottleneck =
  | 'none'
  | 'wire'
  | 'switch'
  | 'neighbour'
  | 'cpu'
  | 'driver-budget'
  | 'rx-queue'
  | 'rx-buffers'
  | 'tx-buffers'
  | 'bandwidth-limit'
  | 'tcp-window'
  | 'stalled';

export interface Diagnosis {
  readonly journey: Journey;
  readonly cause: Cause;
  readonly hog?: Hog;
  readonly bottleneck: Bottleneck;
  readonly reason: string;
}

/** What limits each client and flow, with the one that limits the point first. */
export function diagnose(point: Point, measurement: Measurement): Diagnosis[] {
  const all = measurement.clients.map(({ name, requestedMbps }, i): Diagnosis => {
    const journey = new Journey(point, measurement, i);
    const hog = hogBeside(journey);
    const cause = causeOn(journey, hog);
    const stalled = !journey.arrives && requestedMbps !== 0 && cause.kind !== 'pre-empted';
    const bottleneck = stalled ? 'stalled' : bottleneckOf(cause);
    const suffers = hog !== undefined && !['none', 'wire', 'switch'].includes(bottleneck);
    const sentences = [stalled && `${name} delivers nothing.`, describeCause(name, cause), suffers && hogSentence(hog)];
    return { journey, cause, hog: suffers ? hog : undefined, bottleneck, reason: sentences.filter(Boolean).join(' ') };
  });
  const lossOf = ({ journey, cause }: Diagnosis): number =>
    cause.kind === 'idle' ? -1 : (journey.traffic.lossPct ?? 0);
  return all.sort((a, b) => rank(a) - rank(b) || lossOf(b) - lossOf(a));
}

/** A client that only suffers from another's backlog, or from the wire, comes after one with a cause of its own. */
function rank({ bottleneck, hog }: Diagnosis): number {
  if (bottleneck === 'stalled') return 0;
  if (bottleneck === 'rx-buffers' && hog !== undefined) return 2;
  if (bottleneck === 'wire' || bottleneck === 'switch') return 3;
  return bottleneck === 'none' ? 4 : 1;
}

function bottleneckOf(cause: Cause): Bottleneck {
  if (cause.kind === 'no-buffers') return cause.link.used.side === 'tx' ? 'tx-buffers' : 'rx-buffers';
  if (cause.kind === 'throttled' || cause.kind === 'livelock')
    return ['driver', 'tx_driver'].includes(cause.pd.kind) && cause.throttledPct > 0 ? 'driver-budget' : 'cpu';
  return BOTTLENECKS[cause.kind];
}

const BOTTLENECKS = {
  idle: 'none',
  served: 'none',
  spoilt: 'none',
  restarted: 'none',
  'wire-in': 'wire',
  'wire-out': 'wire',
  bursts: 'switch',
  'pre-empted': 'neighbour',
  saturated: 'cpu',
  'real-time': 'cpu',
  stuck: 'cpu',
  limited: 'bandwidth-limit',
  'no-descriptor': 'rx-buffers',
  'short-queue': 'rx-queue',
  window: 'tcp-window',
} as const;

function causeOn(journey: Journey, hog: Hog | undefined): Cause {
  const { traffic, stops, route, point, measurement } = journey;
  if (traffic.requestedMbps === 0) return { kind: 'idle' };
  const served = ifServed(journey) ?? ifRestarted(journey);
  if (served) return served;
  const livelocked = livelockedNics(point, measurement).find((nic) => nic === route?.from || nic === route?.to);
  if (livelocked)
    return {
      kind: 'livelock',
      pd: livelocked.driver,
      throttledPct: journey.component(livelocked.driver.name).throttledPct,
    };

  const full = stops.filter(
    ({ queue, drops }) => drops > 0 || queue.meanLength > Math.max(BATCH, FULL_SHARE * queue.capacity),
  );
  const isOwn = ({ link }: Waypoint): boolean =>
    link !== undefined && link !== route?.from?.rx && link !== route?.to?.tx;
  if (hog !== undefined && !full.some(isOwn) && stops[0].drops > 0) return { kind: 'no-descriptor' };
  const waits = traffic.requestedMbps === null || isHeldBack(traffic, journey.config);
  if (journey.wirePct > (waits ? WIRE_PCT.waiting : WIRE_PCT.offered))
    return { kind: 'wire-out', busyPct: journey.wirePct, replyRatio: replyRatio(journey.config) };
  for (const stop of full.toReversed()) {
    const cause =
      limited(stop, journey) ??
      preEmpted(stop, journey) ??
      saturated(stop, journey) ??
      throttled(stop) ??
      outOfBuffers(stop, journey);
    if (cause) return cause;
  }
  // TCP's windows, and a sender's own buffers, can keep every queue short.
  for (const stop of stops.toReversed()) {
    const cause =
      limited(stop, journey) ?? preEmpted(stop, journey) ?? saturated(stop, journey) ?? outOfBuffers(stop, journey);
    if (cause) return cause;
  }
  return otherwise(journey, full);
}

/** Nothing on the board holds it back. */
function ifServed(journey: Journey): Cause | undefined {
  const { traffic, config, measurement, point } = journey;
  const { requestedMbps } = traffic;
  const onBoardPct = journey.lostPct((place) => place !== 'switch' && !SPOILT.includes(place));
  const spoils = journey.lostPct((place) => SPOILT.includes(place)) > 0;
  if (spoils && onBoardPct <= LOSS_PCT.alone) return { kind: 'spoilt' };
  if (requestedMbps === null || !measurement.settled || isHeldBack(traffic, config) || !journey.arrives)
    return undefined;
  if (journey.lostPct((place) => place === 'switch') <= LOSS_PCT.alone)
    return onBoardPct > LOSS_PCT.alone ? undefined : { kind: 'served' };
  if (onBoardPct >= LOSS_PCT.besideTheSwitch) return undefined;
  const from = journey.route?.from;
  const rivals =
    journey.wiring?.routes.filter((route) => route.from === from).map((route) => route.traffic) ?? point.system.clients;
  const wirePct =
    (100 * sum(rivals.map(wireMbps))) / linkRates(point)[from ? (journey.wiring?.nics.indexOf(from) ?? 0) : 0];
  if (wirePct >= 100 || rivals.every(({ arrivals }) => arrivals === 'paced')) return { kind: 'wire-in' };
  return { kind: 'bursts', wirePct, bufferKib: point.platform.testbed.switchBufferKib };
}

/** A restart of a client on its way accounts for its loss. */
function ifRestarted({ point: { system, timeline }, stops, traffic }: Journey): Cause | undefined {
  if (timeline === undefined) return undefined;
  const downs = timeline.events.flatMap(({ atUs, restart }) => {
    if (restart === undefined) return [];
    const client = system.clients[restart.client].name;
    const downUs = Math.min(restart.downUs, timeline.durationUs - atUs);
    return stops.some(({ pd }) => pd?.name === client) ? [{ client, downUs }] : [];
  });
  const downPct = Math.min(100, (100 * sum(downs.map(({ downUs }) => downUs))) / timeline.durationUs);
  if (downs.length === 0 || (traffic.lossPct ?? 0) > downPct + LOSS_PCT.besideARestart) return undefined;
  return { kind: 'restarted', client: downs[0].client, downPct };
}

function wireMbps({ loadMbps, packetBytes }: ClientTraffic): number {
  const bytes = Math.min(packetBytes, UDP_BYTES);
  return ((loadMbps ?? 0) * (udpFrameBytes(bytes) + FRAMING_BYTES)) / bytes;
}

function hogBeside(journey: Journey): Hog | undefined {
  const { route, wiring } = journey;
  if (!route?.from || wiring === undefined) return undefined;
  const pool = journey.queue(route.from.rx.free.name).capacity;
  for (const { from, links, traffic } of wiring.routes) {
    if (from !== route.from) continue;
    // A packet is in a shared buffer until it is copied.
    const copiedAt = links.findIndex(({ free }, i) => i > 0 && free.isPool);
    const own = links
      .slice(1, copiedAt < 0 ? -1 : copiedAt)
      .filter(({ used }) => !route.links.some((link) => link.used === used));
    const queue = own.map(({ used }) => journey.queue(used.name)).find(({ meanLength }) => meanLength > pool / 2);
    if (queue) return { name: traffic.name, queue: queue.name, held: queue.meanLength, pool };
  }
  return undefined;
}

function limited({ pd, queue }: Waypoint, { route, traffic, config }: Journey): Cause | undefined {
  const limitMbps = route?.client?.config.limitMbps ?? null;
  if (pd?.kind !== 'tx_mux' || limitMbps === null || queue.meanLength < 1) return undefined;
  const bytes = Math.min(config.replyBytes ?? config.packetBytes, UDP_BYTES);
  const frameMbps = (traffic.throughputMbps * udpFrameBytes(bytes)) / bytes;
  return frameMbps < LIMIT_SHARE * limitMbps ? undefined : { kind: 'limited', limitMbps };
}

function throttled({ pd, consumer: { throttledPct } }: Waypoint): Cause | undefined {
  if (pd === undefined || throttledPct === 0) return undefined;
  const mostPct = 100 * (1 - pd.scheduling.budgetUs / pd.scheduling.periodUs);
  return throttledPct < THROTTLED_SHARE * mostPct ? undefined : { kind: 'throttled', pd, throttledPct };
}

function preEmpted({ pd }: Waypoint, journey: Journey): Cause | undefined {
  if (pd === undefined) return undefined;
  const above = neighboursOf(journey.point.system)
    .filter(({ core, priority }) => core === pd.scheduling.core && priority >= pd.scheduling.priority)
    .map((by) => ({ kind: 'pre-empted' as const, victim: pd.name, by, cpuPct: journey.component(by.name).cpuPct }))
    .sort((a, b) => b.cpuPct - a.cpuPct);
  return above.find(({ by, cpuPct }) => cpuPct >= IN_THE_WAY.cpuPct || by.workUs >= IN_THE_WAY.jobUs);
}

function saturated({ consumer }: Waypoint, { measurement, point: { system } }: Journey): Cause | undefined {
  const load = loadOf(consumer.core ?? 0, measurement);
  if (load.busyPct > BUSY_PCT.saturated) return { kind: 'saturated', load };
  const realTime = system.stack === 'linux' && system.linux.echo === 'real-time';
  return realTime && load.busyPct >= BUSY_PCT.realTime ? { kind: 'real-time', load } : undefined;
}

function loadOf(core: number, { cores, components }: Measurement): CoreLoad {
  const [top] = components.filter((each) => each.core === core).sort((a, b) => b.cycles - a.cycles);
  return { core, busyPct: 100 - (cores.find((each) => each.core === core)?.idlePct ?? 100), top: top.name };
}

/** It drops for want of a buffer to copy into, or waits for one. */
function outOfBuffers({ pd, queue, link, copiesTo }: Waypoint, journey: Journey): Cause | undefined {
  if (pd === undefined || copiesTo === undefined || !journey.arrives) return undefined;
  const place = { copier: 'copier', client: 'tx_free' }[pd.kind as string] ?? copiesTo.used.name;
  const buffers = Math.min(copiesTo.used.size, copiesTo.free.size);
  // A client waits with its packets in its backlog, and any other PD leaves them in its input.
  const waits =
    (pd.kind === 'client') === (link === undefined) &&
    queue.meanLength > FULL_SHARE * Math.min(buffers, queue.capacity) &&
    queue.maxLength >= Math.min(buffers, queue.capacity);
  return place in journey.traffic.drops || waits ? { kind: 'no-buffers', link: copiesTo } : undefined;
}

/** No consumer is short of anything. */
function otherwise(journey: Journey, full: readonly Waypoint[]): Cause {
  const {
    traffic,
    config,
    stops,
    point: { system },
  } = journey;
  if (system.stack === 'sddf' && system.tcp !== null && isHeldBack(traffic, config) && !full.at(-1)?.drops) {
    const { windowBytes, sendBufferBytes, ringBytes, windowReopens } = system.tcp;
    const echoes = config.replyBytes === undefined;
    const bytes = Math.min(windowBytes, sendBufferBytes, echoes ? ringBytes : Infinity);
    return { kind: 'window', connections: config.generators, bytes, waitsForAck: echoes && windowReopens === 'on-ack' };
  }
  const loads = full
    .filter(({ drops }) => drops === 0)
    .map(({ consumer }) => loadOf(consumer.core ?? 0, journey.measurement));
  const load = loads.findLast(({ busyPct }) => busyPct > BUSY_PCT.inBatches);
  if (load) return { kind: 'saturated', load };
  const pool = journey.route?.from?.rx.free.size ?? Infinity;
  const short = stops.findLast(
    ({ queue, link, drops }, i) =>
      i > 0 && queue.maxLength >= queue.capacity && (drops > 0 || (link?.used.size ?? pool) < pool),
  );
  if (short && journey.arrives)
    return { kind: 'short-queue', queue: short.queue.name, capacity: short.queue.capacity, link: short.link };
  if (stops[0].drops > 0 && journey.arrives) return { kind: 'no-descriptor' };
  const { queue } = stops.findLast((stop) => stop.queue.meanLength >= 1) ?? stops[0];
  return { kind: 'stuck', queue: queue.name, waiting: queue.meanLength };
}
