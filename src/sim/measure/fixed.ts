import type { Measurement } from '../measurement.js';
import type { World } from '../world.js';
import { Meter } from './meter.js';
import { leastWindowUs, StarvationWatch } from './starvation.js';
import { longestWarmUpUs, StandingQueues, strideUs, warmUp } from './warm-up.js';

const MIN_WINDOW_US = 20_000;

/** Measures until every client has the point's number of samples. */
export function measureSamples(world: World, afterWarmUp: StandingQueues): Measurement {
  const untilUs = longestWarmUpUs(world.point);
  for (let standing = afterWarmUp; ;) {
    const meter = new Meter(world);
    const last = sample(world, meter);
    // A queue that fills too slowly for the warm-up to notice shows over the whole run, which then starts again.
    const settled = !last.grewSince(standing, 12, 0.05);
    if (settled || meter.startUs >= untilUs) return meter.read(settled);
    standing = world.nowUs < untilUs ? warmUp(world, meter.elapsedUs) : last;
  }
}

/** Returns the standing queues of the last stretch. */
function sample(world: World, meter: Meter): StandingQueues {
  const { samples } = world.point;
  const stepUs = strideUs(world.point);
  const leastUs = leastWindowUs(world.point);
  const starvation = new StarvationWatch(world.point, meter);
  let previous = new StandingQueues();
  let latest = new StandingQueues();
  for (let looks = 1; ; looks++) {
    world.run(stepUs);
    if (looks % 32 === 0) {
      previous = latest;
      latest = new StandingQueues();
    }
    latest.look(world);
    starvation.look();
    const waiting = meter.elapsedUs < MIN_WINDOW_US || world.testbed.peers.some((_, i) => starvation.lacks(i, samples));
    if (meter.elapsedUs >= leastUs && (!waiting || starvation.exhausted)) return latest.including(previous);
  }
}
