import { TOTAL } from '../../results/metrics.js';
import { meanOf, sum } from '../../results/table.js';
import type { Runner } from '../../run/runner.js';
import type { Point } from '../../sim/config.js';
import type { Measurement } from '../../sim/measurement.js';
import { DEFAULT_PRECISION_PCT } from '../../spec/resolver.js';
import type { Observation, Quantity } from './readings.js';
import type { HardwareSweep } from './targets.js';

/** A hardware number beside the simulated one. */
export interface Scored extends Observation {
  readonly sweep: HardwareSweep;
  readonly x: number | null;
  readonly simulated: number;
}

/** Mean relative errors, in percent; null where the hardware has no such figure. */
export type Errors = Record<Exclude<Quantity, 'rttStddev'>, number | null>;

/** The simulator's counterpart of an observation. Where it has none, as for a stalled client's RTT, 0 makes the error 100%. */
export function simulatedValue(measurement: Measurement, { quantity, of }: Observation): number {
  const traffic = of === TOTAL ? measurement.total : measurement.clients.find(({ name }) => name === of);
  const values: Record<Quantity, number | undefined> = {
    throughput: traffic?.throughputMbps,
    cpu: measurement.cpuPct,
    tracked: sum(measurement.components.filter(({ core }) => core !== null).map(({ cpuPct }) => cpuPct)),
    rtt: traffic?.rtt?.medianUs,
    rttMean: traffic?.rtt?.meanUs,
    rttStddev: traffic?.rtt?.stddevUs,
    core: measurement.cores.find(({ core }) => String(core) === of)?.cpuPct,
    component:
      (measurement.components.find(({ name }) => name === of)?.cycles ?? 0) /
      Math.max(1, measurement.total.deliveredPackets),
  };
  return values[quantity] ?? 0;
}

/** Simulates every point that the hardware ran, at the hardware's own loads. */
export async function pairUp(sweeps: readonly HardwareSweep[], runner: Runner): Promise<Scored[]> {
  const targets = sweeps.flatMap((sweep) => sweep.targets.map((target) => ({ sweep, ...target })));
  const measurements = await runner.measure(targets.map(({ point }) => precise(point)));
  return targets.flatMap(({ sweep, x, observations }, i) =>
    observations.map((observation) => ({
      ...observation,
      sweep,
      x,
      simulated: simulatedValue(measurements[i], observation),
    })),
  );
}

/** A spec may trade precision for time, but that must not count as the model's error. */
function precise(point: Point): Point {
  const { precision } = point;
  return { ...point, precision: precision && { ...precision, pct: Math.min(precision.pct, DEFAULT_PRECISION_PCT) } };
}

export function errorPct({ simulated, value }: Pick<Scored, 'simulated' | 'value'>): number {
  return 100 * Math.abs(simulated / value - 1);
}

export function errorsOf(pairs: readonly Scored[]): Errors {
  const of = (quantity: Quantity): number | null =>
    meanOf(pairs.filter((pair) => pair.quantity === quantity).map(errorPct));
  return {
    throughput: of('throughput'),
    cpu: of('cpu'),
    rtt: of('rtt'),
    core: of('core'),
    component: of('component'),
    rttMean: of('rttMean'),
    tracked: of('tracked'),
  };
}
