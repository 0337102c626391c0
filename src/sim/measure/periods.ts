import type { Measurement } from '../measurement.js';
import type { World } from '../world.js';
import { Meter } from './meter.js';
import { StarvationWatch } from './starvation.js';

/** Measures a board that stalls once in each period. Under a precision, it stops when one more period changes the figures by less. */
export function measurePeriods(world: World, periodUs: number): Measurement {
  const { samples, precision } = world.point;
  // The first period began with empty queues.
  world.run(periodUs - (world.nowUs % periodUs));
  const meter = new Meter(world);
  const starvation = new StarvationWatch(world.point, meter);
  for (let before: Measurement | null = null; ;) {
    world.run(periodUs);
    starvation.look();
    const now = meter.read(true);
    const converged = precision && before !== null && agree(before, now, precision.pct);
    if (converged === true || starvation.exhausted || !world.testbed.peers.some((_, i) => starvation.lacks(i, samples)))
      return { ...now, converged };
    before = now;
  }
}

function agree(a: Measurement, b: Measurement, pct: number): boolean {
  const near = (x: number, y: number): boolean => Math.abs(x - y) <= (pct / 100) * y;
  return (
    near(a.cpuPct, b.cpuPct) &&
    a.clients.every(({ throughputMbps }, i) => near(throughputMbps, b.clients[i].throughputMbps))
  );
}
