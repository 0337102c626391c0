// Which PD's instructions moved, and whether that is its own doing.
import { median } from 'simple-statistics';
import type { Counter, Counts, Window } from './counts.js';
import { groupBy, sum } from '../results/table.js';
import { fitOf, fittedWindows, type Rates, TERMS } from './fit.js';
import { ENTRIES, KERNEL, type ProfileRow } from '../results/count-files.js';
import { perPacket } from './profile.js';

/** How one PD's own instructions moved. What is within the noise is 0. */
export interface PdChange extends Rates {
  readonly component: string;
  /** Its component's path in a spec, where it has one. */
  readonly path?: string;
  readonly tcpMessage: number;
  /** System calls. The guest's counters cannot tell those from other kernel entries. */
  readonly entries: Omit<Rates, 'byte'>;
  /** `signals`: it enters the kernel more often. `pays`: it has only lost batching, through one that does. */
  readonly part: 'own' | 'signals' | 'pays';
}

/** Smaller changes are noise, however well the boots agree. */
const LEAST: Rates = { burst: 5, packet: 2, byte: 0.004 };
const MIN_ENTRIES = 0.3;
const MIN_TCP_SHARE = 0.03;
/** A signal takes a few of its caller's instructions, and a wake-up the event loop too. The guest's counters add 120 of the kernel's. */
const MAX_FOR_A_SIGNAL = { log: 30, counters: 150 };
const MIN_OPERATIONS: Rates = { burst: 0.3, packet: 0.3, byte: 0.0005 };

export function pdChanges(before: Counts, after: Counts): PdChange[] {
  const fitted = fittedWindows(after).filter((window) => counterpart(before, window) !== undefined);
  const exact = fitted.filter(
    (window) => !after.scatters(window) && !before.scatters(counterpart(before, window) ?? window),
  );
  const windows = determines(exact) ? exact : fitted;
  if (!determines(windows)) return [];
  const earlier = windows.flatMap((window) => counterpart(before, window) ?? []);
  const components = new Set([before, after].flatMap((counts) => [...counts.pathOf('udp'), ...counts.pathOf('tcp')]));
  const operations = operationChanges(before, after);
  const changes = [...components].map((component) => {
    const moved = (counter: Counter, least: (term: keyof Rates) => number): Rates => {
      const was = fitOf(before, component, counter, earlier);
      const is = fitOf(after, component, counter, windows);
      const terms = TERMS.map((term) => {
        const change = is.rates[term] - was.rates[term];
        return [term, Math.abs(change) > Math.max(least(term), was.doubts[term] + is.doubts[term]) ? change : 0];
      });
      return Object.fromEntries(terms) as Rates;
    };
    const calls = operations.find((row) => row.component === component && row.name === ENTRIES.systemCall);
    const { burst = 0, packet = 0 } = (after.profile ? calls : moved('entries', () => MIN_ENTRIES)) ?? {};
    const path = after.paths.get(component) ?? before.paths.get(component);
    const own = moved('user', (term) => LEAST[term]);
    return { component, path, ...own, tcpMessage: tcpChange(before, after, component), entries: { burst, packet } };
  });
  const ratios = changes.map(instructionsPerEntry);
  // Where every PD's own work has moved too, the one that takes least for each new entry is the likeliest to make them.
  const most = Math.max(MAX_FOR_A_SIGNAL[after.profile ? 'log' : 'counters'], Math.min(...ratios));
  const partOf = ({ burst, packet }: Rates, ratio: number): PdChange['part'] => {
    if (ratio < Infinity) return ratio <= most ? 'signals' : 'pays';
    // Work that has only moved from each burst to each packet is lost batching too.
    return most < Infinity && packet > 0 && Math.abs(packet + burst) < LEAST.burst ? 'pays' : 'own';
  };
  return changes
    .map((change, i): PdChange => ({ ...change, part: partOf(change, ratios[i]) }))
    .filter(({ burst, packet, byte, tcpMessage, entries }) =>
      [burst, packet, byte, tcpMessage, entries.burst, entries.packet].some(Boolean),
    );
}

