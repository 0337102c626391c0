// A comparison of instruction counts, in words.
import { isDeepStrictEqual } from 'node:util';
import type { JudgedExperiment } from '../../analysis/compare/compare.js';
import type { CountComparison } from '../../analysis/compare/counts.js';
import type { PdChange } from '../../count/changes.js';
import type { Estimate } from '../../analysis/compare/estimate.js';
import { toPlaces } from '../../count/fit.js';
import { isEntry, perPacket } from '../../count/profile.js';
import { ENTRIES, KERNEL, NO_NAME, type ProfileRow } from '../../results/count-files.js';
import { groupBy } from '../../results/table.js';
import { brief, someOf } from '../../io/text.js';

export const BLIND_SPOTS =
  "Counts cannot see what cache misses and uncached memory cost, a board's own driver, or what happens only in overload or on several cores.";

const MAX_FUNCTIONS = 3;

const BOARDS = new Map([
  ['maaxboard', 'a MaaXBoard'],
  ['odroidc4', 'an Odroid C4'],
  ['imx8mm', 'an i.MX8MM'],
]);

/** Which PD changed, what that does to the whole path, and what to expect of a board. */
export function describeCounts({ counts, differences }: JudgedExperiment): string[] {
  if (counts === undefined) return [];
  const { changes, estimate, functions, operations = [], idle, code } = counts;
  const newOrGone = changes.filter(({ part }) => part === 'new' || part === 'gone');
  const paths = differences.filter(({ metric }) => metric === 'instructions');
  const still = paths.every(({ verdict }) => verdict === 'unchanged');
  const barriers = differences.some(({ metric, verdict }) => metric === 'barriers' && verdict !== 'unchanged');
  // The kernel's barriers follow its entries, so they are named only where they matter.
  const named = operations
    .filter((row) => !newOrGone.some(({ component }) => component === row.component))
    .filter(
      (row) =>
        row.component !== KERNEL ||
        (isEntry(row) ? !still : barriers && operations.every(({ component }) => component === KERNEL)),
    );
  const withoutTraffic = idle === undefined ? [] : [describeIdle(idle)];
  // Where none of it ran, that is told as not judged.
  const unreached =
    code?.ran.length && code.unreached.length > 0 ? [`No traffic reached the change in ${someOf(code.unreached)}`] : [];
  // A tick of the timer can land in a stream, so there a function's change alone is no news.
  const within = (functions ?? [])
    .map((row) => ({ ...row, tcpSegment: 0 }))
    .filter((row) => row.component !== KERNEL && amountsOf(row).length > 0);
  const offset = within
    .slice(0, MAX_FUNCTIONS)
    .map((row) => `${row.name} in ${row.component} runs ${tell(amountsOf(row), 'instruction')}`);
  if (changes.length === 0 && named.length === 0 && still) {
    const alike = code?.ran.length
      ? `The code of ${someOf(code.ran)} changed, and runs about as many instructions`
      : "No PD's instructions for a packet changed";
    return [
      ...withoutTraffic,
      ...(offset.length > 0 ? [...offset, "No PD's total moved beyond the noise"] : [alike]),
      ...unreached,
    ];
  }
  const inKernel = functions?.filter(({ component }) => component === KERNEL) ?? [];
  const paying = changes.filter(({ part }) => part === 'pays').map(({ component }) => component);
  const moves = paths.map(({ change }) => change ?? 0);
  const rise = Math.max(...moves);
  const fall = -Math.min(...moves);
  const onPath = [
    ...(rise >= fall || paths.some(({ verdict }) => verdict === 'regression') ? [`up to ${brief(rise)}% more`] : []),
    ...(fall > rise || paths.some(({ verdict }) => verdict === 'improvement') ? [`up to ${brief(fall)}% fewer`] : []),
  ];
  return [
    ...newOrGone.map((change) => describeWholePd(change, functions !== undefined)),
    ...withoutTraffic,
    ...describeOperations(named.filter((row) => !isEntry(row))),
    ...changes
      .filter(({ part }) => part === 'own' || part === 'signals')
      .map((change) => describePd(change, functions)),
    ...describeOperations(named.filter((row) => isEntry(row) && row.name !== ENTRIES.systemCall)),
    ...(changes.length === 0 && !still && inKernel.length > 0 ? [`The kernel moved${mostIn(inKernel)}`] : []),
    ...(paying.length === 0
      ? []
      : [`That loses batching, which ${someOf(paying)} only ${paying.length === 1 ? 'pays' : 'pay'} for`]),
    `The whole path, kernel included, runs ${onPath.join(' and, with other traffic, ')}`,
    ...unreached,
    ...(estimate === undefined ? [] : [describeEstimate(estimate)]),
  ];
}

type Moves = Pick<ProfileRow, 'burst' | 'packet' | 'byte'> & Partial<Pick<ProfileRow, 'tcpMessage' | 'tcpSegment'>>;

/** A move as it is told: rounded, and by what it grows with. */
interface Amount {
  readonly each: string;
  readonly value: number;
}

/** TCP is told only where UDP did not move. */
function amountsOf({ packet, byte, burst, tcpMessage = 0, tcpSegment = 0 }: Moves, packetName = 'packet'): Amount[] {
  const udp = [
    { each: packetName, value: whole(packet) },
    { each: 'byte', value: Number(byte.toPrecision(3)) },
    { each: 'burst', value: whole(burst) },
  ].filter(({ value }) => value !== 0);
  const tcp = [
    { each: 'TCP message', value: whole(tcpMessage) },
    { each: 'segment of a TCP stream', value: whole(tcpSegment) },
  ];
  return udp.length > 0 ? udp : tcp.filter(({ value }) => value !== 0);
}

