import { Matrix, pseudoInverse } from 'ml-matrix';
import { max, median, min } from 'simple-statistics';
import { sum, type Table } from '../results/table.js';
import type { Counter, Counts, Window } from './counts.js';
import { knownRates, PER_SEGMENT, type Traffic } from '../results/count-files.js';
import { CHECK_BURST, isStream } from './traffic.js';

export const TERMS = ['burst', 'packet', 'byte'] as const;

/** What a counter comes to for each burst, packet and byte of UDP. */
export type Rates = Readonly<Record<(typeof TERMS)[number], number>>;

export interface RateFit {
  readonly rates: Rates;
  /** How far the boots' differences could move each rate. */
  readonly doubts: Rates;
}

/** What one of lwIP's ticks adds to a client's own instructions. */
const TICK_INSTRUCTIONS = 900;

export function isFitted({ transport, burst }: Traffic): boolean {
  return transport === 'udp' && burst !== CHECK_BURST;
}

export function fittedWindows({ windows }: Counts): Window[] {
  return windows.filter(isFitted);
}

/** Least squares, for people to read: no code runs less than never, so a term that comes out below 0 is left out. */
export function ratesFor(
  windows: readonly Traffic[],
  values: readonly number[],
  terms: readonly number[] = [0, 1, 2],
): Rates {
  const rates = { burst: 0, packet: 0, byte: 0 };
  if (terms.length === 0 || windows.length === 0) return rates;
  const amounts = matrixOf(windows).map((all) => terms.map((term) => all[term]));
  const solved = pseudoInverse(new Matrix(amounts))
    .mmul(Matrix.columnVector([...values]))
    .to1DArray();
  if (min(solved) < 0) return ratesFor(windows, values, terms.toSpliced(solved.indexOf(min(solved)), 1));
  for (const [i, term] of terms.entries()) rates[TERMS[term]] = solved[i];
  return rates;
}

export function toPlaces(value: number, digits: number): number {
  return Number(value.toFixed(digits)) + 0;
}

/** Least squares over the median of the boots. */
export function fitOf(
  counts: Counts,
  component: string,
  counter: Counter = 'user',
  windows = fittedWindows(counts),
): RateFit {
  const weights = windows.length === 0 ? [[], [], []] : pseudoInverse(new Matrix(matrixOf(windows))).to2DArray();
  const values = windows.map((window) => counts.of(window, component, counter));
  const ticks = counter === 'user' && /^system\.clients\.[^.]+$/.test(counts.paths.get(component) ?? '');
  const ranges = windows.map((window, i) =>
    Math.max(max(values[i]) - min(values[i]), ticks && counts.ticked(window) ? TICK_INSTRUCTIONS : 0),
  );
  const each = (part: (weight: number, window: number) => number): Rates =>
    Object.fromEntries(TERMS.map((term, t) => [term, sum(weights[t].map(part))])) as Rates;
  return {
    rates: each((weight, i) => weight * median(values[i])),
    doubts: each((weight, i) => Math.abs(weight) * ranges[i]),
  };
}

/** How far the fits miss the path's own instructions in the window that was left out. Null where there is none. */
export function checkErrorPct(counts: Counts): number | null {
  const window = counts.windows.find(({ burst }) => burst === CHECK_BURST);
  if (window === undefined) return null;
  const path = counts.pathOf('udp');
  const amounts = amountsOf(window);
  const fitted = sum(
    path.map((pd) => fitOf(counts, pd).rates).flatMap((rates) => TERMS.map((term, t) => rates[term] * amounts[t])),
  );
  return 100 * Math.abs(fitted / sum(path.map((pd) => median(counts.of(window, pd, 'user')))) - 1);
}

/** With one size, a packet's bytes cannot be told from the packet, which then takes their cost. */
function matrixOf(windows: readonly Traffic[]): number[][] {
  const { byte } = knownRates(windows);
  return windows.map((window) => amountsOf(byte ? window : { ...window, payload_bytes: 0 }));
}

function amountsOf({ burst, packets, payload_bytes: bytes }: Traffic): number[] {
  return [packets / burst, packets, packets * bytes];
}

/** instructions.csv. */
export function instructionsTable(counts: Counts): Table {
  const tcp = counts.windows.find(({ transport }) => transport === 'tcp');
  const stream = counts.windows.find(isStream);
  const known = knownRates(counts.windows);
  const ofUdp = (rate: number, digits: number): number | null => (known.udp ? toPlaces(rate, digits) : null);
  const scattered = counts.windows.filter((window) => counts.scatters(window)).map(({ name }) => name);
  const windows = fittedWindows(counts);
  const rows = counts.components.map((component) => {
    const ratesOf = (counter: Counter): Rates =>
      ratesFor(
        windows,
        windows.map((window) => median(counts.of(window, component, counter))),
      );
    const user = ratesOf('user');
    const kernel = ratesOf('kernel');
    const entries = ratesOf('entries');
    const perMessage = (counter: Counter, window: Window | undefined): number | null =>
      window ? toPlaces(Math.max(0, median(counts.of(window, component, counter))) / window.packets, 2) : null;
    const idle = counts.idlePerS(component);
    return {
      component,
      per_burst: ofUdp(user.burst, 1),
      per_packet: ofUdp(user.packet, 1),
      per_byte: known.byte ? toPlaces(user.byte, 3) : null,
      per_tcp_message: perMessage('user', tcp),
      kernel_per_burst: ofUdp(kernel.burst, 1),
      kernel_per_packet: ofUdp(kernel.packet, 1),
      entries_per_burst: ofUdp(entries.burst, 2),
      entries_per_packet: ofUdp(entries.packet, 2),
      entries_per_tcp_message: perMessage('entries', tcp),
      idle_per_s: idle === null ? null : Math.round(idle),
      scattered: scattered.join('; ') || null,
      [PER_SEGMENT]: perMessage('user', stream),
    };
  });
  return { columns: Object.keys(rows[0]), rows };
}
