import { trafficOf } from '../composition.js';
import { hasTraffic } from '../config.js';
import type { Precision } from '../config.js';
import type { Intervals, Measurement } from '../measurement.js';
import type { World } from '../world.js';
import { Batches } from './batches.js';
import { Meter } from './meter.js';
import { leastWindowUs, StarvationWatch } from './starvation.js';

/** How many times as wide as the throughput's the RTT's intervals may be. */
const MEDIAN_FACTOR = 5;
const P99_FACTOR = 8;
/** A window in which a queue was filling, or a client died, is thrown away, but not beyond this. */
const LONGEST_FILL_US = 60e6;

/** Measures until the 95% intervals are narrow enough, or the point's samples are used up. */
export function measureToPrecision(world: World, precision: Precision): Measurement {
  let looksPerBatch: number | undefined;
  for (let losses = 0; ;) {
    world.finishLimiterWindow();
    const meter = new Meter(world);
    const batches = new Batches(world, meter, looksPerBatch);
    // A client that is lost twice came back in between: it is not dead, but answers in batches far apart.
    const starvation = new StarvationWatch(world.point, meter, 4 ** Math.max(0, losses - 1));
    const converged = sample(world, meter, batches, starvation, precision);
    const settled = !batches.filling && !starvation.lostAClient;
    if (settled || !mayRestart(world))
      return { ...meter.read(settled), converged: converged && settled, intervals: batches.intervals() };
    if (starvation.lostAClient) losses++;
    looksPerBatch = batches.filling ? batches.looksPerBatch : undefined;
  }
}

function mayRestart({ nowUs, point }: World): boolean {
  return nowUs < (point.maxWarmUpUs ?? LONGEST_FILL_US);
}

/** True if it stopped because the figures were known well enough. */
function sample(
  world: World,
  meter: Meter,
  batches: Batches,
  starvation: StarvationWatch,
  { pct, leastSamples }: Precision,
): boolean {
  // The samples are shared out, so that a point which never converges costs no more for having many clients.
  const loaded = trafficOf(world.point.system).filter(hasTraffic).length;
  const samples = Math.max(leastSamples, world.point.samples / loaded);
  const clients = [...world.testbed.peers.keys()];
  const leastUs = leastWindowUs(world.point);
  const lacking = (count: number): number[] => clients.filter((i) => starvation.lacks(i, count));
  const known = (i: number, intervals: Intervals | null): boolean =>
    starvation.isSilent(i) || (!starvation.lacks(i, leastSamples) && isNarrow(intervals?.clients[i], pct));

  for (;;) {
    const batchEnded = batches.advance();
    starvation.look();
    if (meter.elapsedUs < leastUs) continue;
    const open = lacking(samples);
    const spent = open.length === 0 || starvation.exhausted;
    if (!batchEnded && !spent) continue;
    if (batches.filling && mayRestart(world)) return false;

    const intervals = batches.intervals();
    const cpuKnown = intervals !== null && intervals.cpuPct <= pct;
    if (cpuKnown && clients.every((i) => known(i, intervals))) return true;
    // Once a heavy client has had all its samples, only the lighter ones' own figures are waited for.
    const capped = clients.some((i) => meter.delivered(i) >= samples);
    if (spent || (capped && open.every((i) => known(i, intervals)))) return false;
  }
}

function isNarrow(own: Intervals['clients'][number] | undefined, pct: number): boolean {
  return (
    own !== undefined &&
    own.throughputPct <= pct &&
    own.medianPct <= MEDIAN_FACTOR * pct &&
    own.p99Pct <= P99_FACTOR * pct
  );
}
