import { trafficOf } from '../composition.js';
import type { Point } from '../config.js';
import type { World } from '../world.js';

/** ipbench's warm-up. */
const MAX_WARM_UP_US = 10e6;
/** Two windows of the bandwidth limiter, so that its sawtooth is not taken for growth. */
const FIRST_WINDOW_US = 20_000;
const LOOKS_PER_WINDOW = 20;
/**
 * The warm-up ends up to two windows after the queues stop growing. Measuring to a precision has its own test for
 * slower growth, so there the windows grow no longer than this, or than a packet waits.
 */
const LONGEST_WINDOW_US = 250_000;
/** In windows that are held so short, one queue may be full while another still gives up more buffers than this. */
const DRAINING_PACKETS = 8;

export function longestWarmUpUs({ maxWarmUpUs = MAX_WARM_UP_US }: Point): number {
  return maxWarmUpUs;
}

/** How long to simulate between looks at the counters: a millisecond, or a batch's worth of packets if that is longer. */
export function strideUs({ system }: Point): number {
  const traffic = trafficOf(system);
  const packetsPerUs = traffic.reduce((sum, each) => sum + (each.loadMbps ?? Infinity) / (8 * each.packetBytes), 0);
  const longestBurst = Math.max(...traffic.map(({ burstPackets }) => burstPackets));
  return Math.max(997, Math.max(32, longestBurst) / packetsPerUs);
}

/**
 * The standing queues: the fewest packets that each client, and each port of the switch, has had waiting at any look.
 * Batches come and go, but the least rises only while a queue is filling.
 */
export class StandingQueues {
  private readonly least: number[] = [];

  look({ testbed }: World): void {
    const { least } = this;
    const { peers, ports } = testbed;
    for (let i = 0; i < peers.length + ports.length; i++) {
      const waiting = i < peers.length ? peers[i].flow.inFlight : ports[i - peers.length].backlog;
      if (i === least.length || waiting < least[i]) least[i] = waiting;
    }
  }

  /** Takes in another's looks too. */
  including(other: StandingQueues): this {
    other.least.forEach((count, i) => (this.least[i] = Math.min(this.least[i], count)));
    return this;
  }

  grewSince(earlier: StandingQueues, slackPackets: number, slackShare = 0): boolean {
    return this.least.some((count, i) => count > earlier.least[i] * (1 + slackShare) + slackPackets);
  }
}

/** Runs, in ever longer windows, until no standing queue has grown from one to the next. */
export function warmUp(world: World, firstWindowUs = FIRST_WINDOW_US): StandingQueues {
  if (world.nowUs < (world.board.settlingUs ?? 0)) world.run((world.board.settlingUs ?? 0) - world.nowUs);
  let windowUs = Math.max(firstWindowUs, 4 * strideUs(world.point));
  let held = false;
  let before = watch(world, windowUs);
  while (world.nowUs < longestWarmUpUs(world.point)) {
    const after = watch(world, windowUs);
    const draining = held && before.grewSince(after, DRAINING_PACKETS);
    if (!after.grewSince(before, 1) && !draining) return after;
    before = after;
    const longestUs = world.point.precision ? Math.max(windowUs, LONGEST_WINDOW_US, longestWaitUs(world)) : Infinity;
    held = 1.5 * windowUs > longestUs;
    windowUs = held ? longestUs : 1.5 * windowUs;
  }
  return before;
}

/** By Little's law. Once a queue is full, the RTT goes on growing until the packets that found it shorter have left. */
function longestWaitUs({ testbed, nowUs }: World): number {
  return Math.max(
    ...testbed.peers.map(({ flow }) => (flow.delivered > 0 ? (nowUs * flow.inFlight) / flow.delivered : 0)),
  );
}

function watch(world: World, windowUs: number): StandingQueues {
  const queues = new StandingQueues();
  const stepUs = Math.max(1, Math.min(windowUs, longestWarmUpUs(world.point) - world.nowUs)) / LOOKS_PER_WINDOW;
  for (let look = 0; look < LOOKS_PER_WINDOW; look++) {
    // Uneven steps, so that the looks do not keep time with a budget's period.
    world.run(stepUs * (0.81 + 0.02 * look));
    queues.look(world);
  }
  return queues;
}
