import { brief, plural } from '../../io/text.js';
import { isLivelocked, LIVELOCK_DOUBT } from '../../results/livelock.js';
import type { LinuxSystem, Point, SddfClient, SddfSystem } from '../../sim/config.js';
import type { Measurement, TrafficMeasurement } from '../../sim/measurement.js';
import { udpFrameBytes } from '../../sim/net/flow.js';
import { UDP_BYTES } from '../../spec/traffic.js';
import { isHeldBack } from '../held-back.js';
import { Counters } from './counters.js';
import { LOSS_PCT, preempted, served } from './outside.js';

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
  readonly bottleneck: Bottleneck;
  readonly client: string;
  /** A sentence, with the counters that show it. */
  readonly reason: string;
  /** The other client whose queue holds the shared Rx buffers. */
  readonly hog?: string;
  /** The component that has run out of budget. */
  readonly throttled?: string;
}

export type Finding = Omit<Diagnosis, 'client'>;

const THROTTLED_IDLE_PCT = 6;

/** What limits each client that has traffic, with the one that limits the point first. */
export function diagnose(point: Point, measurement: Measurement): Diagnosis[] {
  const { system } = point;
  const all = measurement.clients.map((traffic, i) => {
    const counters = new Counters(measurement, traffic.name);
    const found =
      traffic.requestedMbps === 0
        ? { bottleneck: 'none' as const, reason: `${traffic.name} is idle.` }
        : system.stack === 'sddf'
          ? withHog(onSddf(counters, traffic, point, system, system.clients[i]), counters)
          : (stalled(counters, traffic) ??
            served(counters, traffic, point, system.clients[i]) ??
            saturated(counters) ??
            realTimeLimit(counters, system) ??
            receiveSide(counters));
    return { traffic, diagnosis: { ...found, client: traffic.name } };
  });
  const lossOf = ({ lossPct, requestedMbps }: TrafficMeasurement): number =>
    requestedMbps === 0 ? -1 : (lossPct ?? 0);
  return all
    .sort((a, b) => rank(a.diagnosis) - rank(b.diagnosis) || lossOf(b.traffic) - lossOf(a.traffic))
    .map(({ diagnosis }) => diagnosis);
}

/** A client that only suffers from another's backlog, or from the wire, comes after one with a cause of its own. */
function rank({ bottleneck, hog }: Diagnosis): number {
  if (bottleneck === 'stalled') return 0;
  if (bottleneck === 'rx-buffers' && hog !== undefined) return 2;
  if (bottleneck === 'wire' || bottleneck === 'switch') return 3;
  if (bottleneck === 'none') return 4;
  return 1;
}

/** Queues overflow upstream of whatever is slow, so the checks run from the causes to the symptoms. */
function onSddf(
  counters: Counters,
  traffic: TrafficMeasurement,
  point: Point,
  system: SddfSystem,
  client: SddfClient,
): Finding {
  return (
    livelocked(counters, traffic) ??
    (traffic.deliveredPackets === 0 ? preempted(counters, system, true) : undefined) ??
    stalled(counters, traffic) ??
    limited(counters, traffic, client) ??
    served(counters, traffic, point, client) ??
    preempted(counters, system) ??
    crowdedOut(counters) ??
    saturated(counters) ??
    driverBudget(counters, system) ??
    otherBudget(counters) ??
    txBuffers(counters, client) ??
    tcpWindow(counters, traffic, system, client) ??
    receiveSide(counters)
  );
}

function withHog(finding: Finding, { hog, hogSentence }: Counters): Finding {
  if (
    hog === undefined ||
    finding.bottleneck === 'none' ||
    finding.bottleneck === 'wire' ||
    finding.bottleneck === 'switch'
  )
    return finding;
  return {
    ...finding,
    hog,
    reason: finding.reason.includes(hogSentence) ? finding.reason : `${finding.reason} ${hogSentence}`,
  };
}

function livelocked(counters: Counters, { name, deliveredPackets, lossPct }: TrafficMeasurement): Finding | undefined {
  if (!isLivelocked(counters.measurement) || (lossPct ?? 0) <= LOSS_PCT) return undefined;
  const waiting = counters.queue('driver_tx_used').meanLength;
  const throttled = counters.component('driver')?.throttledPct ? 'driver' : undefined;
  return {
    bottleneck: deliveredPackets === 0 ? 'stalled' : throttled ? 'driver-budget' : 'cpu',
    throttled,
    reason: `${name} ${deliveredPackets === 0 ? 'delivers nothing' : 'falls behind'}: the driver never leaves its interrupt loop, because frames arrive faster than it can take them. So it does not get to the ${brief(waiting)} replies that wait for it: ${LIVELOCK_DOUBT}.`,
  };
}

