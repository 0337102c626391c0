import type { ClientTraffic } from '../sim/config.js';
import type { TrafficMeasurement } from '../sim/measurement.js';

/** How many bytes come back for each that a client is sent. */
export function replyRatio({ packetBytes, replyBytes = packetBytes }: ClientTraffic): number {
  return replyBytes / packetBytes;
}

/** TCP loses no message. Where the board cannot keep up, its generators wait, and less is sent than was asked for. */
export function isHeldBack({ requestedMbps, throughputMbps, rtt }: TrafficMeasurement, client: ClientTraffic): boolean {
  return rtt !== null && 'tcp' in rtt.partsUs && throughputMbps < 0.99 * (requestedMbps ?? 0) * replyRatio(client);
}
