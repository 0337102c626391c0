import type { ClientTraffic, Point } from '../../sim/config.js';
import type { Address, Lab } from '../lab/lab.js';

/** What to send to one client. */
export interface Load extends ClientTraffic {
  readonly loadMbps: number;
  readonly samples: number;
  readonly seed: number;
}

/** What came of a load. */
export interface Echoes {
  readonly sentMbps: number;
  readonly throughputMbps: number;
  /** Where the generator knows better than the two rates can tell. */
  readonly lossPct?: number;
  /** How much of what was due was sent. What a full TCP window held back does not count against it. */
  readonly offeredShare: number;
  readonly badPackets: number;
  readonly rttsUs: readonly number[];
  /** The generators' own output, by file name. */
  readonly raw: Readonly<Record<string, string | Uint8Array>>;
}

/** One client's generators, for one point. */
export interface Generator {
  setUp(target: Address): Promise<void>;
  run(): Promise<Echoes>;
  /** Leaves nothing running, however `run` ended. */
  close(): Promise<void>;
}

/** Every packet starts with its number. */
export const SEQUENCE_BYTES = 8;
/** Where a spec gives no number of samples, a light load is sampled for no longer than this. */
const LONGEST_SAMPLING_S = 30;

/** A point's loads. The lab's daemons are shared out evenly among them. */
export function loadsOf({ system, samples, precision, seed }: Point, { generators }: Lab): Load[] {
  const loaded = system.clients.filter(({ loadMbps }) => loadMbps !== 0);
  const share = generators === 'builtin' ? Infinity : Math.floor(generators.length / loaded.length);
  return loaded.map((client, i) => {
    const load = { ...client, loadMbps: client.loadMbps ?? 0, samples, seed: seed + i };
    const enough = Math.max(precision?.leastSamples ?? samples, Math.round(LONGEST_SAMPLING_S * packetsPerS(load)));
    return { ...load, samples: Math.min(samples, enough), generators: Math.min(client.generators, share) };
  });
}

export function packetsPerS({ loadMbps, packetBytes }: Load): number {
  return (loadMbps * 1e6) / (8 * packetBytes);
}

/** How long the samples of the slowest of these take, if the board keeps up. */
export function samplingS(...loads: readonly Load[]): number {
  return Math.max(0, ...loads.map((load) => load.samples / packetsPerS(load)));
}