function stalled(counters: Counters, { name, deliveredPackets }: TrafficMeasurement): Finding | undefined {
  if (deliveredPackets > 0) return undefined;
  const stall = (why: string): Finding => ({ bottleneck: 'stalled', reason: `${name} delivers nothing: ${why}` });
  const unreturned = counters.queue('driver_tx_free').meanLength;
  if (unreturned >= 1 && counters.measurement.txWirePct === 0)
    return stall(
      `the Tx mux is stuck on a TxF queue that looks full, with ${brief(unreturned)} sent buffers unreturned behind it.`,
    );
  if (counters.saturated) return stall(counters.coreSentence);
  if (counters.hog !== undefined) return stall(counters.hogSentence);
  const [place, count] = counters.worstDrop();
  if (['refused', 'overwritten', 'corrupt_on_wire'].includes(place))
    return stall(`its packets are all ${place.replaceAll('_', ' ')} (${count} of them).`);
  const stuck = ['tx_used', 'backlog', 'client_rx_used', 'rx_used']
    .map((queue) => counters.own(queue))
    .find(({ meanLength }) => meanLength >= 1);
  const empty = ['tx_free', 'client_rx_free']
    .map((queue) => counters.own(queue))
    .find(({ name, maxLength }) => name !== '' && maxLength === 0);
  const starved = empty === undefined ? '' : `, and no buffer ever comes back to ${empty.name}`;
  return stall(
    stuck === undefined
      ? `no packet gets through${starved}.`
      : `${brief(stuck.meanLength)} packets stand in ${stuck.name}${starved}.`,
  );
}

function limited(
  counters: Counters,
  { throughputMbps }: TrafficMeasurement,
  { name, limitMbps, packetBytes, replyBytes = packetBytes }: SddfClient,
): Finding | undefined {
  const payloadBytes = Math.min(replyBytes, UDP_BYTES);
  const frameMbps = (throughputMbps * udpFrameBytes(payloadBytes)) / payloadBytes;
  const waiting = counters.own('tx_used').meanLength + counters.own('mux_tx_used').meanLength;
  if (limitMbps === null || frameMbps < 0.97 * limitMbps || waiting < 1) return undefined;
  return {
    bottleneck: 'bandwidth-limit',
    reason: `The Tx mux holds ${name} to its limit of ${limitMbps} Mb/s of frames, which is ${brief(throughputMbps)} Mb/s of payload.`,
  };
}

/** It keeps up with all that reaches it, however busy its core is with the neighbour. */
function crowdedOut(counters: Counters): Finding | undefined {
  const keepsUp = counters.own('rx_used').meanLength < counters.pool / 8;
  if (counters.hog === undefined || !keepsUp || counters.worstDrop('switch')[0] !== 'nic_rx') return undefined;
  return {
    bottleneck: 'rx-buffers',
    reason: `The NIC has no free Rx buffer when ${counters.client}'s packets arrive.`,
  };
}

function saturated(counters: Counters): Finding | undefined {
  if (!counters.saturated) return undefined;
  return { bottleneck: 'cpu', reason: `The CPU limits ${counters.client}: ${counters.coreSentence}` };
}

/** Its core then idles for a twentieth of the time. */
function realTimeLimit(counters: Counters, { linux }: LinuxSystem): Finding | undefined {
  if (linux.echo !== 'real-time' || counters.busiest.idlePct > THROTTLED_IDLE_PCT) return undefined;
  return {
    bottleneck: 'cpu',
    reason: `The CPU limits ${counters.client}: Linux stops a real-time task for the rest of any second in which it has run for 950 ms, and ${counters.coreSentence}`,
  };
}

