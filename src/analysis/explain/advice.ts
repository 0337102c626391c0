// Weighs simulated remedies: which one to give, what it gains, and what it costs.
import { brief } from '../../io/text.js';
import { round } from '../../results/table.js';
import { type Measurement, missedPct, type TrafficMeasurement } from '../../sim/measurement.js';
import type { KnownError } from '../../spec/platform.js';
import { whyTooClose } from '../trust.js';
import type { Change } from './remedies.js';

export interface Figures {
  readonly throughput_mbps: number | null;
  readonly loss_pct: number | null;
  readonly rtt_median_us: number | null;
  readonly rtt_p99_us: number | null;
}

export interface Suggestion {
  readonly set: Change;
  /** What it gains, and then its price. */
  readonly effect: string;
  /** The CPU, and whatever gets worse. */
  readonly price: string;
  /** Why that run lies outside what the platform was fitted on, or null. */
  readonly extrapolation: string | null;
  /** Why the gain might not show on a board, or null. */
  readonly doubt: string | null;
  /** What a run with `set` gives. */
  readonly after: {
    readonly throughput_mbps: number | null;
    readonly cpu_pct: number | null;
    readonly clients: readonly (Figures & { readonly client: string })[];
  };
}

export interface Trial {
  readonly set: Change;
  readonly after: Measurement;
  /** By name, the throughput of the whole load. TCP exceeds that while it catches up, which is no gain. */
  readonly ceilings?: ReadonlyMap<string, number>;
  readonly extrapolation: string | null;
  /** Null where none is known for the changed system. */
  readonly error?: KnownError | null;
}

/** Which gains come first: the throughput that was asked about, then any other or a neighbour's periods, then an RTT. */
const RANK = { asked: 0, other: 1, rtt: 2 };

interface Gain {
  readonly rank: number;
  /** The new figure over the old, or the reverse for an RTT. Higher is better. */
  readonly size: number;
  readonly text: string;
}

/** A throughput, or an RTT, must change by this share to count. */
const THROUGHPUT_STEP = 0.02;
const RTT_STEP = 0.1;
/** In points of a neighbour's periods. */
const MISSED_STEP = 0.5;
/** CPU figures this close, in points, cost the same. */
const SAME_CPU = 1.5;

export function figuresOf({ throughputMbps, lossPct, rtt }: TrafficMeasurement): Figures {
  return {
    throughput_mbps: round(throughputMbps),
    loss_pct: round(lossPct),
    rtt_median_us: round(rtt?.medianUs),
    rtt_p99_us: round(rtt?.p99Us),
  };
}

/** Of the trials that help about as much as the best, the one that takes the least CPU. With a `client`, it must help that one. */
export function chooseRemedy(
  before: Measurement,
  trials: readonly Trial[],
  error: KnownError | null,
  client?: string,
): Suggestion | null {
  const helpful = trials.flatMap((trial) => {
    const gain = gainOf(before, trial, client);
    const starves = harmToNeighbours(before, trial.after).length > 0;
    // A shorter RTT is not worth a neighbour's deadlines.
    return gain === undefined || (starves && gain.rank === RANK.rtt) ? [] : [{ ...trial, gain }];
  });
  if (helpful.length === 0) return null;
  const [{ gain: best }] = helpful.toSorted((a, b) => a.gain.rank - b.gain.rank || b.gain.size - a.gain.size);
  const slack = best.rank === RANK.rtt ? RTT_STEP : THROUGHPUT_STEP;
  const {
    set,
    after,
    gain,
    extrapolation,
    error: errorAfter = error,
  } = helpful
    .filter((each) => each.gain.rank === best.rank && each.gain.size >= (1 - slack) * best.size)
    .reduce((a, b) => (b.after.cpuPct < a.after.cpuPct - SAME_CPU ? b : a));
  const price = priceOf(before, after);
  return {
    set,
    effect: `${gain.text}. The price: ${price}`,
    price,
    extrapolation,
    doubt: whyTooClose(gain.rank === RANK.rtt ? 'rtt_median_us' : 'throughput_mbps', 1, gain.size, error && errorAfter),
    after: {
      throughput_mbps: round(after.total.throughputMbps),
      cpu_pct: round(after.cpuPct),
      clients: after.clients.map((each) => ({ client: each.name, ...figuresOf(each) })),
    },
  };
}

function fromTo(from: number, to: number, unit: string): string {
  return `from ${brief(from)} to ${brief(to)}${unit}`;
}

