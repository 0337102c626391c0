import type { TrafficMeasurement } from '../sim/measurement.js';

/** TCP loses no message. Where the board cannot keep up, its generators wait, and less is sent than was asked for. */
export function isHeldBack({ requestedMbps, throughputMbps, rtt }: TrafficMeasurement): boolean {
  return rtt !== null && 'tcp' in rtt.partsUs && throughputMbps < 0.99 * (requestedMbps ?? 0);
}
