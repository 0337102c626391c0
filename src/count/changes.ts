// Which PD's instructions moved, and whether that is its own doing.
import { median } from 'simple-statistics';
import type { Counter, Counts, Window } from './counts.js';
import { groupBy, sum } from '../results/table.js';
import { fitOf, fittedWindows, type Rates, TERMS } from './fit.js';
import { ENTRIES, KERNEL, knownRates, type ProfileRow } from '../results/count-files.js';
import { sourceName } from './names.js';
import { perPacket } from './profile.js';
import { isStream } from './traffic.js';

/** How one PD's own instructions moved. What is within the noise is 0. */
export interface PdChange extends Rates {
  readonly component: string;
  /** Its component's path in a spec, where it has one. */
  readonly path?: string;
  readonly tcpMessage: number;
  readonly tcpSegment: number;
  /** System calls. The guest's counters cannot tell those from other kernel entries. */
  readonly entries: Omit<Rates, 'byte'>;
  /** `signals`: it enters the kernel more often. `pays`: it has only lost batching, through one that does.
   * `new` or `gone`: only one side has it. */ readonly part: 'own' | 'signals' | 'pays' | 'new' | 'gone';
}

/** Smaller changes are noise, however well the boots agree. */
const LEAST: Rates = { burst: 5, packet: 2, byte: 0.004 };
const MIN_ENTRIES = 0.3;
/** lwIP's ticks can land in a stream, and in any window of the guest's counters. */
const MIN_TCP_SHARE = { log: 0.01, counters: 0.03 };
/** A signal takes a few of its caller's instructions, and a wake-up the event loop too. The guest's counters add 120 of the kernel's. */
const MAX_FOR_A_SIGNAL = { log: 30, counters: 150 };
const MIN_OPERATIONS: Rates = { burst: 0.3, packet: 0.3, byte: 0.0005 };

export function pdChanges(before: Counts, after: Counts): PdChange[] {
  const fitted = fittedWindows(after).filter((window) => counterpart(before, window) !== undefined);
  const exact = fitted.filter(
    (window) => !after.scatters(window) && !before.scatters(counterpart(before, window) ?? window),
  );
  const windows = [exact, fitted].find((some) => determines(some, after)) ?? [];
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
    return {
      component,
      path,
      ...own,
      tcpMessage: tcpChange(before, after, component, false),
      tcpSegment: tcpChange(before, after, component, true),
      entries: { burst, packet },
    };
  });
  const ratios = changes.map(instructionsPerEntry);
  // Where every PD's own work has moved too, the one that takes least for each new entry is the likeliest to make them.
  const most = Math.max(MAX_FOR_A_SIGNAL[after.profile ? 'log' : 'counters'], Math.min(...ratios));
  const inBoth = (component: string): boolean =>
    before.components.includes(component) && after.components.includes(component);
  const rewired = changes.some((change) => !inBoth(change.component) && hasMoved(change));
  const partOf = ({ component, burst, packet }: Omit<PdChange, 'part'>, ratio: number): PdChange['part'] => {
    if (!inBoth(component)) return after.components.includes(component) ? 'new' : 'gone';
    // Another PD on the path changes who signals whom, and that is nobody's fault.
    if (rewired) return 'own';
    if (ratio < Infinity) return ratio <= most ? 'signals' : 'pays';
    // Work that has only moved from each burst to each packet is lost batching too.
    return most < Infinity && packet > 0 && Math.abs(packet + burst) < LEAST.burst ? 'pays' : 'own';
  };
  return changes
    .map((change, i): PdChange => ({ ...change, part: partOf(change, ratios[i]) }))
    .filter((change) => hasMoved(change) || change.entries.burst !== 0 || change.entries.packet !== 0);
}

function hasMoved({ burst, packet, byte, tcpMessage, tcpSegment }: Omit<ProfileRow, 'name'>): boolean {
  return [burst, packet, byte, tcpMessage, tcpSegment].some(Boolean);
}

