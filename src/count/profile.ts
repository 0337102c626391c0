// Instructions by function, and operations by kind.
import { median } from 'simple-statistics';
import { ENTRIES, type Profile, type ProfileRow, type Traffic } from '../results/count-files.js';
import { sum } from '../results/table.js';
import { isFitted, ratesFor, toPlaces } from './fit.js';
import type { Amounts, Executed } from './log/tally.js';
import { isStream } from './traffic.js';

/** The packet that the pictures show: a full one, at the batching of a busy system. */
export const PICTURED = { transport: 'udp', payload_bytes: 1472, burst: 8 } as const;

/** The nearest to that among some traffic. */
export function picturedOf(windows: readonly Traffic[]): Omit<Traffic, 'packets'> {
  return windows.findLast(({ transport, burst }) => transport === 'udp' && burst === PICTURED.burst) ?? windows[0];
}

/** `boots` has, for each boot, the tally of one burst of each of the `windows`. */
export function profileOf(windows: readonly Traffic[], boots: readonly (readonly Executed[])[]): Profile {
  return {
    functions: rowsOf(
      windows,
      boots.map((tallies) => tallies.map(({ functions }) => functions)),
    ),
    operations: rowsOf(
      windows,
      boots.map((tallies) => tallies.map(({ operations }) => operations)),
    ),
  };
}

function rowsOf(windows: readonly Traffic[], boots: readonly (readonly Amounts[])[]): ProfileRow[] {
  const names = new Map<string, Set<string>>();
  for (const [component, own] of boots.flat().flatMap((amounts) => [...amounts]))
    names.set(component, new Set([...(names.get(component) ?? []), ...own.keys()]));
  const fitted = windows.filter(isFitted);
  const stream = windows.find(isStream);
  const bursts = fitted.map((traffic) => ({ ...traffic, packets: traffic.burst }));
  const rows = [...names].flatMap(([component, own]) =>
    [...own].map((name): ProfileRow => {
      const amountIn = (traffic: Traffic): number =>
        median(boots.map((own) => own[windows.indexOf(traffic)].get(component)?.get(name) ?? 0));
      const { burst, packet, byte } = ratesFor(bursts, fitted.map(amountIn));
      const tcpMessage = sum(windows.filter((each) => each.transport === 'tcp' && each !== stream).map(amountIn));
      return {
        component,
        name,
        burst: toPlaces(burst, 2),
        packet: toPlaces(packet, 2),
        byte: toPlaces(byte, 5),
        tcpMessage,
        ...(stream && { tcpSegment: toPlaces(amountIn(stream) / stream.burst, 2) }),
      };
    }),
  );
  return rows
    .filter(
      ({ burst, packet, byte, tcpMessage, tcpSegment = 0 }) => burst + packet + byte + tcpMessage + tcpSegment > 0,
    )
    .sort((a, b) => a.component.localeCompare(b.component, 'en') || perPacket(b) - perPacket(a));
}

export function perPacket(
  row: Omit<ProfileRow, 'component' | 'name'>,
  traffic: Omit<Traffic, 'packets'> = PICTURED,
): number {
  if (traffic.transport === 'tcp') return isStream(traffic) ? (row.tcpSegment ?? 0) : row.tcpMessage;
  return row.burst / traffic.burst + row.packet + row.byte * traffic.payload_bytes;
}

export function isEntry({ name }: Pick<ProfileRow, 'name'>): boolean {
  return Object.values(ENTRIES).some((entry) => entry === name);
}

/** The barriers and cache operations of each packet. */
export function barriersFor({ operations }: Profile, traffic: Traffic): number {
  return sum(operations.filter((row) => !isEntry(row)).map((row) => perPacket(row, traffic)));
}

/** One burst of the pictured traffic, as flame-graph tools read it. */
export function foldedStacks({ functions }: Profile, pictured: Omit<Traffic, 'packets'> = PICTURED): string {
  const frame = (name: string): string => name.replace(/[;\s]/g, '_');
  return functions
    .map((row) => ({ ...row, count: Math.round(pictured.burst * perPacket(row, pictured)) }))
    .filter(({ count }) => count > 0)
    .map(({ component, name, count }) => `${frame(component)};${frame(name)} ${count}\n`)
    .join('');
}
