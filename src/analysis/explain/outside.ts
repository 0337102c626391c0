// Causes that lie outside the network stack: the wire, the test bed, and other PDs.
import { brief, someOf } from '../../io/text.js';
import { sum } from '../../results/table.js';
import { type ClientTraffic, neighboursOf, type Point, type SddfSystem } from '../../sim/config.js';
import type { TrafficMeasurement } from '../../sim/measurement.js';
import { FRAMING_BYTES, udpFrameBytes } from '../../sim/net/flow.js';
import { componentsOf } from '../../spec/components.js';
import { UDP_BYTES } from '../../spec/traffic.js';
import { isHeldBack, replyRatio } from '../held-back.js';
import type { Counters } from './counters.js';
import type { Finding } from './diagnose.js';

/** Below this loss, a client has all that it asked for. */
export const LOSS_PCT = 0.01;
/** A job this long lets a gigabit's frames fill a ring, however seldom it runs. */
const LONG_JOB_US = 1000;

/** Nothing on the board holds the client back. */
export function served(
  counters: Counters,
  traffic: TrafficMeasurement,
  point: Point,
  client: ClientTraffic,
): Finding | undefined {
  const { name, requestedMbps, deliveredPackets, drops } = traffic;
  const { settled, txWirePct } = counters.measurement;
  const lostPct = (...places: string[]): number =>
    (100 * places.reduce((sum, place) => sum + (place in drops ? drops[place] : 0), 0)) / deliveredPackets;
  const onBoardPct = lostPct('nic_rx', 'rx_used', 'copier', 'socket', 'tx_free');
  const outOfBoard: Finding = {
    bottleneck: 'wire',
    reason: `The wire out of the board is ${brief(txWirePct)}% busy${replyRatio(client) > 1 ? `: ${name}'s replies are ${brief(replyRatio(client))} times the size of its requests` : ''}.`,
  };
  if (txWirePct > (requestedMbps === null ? 95 : 99.8) && counters.queue('nic_tx').meanLength > 100) return outOfBoard;
  if (txWirePct > 99.8 && replyRatio(client) > 1 && onBoardPct > LOSS_PCT) return outOfBoard;
  if (isHeldBack(traffic, client)) return txWirePct > 98 ? outOfBoard : undefined;
  if (requestedMbps === null || !settled) return undefined;
  if (lostPct('switch') > LOSS_PCT && onBoardPct < 0.2) return atTheSwitch(point);
  if (onBoardPct > LOSS_PCT) return undefined;
  const spoils = lostPct('overwritten', 'refused', 'corrupt_on_wire') > 0;
  return {
    bottleneck: 'none',
    reason: `Nothing limits ${name}${spoils ? ', but it spoils some of its own packets' : ': all of its load is delivered'}.`,
  };
}

function atTheSwitch({ system, platform }: Point): Finding {
  const wireMbps = ({ loadMbps, packetBytes }: ClientTraffic): number => {
    const bytes = Math.min(packetBytes, UDP_BYTES);
    return ((loadMbps ?? 0) * (udpFrameBytes(bytes) + FRAMING_BYTES)) / bytes;
  };
  const wirePct = (100 * sum(system.clients.map(wireMbps))) / platform.nic.linkMbps;
  if (wirePct >= 100 || system.clients.every(({ arrivals }) => arrivals === 'paced'))
    return {
      bottleneck: 'wire',
      reason: "More is offered than the wire carries, so the switch's buffer is full and drops the rest.",
    };
  return {
    bottleneck: 'switch',
    reason: `The load takes only ${brief(wirePct)}% of the wire, but the generators' bursts collide and overflow the ${platform.testbed.switchBufferKib} KiB buffer of the test bed's switch. That is no fault of the board's.`,
  };
}

/** The busiest neighbour that can keep one of a client's components from running. */
export function preempted(counters: Counters, system: SddfSystem, starved = false): Finding | undefined {
  const path = componentsOf(system).filter(([, , name]) => counters.path.some((each) => each.name === name));
  const found = neighboursOf(system)
    .map((pd) => ({
      ...pd,
      pct: counters.component(pd.name)?.cpuPct ?? 0,
      victims: path
        .filter(([, { core, priority }]) => core === pd.core && priority <= pd.priority)
        .map(([, , name]) => name),
    }))
    .filter(
      ({ victims, pct, workUs }) => victims.length > 0 && (starved ? pct >= 50 : pct >= 10 || workUs >= LONG_JOB_US),
    )
    .sort((a, b) => b.pct - a.pct)
    .at(0);
  return (
    found && {
      bottleneck: 'neighbour',
      reason: `${found.name} takes ${brief(found.pct)}% of core ${found.core}, ${found.workUs} µs at a time, and at priority ${found.priority} it keeps ${someOf(found.victims, 3)} waiting.`,
    }
  );
}