/** Each client with traffic, before and after, and how to speak of what is its. */
function pairsOf(
  before: Measurement,
  after: Measurement,
): { was: TrafficMeasurement; is: TrafficMeasurement; its: string }[] {
  const pairs = before.clients
    .map((was, i) => ({ was, is: after.clients[i] }))
    .filter(({ was }) => was.requestedMbps !== 0);
  return pairs.map((pair) => ({ ...pair, its: pairs.length > 1 ? `${pair.was.name}'s` : 'the' }));
}

/** The share of its periods that each neighbour misses, before and after, and a phrase for that. */
function neighbourPairs(
  { others = [] }: Measurement,
  after: Measurement,
): { from: number; to: number; text: string }[] {
  return others.map((was, i) => {
    const from = missedPct(was);
    const to = missedPct(after.others?.[i] ?? was);
    return { from, to, text: `${was.name} misses ${brief(to)}% of its periods, not ${brief(from)}%` };
  });
}

/** A phrase for each neighbour that misses more of its periods. */
function harmToNeighbours(before: Measurement, after: Measurement): string[] {
  return neighbourPairs(before, after).flatMap(({ from, to, text }) => (to - from > MISSED_STEP ? text : []));
}

function gainOf(
  before: Measurement,
  { after, ceilings = new Map() }: Trial,
  client: string | undefined,
): Gain | undefined {
  const pairs = pairsOf(before, after).filter(({ was }) => was.name === (client ?? was.name));
  const whole = { was: before.total, is: after.total, its: pairs.length > 1 ? 'the total' : 'the' };
  if (client === undefined && whole.is.throughputMbps < 0.95 * whole.was.throughputMbps) return undefined;
  const faster = [...(client === undefined ? [whole] : []), ...pairs].flatMap(({ was, is, its }) => {
    const rank = client !== undefined || was === before.total ? RANK.asked : RANK.other;
    const text = `${its} throughput rises ${fromTo(was.throughputMbps, is.throughputMbps, ' Mb/s')}`;
    const size = Math.min(is.throughputMbps, ceilings.get(is.name) ?? Infinity) / Math.max(was.throughputMbps, 1e-6);
    return size > 1 + THROUGHPUT_STEP ? [{ rank, size, text }] : [];
  });
  const quicker = pairs.flatMap(({ was, is, its }) => {
    if (was.rtt === null || is.rtt === null || (is.lossPct ?? 0) > (was.lossPct ?? 0)) return [];
    const loss = was.lossPct ? `, and loss goes ${fromTo(was.lossPct, is.lossPct ?? 0, '%')}` : '';
    const text = `${its} median RTT falls ${fromTo(was.rtt.medianUs, is.rtt.medianUs, ' µs')}${loss}`;
    const size = was.rtt.medianUs / is.rtt.medianUs;
    return size > 1 / (1 - RTT_STEP) ? [{ rank: RANK.rtt, size, text }] : [];
  });
  const punctual = neighbourPairs(before, after).flatMap(({ from, to, text }) =>
    client === undefined && from - to > MISSED_STEP
      ? [{ rank: RANK.other, size: (101 - to) / (101 - from), text }]
      : [],
  );
  return [...faster, ...punctual, ...quicker].sort((a, b) => a.rank - b.rank || b.size - a.size).at(0);
}

function priceOf(before: Measurement, after: Measurement): string {
  const worse = pairsOf(before, after).flatMap(({ was, is, its }) => {
    const slower = (name: string, from = Infinity, to = 0): string[] =>
      to > (1 + RTT_STEP) * from ? [`${its} ${name} RTT rises ${fromTo(from, to, ' µs')}`] : [];
    return [
      ...(is.throughputMbps < (1 - THROUGHPUT_STEP) * was.throughputMbps
        ? [`${its} throughput falls ${fromTo(was.throughputMbps, is.throughputMbps, ' Mb/s')}`]
        : []),
      ...slower('median', was.rtt?.medianUs, is.rtt?.medianUs),
      ...slower('p99', was.rtt?.p99Us, is.rtt?.p99Us),
    ];
  });
  worse.push(...harmToNeighbours(before, after));
  const cores = after.cores.length > before.cores.length ? `, on ${after.cores.length} cores` : '';
  const cpu = `CPU goes ${fromTo(before.cpuPct, after.cpuPct, '%')}${cores}`;
  return worse.length === 0 ? `${cpu}, and no client gets worse` : [cpu, ...worse].join('; ');
}
