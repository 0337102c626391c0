import { Matrix, pseudoInverse } from 'ml-matrix';
import { max, median, min } from 'simple-statistics';
import { sum, type Table } from '../table.js';
import { type Counter, Counts } from './counts.js';
import type { Window } from './windows.js';

export const TERMS = ['burst', 'packet', 'byte'] as const;

/** What a counter comes to for each burst, packet and byte of UDP. */
export type Rates = Readonly<Record<(typeof TERMS)[number], number>>;

export interface Fit {
  readonly rates: Rates;
  /** How far the boots' differences could move each rate. */
  readonly doubts: Rates;
}

/** The size that is left out of the fit, so that it can check it. */
export const CHECK_BYTES = 512;
/** What one of lwIP's ticks adds to a client's own instructions. */
const TICK_INSTRUCTIONS = 900;

export function fittedWindows({ windows }: Counts): Window[] {
  return windows.filter(({ protocol, payload_bytes: bytes }) => protocol === 'udp' && bytes !== CHECK_BYTES);
}

/** Least squares over the median of the boots. */
export function fitOf(
  counts: Counts,
  component: string,
  counter: Counter = 'user',
  windows = fittedWindows(counts),
): Fit {
  const weights = pseudoInverse(new Matrix(windows.map(amountsOf))).to2DArray();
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
  const window = counts.windows.find(({ payload_bytes: bytes }) => bytes === CHECK_BYTES);
  if (window === undefined) return null;
  const path = counts.pathOf('udp');
  const amounts = amountsOf(window);
  const fitted = sum(
    path.map((pd) => fitOf(counts, pd).rates).flatMap((rates) => TERMS.map((term, t) => rates[term] * amounts[t])),
  );
  return 100 * Math.abs(fitted / sum(path.map((pd) => median(counts.of(window, pd, 'user')))) - 1);
}

function amountsOf({ burst, packets, payload_bytes: bytes }: Window): number[] {
  return [packets / burst, packets, packets * bytes];
}

/** instructions.csv. */
export function instructionsTable(counts: Counts): Table {
  const tcp = counts.windows.find(({ protocol }) => protocol === 'tcp');
  const scattered = counts.windows.filter((window) => counts.scatters(window)).map(({ name }) => name);
  const places = (value: number, digits: number): number => Number(value.toFixed(digits)) + 0;
  const rows = counts.components.map((component) => {
    const [user, kernel, entries] = (['user', 'kernel', 'entries'] as const).map(
      (counter) => fitOf(counts, component, counter).rates,
    );
    const perMessage = (counter: Counter): number | null =>
      tcp ? places(median(counts.of(tcp, component, counter)) / tcp.packets, 2) : null;
    const idle = counts.idlePerS(component);
    return {
      component,
      per_burst: places(user.burst, 1),
      per_packet: places(user.packet, 1),
      per_byte: places(user.byte, 3),
      per_tcp_message: perMessage('user'),
      kernel_per_burst: places(kernel.burst, 1),
      kernel_per_packet: places(kernel.packet, 1),
      entries_per_burst: places(entries.burst, 2),
      entries_per_packet: places(entries.packet, 2),
      entries_per_tcp_message: perMessage('entries'),
      idle_per_s: idle === null ? null : Math.round(idle),
      scattered: scattered.join('; ') || null,
    };
  });
  return { columns: Object.keys(rows[0]), rows };
}
