import type { Point } from './config.js';
import type { Measurement } from './measurement.js';
import { Meter } from './meter.js';
import { MAX_WARM_UP_US, StandingQueues, strideUs, warmUp } from './warm-up.js';
import { World } from './world.js';

const MIN_WINDOW_US = 20_000;
/** A client that has delivered nothing for this long, and for many packets' time, is not waited for. */
const SILENCE_US = 1e6;
/** Nor is one so slow that the others have together delivered this many times their samples. */
const PATIENCE = 20;

/** Simulates one point in steady state. The same point always gives the same measurement. */
export function simulate(point: Point): Measurement {
  const world = new World(point);
  let standing = warmUp(world);
  for (;;) {
    const meter = new Meter(world);
    const last = sample(world, meter);
    // A queue that fills too slowly for the warm-up to notice shows over the whole run, which then starts again.
    const settled = !last.grewSince(standing, 12, 0.05);
    if (settled || meter.startUs >= MAX_WARM_UP_US) return meter.read(settled);
    standing = world.nowUs < MAX_WARM_UP_US ? warmUp(world, meter.elapsedUs) : last;
  }
}

/** Runs until every client has its samples, and returns the standing queues of the last stretch. */
function sample(world: World, meter: Meter): StandingQueues {
  const { samples, system } = world.point;
  const stepUs = strideUs(world.point);
  const silenceUs = system.clients.map(({ packetBytes, loadMbps }) =>
    Math.max(SILENCE_US, (200 * 8 * packetBytes) / (loadMbps ?? Infinity)),
  );
  const heard = system.clients.map(() => ({ count: 0, atUs: 0 }));
  let [previous, latest] = [new StandingQueues(), new StandingQueues()];
  for (let looks = 1; ; looks++) {
    world.run(stepUs);
    if (looks % 32 === 0) [previous, latest] = [latest, new StandingQueues()];
    latest.look(world);
    const { elapsedUs } = meter;
    let waiting = elapsedUs < MIN_WINDOW_US;
    let total = 0;
    heard.forEach((client, i) => {
      const count = meter.delivered(i);
      if (count > client.count) [client.count, client.atUs] = [count, elapsedUs];
      waiting ||= count < samples && elapsedUs - client.atUs < silenceUs[i];
      total += count;
    });
    if (!waiting || (elapsedUs >= SILENCE_US && total >= PATIENCE * samples * heard.length))
      return latest.including(previous);
  }
}
