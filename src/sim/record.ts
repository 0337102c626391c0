import type { Point } from './config.js';
import type { Tracer } from './engine/usage.js';
import { warmUp } from './measure/warm-up.js';
import type { TxPolicies } from './sddf/policies/plugin.js';
import { World } from './world.js';

/** Times are in µs from the start of the window. */
export interface Slice {
  readonly core: number;
  readonly component: string;
  readonly mode: 'user' | 'kernel' | 'lock';
  readonly fromUs: number;
  toUs: number;
}

export interface Signal {
  readonly fromCore: number;
  readonly toComponent: string;
  readonly atUs: number;
}

export interface Sample {
  readonly atUs: number;
  readonly value: number;
}

/** Everything that happened in a window of one point. */
export interface Recording {
  readonly windowUs: number;
  readonly cores: readonly number[];
  /** On each core, in order of time. */
  readonly slices: readonly Slice[];
  readonly signals: readonly Signal[];
  /** Each queue of packets that was ever in use, at the times when its length had changed. */
  readonly queues: ReadonlyMap<string, readonly Sample[]>;
  readonly driverBudgetUs: readonly Sample[];
}

const MAX_SAMPLES = 20_000;

/** Records a window that starts `skipUs` after the warm-up. Only this pays for tracing. */
export function record(point: Point, windowUs: number, skipUs = 0, policies?: TxPolicies): Recording {
  const world = new World(point, policies);
  warmUp(world);
  world.startEvents();
  world.run(skipUs);
  const { board, clock } = world;
  const start = clock.now;
  const us = (cycle: number): number => (cycle - start) / point.platform.clockMhz;

  const slices: Slice[] = [];
  const signals: Signal[] = [];
  const latest = new Map<number, Slice>();
  const tracer: Tracer = {
    slice(core, component, mode, from, to): void {
      if (to <= from) return;
      const last = latest.get(core);
      if (last?.component === component && last.mode === mode && last.toUs === us(from)) last.toUs = us(to);
      else {
        const slice = { core, component, mode, fromUs: us(from), toUs: us(to) };
        slices.push(slice);
        latest.set(core, slice);
      }
    },
    signal(fromCore, toComponent, at): void {
      signals.push({ fromCore, toComponent, atUs: us(at) });
    },
  };
  board.trace(tracer);

  const rings = board.rings.filter(({ name }) => !/_(free|done)$|\.(heap|lost)$/.test(name));
  const queues = new Map(rings.map(({ name }): [string, Sample[]] => [name, []]));
  const driverBudgetUs: Sample[] = [];
  const note = (samples: Sample[] | undefined, value: number): void => {
    if (samples?.at(-1)?.value !== value) samples?.push({ atUs: us(clock.now), value });
  };
  for (let leftUs = windowUs; ; leftUs = windowUs - us(clock.now)) {
    for (const { name, length } of rings) note(queues.get(name), length);
    const budget = board.driverBudgetCycles();
    if (budget !== null) note(driverBudgetUs, budget / point.platform.clockMhz);
    if (leftUs <= 0) break;
    world.run(Math.min(leftUs, Math.max(1, windowUs / MAX_SAMPLES)));
  }
  const used = [...queues].filter(([, samples]) => samples.some(({ value }) => value > 0));
  return {
    windowUs,
    cores: board.cores.map(({ index }) => index).sort((a, b) => a - b),
    slices,
    signals,
    queues: new Map(used),
    driverBudgetUs,
  };
}