function driverBudget(counters: Counters, { driver, txDriver }: SddfSystem): Finding | undefined {
  const ring = counters.queue('nic_rx');
  const txWaits = counters.queue('driver_tx_used').meanLength > ring.capacity / 2;
  const suspects = [
    ['tx_driver', txDriver, txWaits],
    ['driver', driver, txWaits || ring.maxLength >= ring.capacity || ring.meanLength > ring.capacity / 4],
  ] as const;
  for (const [name, scheduling, overrun] of suspects) {
    const throttledPct = counters.component(name)?.throttledPct ?? 0;
    if (scheduling === null || !overrun || throttledPct === 0) continue;
    if (throttledPct < 80 * (1 - scheduling.budgetUs / scheduling.periodUs)) continue;
    const budget = `${scheduling.budgetUs} µs in every ${scheduling.periodUs}`;
    return {
      bottleneck: 'driver-budget',
      throttled: name,
      reason: `The driver's budget of ${budget} is too small: it is throttled ${brief(throttledPct)}% of the time, with packets waiting.`,
    };
  }
  return undefined;
}

function otherBudget({ path }: Counters): Finding | undefined {
  const [worst] = path
    .filter(({ name }) => !/^(tx_)?driver$/.test(name))
    .sort((a, b) => b.throttledPct - a.throttledPct);
  if (worst.throttledPct < 20) return undefined;
  return {
    bottleneck: 'cpu',
    throttled: worst.name,
    reason: `${worst.name} runs out of CPU budget: it is throttled ${brief(worst.throttledPct)}% of the time.`,
  };
}

function txBuffers(counters: Counters, { name, queues }: SddfClient): Finding | undefined {
  const short =
    queues.txUsed < queues.txFree
      ? `its TxU holds only ${counters.own('tx_used').capacity}`
      : `it has only ${counters.own('tx_free').capacity} Tx buffers`;
  if (counters.worstDrop('switch')[0] === 'tx_free')
    return { bottleneck: 'tx-buffers', reason: `${name} drops replies that it cannot send: ${short}.` };
  const { meanLength, maxLength, capacity } = counters.own('backlog');
  const blocked =
    meanLength > 0.4 * Math.min(counters.own('client_rx_free').capacity, capacity) || meanLength > 0.5 * maxLength;
  if (maxLength < 2 || !blocked) return undefined;
  return {
    bottleneck: 'tx-buffers',
    reason: `${name} waits to transmit: ${short}, and ${brief(meanLength)} packets stand in its backlog until sent ones come back.`,
  };
}

/** Nothing is full and nothing is dropped, yet the generators wait. */
function tcpWindow(
  counters: Counters,
  traffic: TrafficMeasurement,
  { tcp }: SddfSystem,
  client: SddfClient,
): Finding | undefined {
  const { name, generators } = client;
  if (tcp === null || !isHeldBack(traffic, client) || counters.worstDrop('switch')[1] > 0) return undefined;
  const echoes = client.replyBytes === undefined;
  const bytes = Math.min(tcp.windowBytes, tcp.sendBufferBytes, echoes ? tcp.ringBytes : Infinity);
  const reopens =
    echoes && tcp.windowReopens === 'on-ack' ? ', which reopens only when the echo has been acknowledged' : '';
  return {
    bottleneck: 'tcp-window',
    reason: `${name} is window-limited: it has ${plural(generators, 'connection')}, each with a window of ${plural(bytes, 'byte')}${reopens}. Its generators wait for that, while ${counters.coreSentence}`,
  };
}

function receiveSide(counters: Counters): Finding {
  const { client: name, pool } = counters;
  const [place] = counters.worstDrop('switch');
  if (place === '') return { bottleneck: 'cpu', reason: `${name} falls behind: ${counters.coreSentence}` };
  const buffers = counters.own('client_rx_free').capacity;
  if (place === 'copier' || (counters.hog === undefined && buffers < 32 && counters.own('rx_used').meanLength > 32))
    return { bottleneck: 'rx-buffers', reason: `${name}'s ${buffers} Rx buffers run out.` };
  const full = place === 'nic_rx' ? counters.queue('driver_rx_used') : counters.own(place);
  if (full.maxLength >= full.capacity && (place !== 'nic_rx' || full.capacity < pool)) {
    return {
      bottleneck: 'rx-queue',
      reason: `Packets come in batches that are larger than the ${full.capacity} that ${full.name} holds, although there is CPU to spare.`,
    };
  }
  return { bottleneck: 'rx-buffers', reason: `The NIC has no free Rx buffer when ${name}'s packets arrive.` };
}
