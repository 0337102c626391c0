import { SENT_SHARE } from '../../results/caveats.js';
import { type ClientTraffic, hasTraffic, type Point } from '../../sim/config.js';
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
  /** Where the generator knows better than the two rates can tell. Null where it cannot be known. */
  readonly lossPct?: number | null;
  /** Why the point shows the generator's limit and not the board's, if it does. */
  readonly shortfall: string | null;
  /** Null where the generator does not tell. */
  readonly badPackets: number | null;
  readonly duplicates: number;
  /** A later reply counts as lost. */
  readonly longestWaitS: number;
  readonly rttsUs: Float64Array;
  /** The generators' own output, by file name. */
  readonly raw: Readonly<Record<string, string | Uint8Array>>;
}

/** One client's generators, for one point. */
export interface Generator {
  setUp(target: Address): Promise<void>;
  /** It calls `ending` at the last moment at which its load is sure to be on. It keeps that on until the call resolves, if it can. */
  run(ending: () => Promise<void>): Promise<Echoes>;
  /** Leaves nothing running, however `run` ended. */
  close(): Promise<void>;
}

/** Every packet starts with its number. */
export const SEQUENCE_BYTES = 8;
/** Where a spec gives no number of samples, a light load is sampled for no longer than this. */
const LONGEST_SAMPLING_S = 30;

/** A point's loads. The lab's daemons are shared out evenly among them. */
export function loadsOf({ system, samples, precision, seed }: Point, { generators }: Lab): Load[] {
  const loaded = system.clients.filter(hasTraffic);
  const share = generators === 'builtin' ? Infinity : Math.floor(generators.length / loaded.length);
  return loaded.map((client, i) => {
    const load = { ...client, loadMbps: client.loadMbps ?? 0, samples, seed: seed + i };
    const enough = Math.max(precision?.leastSamples ?? samples, Math.round(LONGEST_SAMPLING_S * packetsPerS(load)));
    return { ...load, samples: Math.min(samples, enough), generators: Math.min(client.generators, share) };
  });
}

/** `share` is how much of what was due was sent. */
export function underSent(share: number): string | null {
  return share < SENT_SHARE ? `only ${Math.floor(100 * share)}% of the load was sent` : null;
}

export function packetsPerS({ loadMbps, packetBytes }: Load): number {
  return (loadMbps * 1e6) / (8 * packetBytes);
}

/** How long the samples of the slowest of these take, if the board keeps up. */
export function samplingS(...loads: readonly Load[]): number {
  return Math.max(0, ...loads.map((load) => load.samples / packetsPerS(load)));
}