/** What would round to nothing is told as a half. */
function whole(value: number): number {
  return Math.sign(value) * (Math.round(Math.abs(value)) || 0.5);
}

/** "5 more instructions a packet, 20 fewer a burst". */
function tell(amounts: readonly Amount[], one: string, many = `${one}s`): string {
  const parts = amounts.map(({ each, value }, i) => {
    const size = `${Math.abs(value)} ${value > 0 ? 'more' : 'fewer'}`;
    const noun = Math.abs(value) === 1 ? one : many;
    return i > 0 ? `${size} a ${each}` : `${size} ${noun} a ${each}`;
  });
  return parts.join(', ');
}

function describeWholePd(change: PdChange, logged: boolean): string {
  const all = (amounts: readonly Amount[], one: string, many?: string): string =>
    tell(amounts, one, many).replace(/ (more|fewer)/g, '');
  const calls = amountsOf({ ...change.entries, byte: 0 });
  const enters = logged ? all(calls, 'system call') : all(calls, 'kernel entry', 'kernel entries');
  const [runs, makes] = change.part === 'new' ? ['runs', 'makes'] : ['ran', 'made'];
  const cost = [`${runs} ${all(amountsOf(change), 'instruction')}`, enters && `${makes} ${enters}`]
    .filter(Boolean)
    .join(', and ');
  return `${change.component} is ${change.part}: it ${cost}`;
}

/** `functions` is absent where the guest's counters counted. */
function describePd(change: PdChange, functions: readonly ProfileRow[] | undefined): string {
  const { component, path, part, entries } = change;
  const runs = tell(amountsOf(change), 'instruction');
  const calls = amountsOf({ ...entries, burst: entries.packet > 0 ? 0 : entries.burst, byte: 0 });
  const enters = functions ? tell(calls, 'system call') : tell(calls, 'kernel entry', 'kernel entries');
  const own = functions?.filter((row) => row.component === component && row.name !== NO_NAME) ?? [];
  const doings = [enters && `makes ${enters}`, runs && `runs ${runs}`].filter(Boolean).join(', and ');
  const isAll = (row: ProfileRow): boolean =>
    calls.length === 0 && isDeepStrictEqual(amountsOf(row), amountsOf(change));
  let text = `${component} ${doings}${mostIn(own)}`;
  if (part === 'signals') text = `${component} ${functions ? 'signals' : 'enters the kernel'} more often: it ${doings}`;
  else if (own.length > 0 && isAll(own[0])) text = `${own[0].name} in ${component} ${doings}`;
  return path === 'system.driver' ? `${text}. That is QEMU's driver, and says nothing of a board's` : text;
}

function mostIn(functions: readonly ProfileRow[]): string {
  const names = functions
    .filter(({ name }) => name !== NO_NAME)
    .slice(0, MAX_FUNCTIONS)
    .map(({ name }) => name);
  return names.length === 0 ? '' : `, most in ${names.join(', ')}`;
}

/** What follows a packet's length is told for a full packet: one more for each cache line means little by the byte. */
function describeOperations(rows: readonly ProfileRow[]): string[] {
  return [...groupBy(rows, ({ component }) => component)].map(([component, own]) => {
    const parts = own.map((row) => {
      const full = { ...row, packet: perPacket({ ...row, burst: 0 }), byte: 0 };
      const amounts = amountsOf(full, row.byte === 0 ? 'packet' : 'full packet');
      return isEntry(row) ? tell(amounts, row.name) : tell(amounts, row.name, row.name);
    });
    return `${component === KERNEL ? 'The kernel' : component} has ${parts.filter(Boolean).join(' and ')}`;
  });
}

function describeIdle(changes: NonNullable<CountComparison['idle']>): string {
  const relevant = changes.filter(({ perS }) => Math.abs(perS) >= Math.abs(changes[0].perS) / 10);
  const parts = relevant.map(({ component, perS }) => `${component} ${perS > 0 ? '+' : ''}${brief(perS / 1e6)}`);
  return `The work without traffic moved, in millions of instructions a second: ${someOf(parts)}`;
}

function describeEstimate(estimate: Estimate): string {
  const { platform, throughputMbps, unpriced } = estimate;
  const slower = throughputMbps === null ? '' : `, and only ${brief(throughputMbps)} Mb/s delivered`;
  const unknown = unpriced.length === 0 ? '' : `. That leaves out ${someOf(unpriced)}, whose cost there is unknown`;
  return `As an estimate, on ${BOARDS.get(platform) ?? platform} at wire speed expect ${describeCpu(estimate)}${slower}${unknown}`;
}

function describeCpu({ likely, least, most }: Estimate): string {
  if (toPlaces(likely, 1) === 0) {
    const furthest = toPlaces(Math.max(Math.abs(least), Math.abs(most)), 1);
    return furthest === 0 ? 'the same CPU' : `the same CPU, to within ${furthest} points`;
  }
  const sign = Math.sign(likely);
  const range = [sign * least, sign * most].sort((a, b) => a - b).map((points) => toPlaces(points, 1));
  return `about ${Math.abs(likely).toFixed(1)} points ${sign > 0 ? 'more' : 'less'} CPU, perhaps ${range.join(' to ')}`;
}