/** The functions that moved, those that moved most first. Inlining moves work between them, so they only explain. */
export function functionChanges(before: Counts, after: Counts): ProfileRow[] {
  return rowChanges(before.profile?.functions, after.profile?.functions, LEAST, LEAST.burst);
}

/** An interrupt lands on whichever PD is running, so those are counted as the kernel's. */
export function operationChanges(before: Counts, after: Counts): ProfileRow[] {
  const rowsOf = ({ profile }: Counts): ProfileRow[] | undefined =>
    profile?.operations.map((row) => (row.name === ENTRIES.interrupt ? { ...row, component: KERNEL } : row));
  return rowChanges(rowsOf(before), rowsOf(after), MIN_OPERATIONS, Infinity);
}

function rowChanges(
  before: readonly ProfileRow[] | undefined,
  after: readonly ProfileRow[] | undefined,
  least: Rates,
  leastTcp: number,
): ProfileRow[] {
  if (before === undefined || after === undefined) return [];
  const signed = [...before.map((row) => ({ row, sign: -1 })), ...after.map((row) => ({ row, sign: 1 }))];
  const changes = [...groupBy(signed, ({ row }) => JSON.stringify([row.component, row.name])).values()].map((same) => {
    const moved = (term: keyof Rates | 'tcpMessage', floor: number): number => {
      const change = sum(same.map(({ row, sign }) => sign * row[term]));
      return Math.abs(change) > floor ? change : 0;
    };
    const { component, name } = same[0].row;
    return {
      component,
      name,
      burst: moved('burst', least.burst),
      packet: moved('packet', least.packet),
      byte: moved('byte', least.byte),
      tcpMessage: moved('tcpMessage', leastTcp),
    };
  });
  return changes
    .filter(({ burst, packet, byte, tcpMessage }) => [burst, packet, byte, tcpMessage].some(Boolean))
    .sort((a, b) => Math.abs(perPacket(b)) - Math.abs(perPacket(a)) || Math.abs(b.tcpMessage) - Math.abs(a.tcpMessage));
}

/** How many more instructions each PD runs in a second without traffic, most first. */
export function idleChanges(before: Counts, after: Counts): { component: string; perS: number }[] {
  return after.components
    .map((component) => ({ component, perS: (after.idlePerS(component) ?? 0) - (before.idlePerS(component) ?? 0) }))
    .sort((a, b) => Math.abs(b.perS) - Math.abs(a.perS));
}

/** The window of another count that has the same traffic. */
export function counterpart({ windows }: Counts, { name }: Window): Window | undefined {
  return windows.find((window) => window.name === name);
}

/** Whether some windows can tell bursts, packets and bytes apart. */
function determines(windows: readonly Window[]): boolean {
  return (
    windows.length > 2 &&
    (['burst', 'payload_bytes'] as const).every((key) => windows.some((window) => window[key] !== windows[0][key]))
  );
}

/** Infinity where it has no more kernel entries. */
function instructionsPerEntry({ burst, packet, entries }: Omit<PdChange, 'part'>): number {
  if (entries.packet > 0) return packet / entries.packet;
  return entries.burst > 0 ? burst / entries.burst : Infinity;
}

function tcpChange(before: Counts, after: Counts, component: string): number {
  const perMessage = (counts: Counts): number[] | undefined => {
    const window = counts.windows.find(({ transport }) => transport === 'tcp');
    return window && !counts.scatters(window)
      ? counts.of(window, component, 'user').map((value) => value / window.packets)
      : undefined;
  };
  const was = perMessage(before);
  const is = perMessage(after);
  if (was === undefined || is === undefined) return 0;
  const gap = Math.max(Math.min(...is) - Math.max(...was), Math.min(...was) - Math.max(...is));
  return gap > Math.max(LEAST.burst, MIN_TCP_SHARE * median(was)) ? median(is) - median(was) : 0;
}