/** The functions that moved, those that moved most first. Inlining moves work between them, so they only explain. */
export function functionChanges(before: Counts, after: Counts): ProfileRow[] {
  // Stored counts may have the compiler's own names.
  const rowsOf = ({ profile }: Counts): ProfileRow[] | undefined =>
    profile?.functions.map((row) => ({ ...row, name: sourceName(row.name) }));
  const exact = (stream: boolean): boolean =>
    [before, after].every((counts) => tcpWindow(counts, stream) !== undefined);
  return rowChanges(rowsOf(before), rowsOf(after), {
    ...LEAST,
    tcpMessage: exact(false) ? LEAST.burst : Infinity,
    tcpSegment: exact(true) ? LEAST.burst : Infinity,
  });
}

/** An interrupt lands on whichever PD is running, so those are counted as the kernel's. */
export function operationChanges(before: Counts, after: Counts): ProfileRow[] {
  const rowsOf = ({ profile }: Counts): ProfileRow[] | undefined =>
    profile?.operations.map((row) => (row.name === ENTRIES.interrupt ? { ...row, component: KERNEL } : row));
  return rowChanges(rowsOf(before), rowsOf(after), { ...MIN_OPERATIONS, tcpMessage: Infinity, tcpSegment: Infinity });
}

function rowChanges(
  before: readonly ProfileRow[] | undefined,
  after: readonly ProfileRow[] | undefined,
  least: Required<Omit<ProfileRow, 'component' | 'name'>>,
): ProfileRow[] {
  if (before === undefined || after === undefined) return [];
  const signed = [...before.map((row) => ({ row, sign: -1 })), ...after.map((row) => ({ row, sign: 1 }))];
  const changes = [...groupBy(signed, ({ row }) => JSON.stringify([row.component, row.name])).values()].map((same) => {
    const moved = (term: keyof typeof least): number => {
      const change = sum(same.map(({ row, sign }) => sign * (row[term] ?? 0)));
      return Math.abs(change) > least[term] ? change : 0;
    };
    const { component, name } = same[0].row;
    return {
      component,
      name,
      burst: moved('burst'),
      packet: moved('packet'),
      byte: moved('byte'),
      tcpMessage: moved('tcpMessage'),
      tcpSegment: moved('tcpSegment'),
    };
  });
  const ofTcp = ({ tcpMessage, tcpSegment }: (typeof changes)[number]): number =>
    Math.abs(tcpMessage) + Math.abs(tcpSegment);
  return changes
    .filter(hasMoved)
    .sort((a, b) => Math.abs(perPacket(b)) - Math.abs(perPacket(a)) || ofTcp(b) - ofTcp(a));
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

/** Whether some windows can tell apart all that a whole count can: bursts, packets and perhaps bytes. */
function determines(windows: readonly Window[], counts: Counts): boolean {
  const { byte } = knownRates(counts.windows);
  return (
    windows.length > (byte ? 2 : 1) &&
    knownRates(windows).byte === byte &&
    windows.some(({ burst }) => burst !== windows[0].burst)
  );
}

/** Infinity where it has no more kernel entries. */
function instructionsPerEntry({ burst, packet, entries }: Omit<PdChange, 'part'>): number {
  if (entries.packet > 0) return packet / entries.packet;
  return entries.burst > 0 ? burst / entries.burst : Infinity;
}

/** Undefined where there is none, or it scatters. */
function tcpWindow(counts: Counts, stream: boolean): Window | undefined {
  return counts.windows.find(
    (window) => window.transport === 'tcp' && isStream(window) === stream && !counts.scatters(window),
  );
}

function tcpChange(before: Counts, after: Counts, component: string, stream: boolean): number {
  const perMessage = (counts: Counts): number[] | undefined => {
    const window = tcpWindow(counts, stream);
    return window && counts.of(window, component, 'user').map((value) => value / window.packets);
  };
  const was = perMessage(before);
  const is = perMessage(after);
  if (was === undefined || is === undefined) return 0;
  const gap = Math.max(Math.min(...is) - Math.max(...was), Math.min(...was) - Math.max(...is));
  const share = after.profile && !stream ? 0 : MIN_TCP_SHARE[after.profile ? 'log' : 'counters'];
  return gap > Math.max(LEAST.burst, share * median(was)) ? median(is) - median(was) : 0;
}
