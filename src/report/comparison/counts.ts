// A comparison of instruction counts, in words.
import type { JudgedExperiment } from '../../analysis/compare/compare.js';
import type { PdChange } from '../../analysis/counts/changes.js';
import type { Estimate } from '../../analysis/counts/estimate.js';
import { brief, someOf } from '../../io/text.js';

export const BLIND_SPOTS =
  "Counts cannot see what barriers, cache misses and uncached memory cost, a board's own driver, or what happens only in overload or on several cores.";

const BOARDS = new Map([
  ['maaxboard', 'a MaaXBoard'],
  ['odroidc4', 'an Odroid C4'],
  ['imx8mm', 'an i.MX8MM'],
]);

/** Which PD changed, what that does to the whole path, and what to expect of a board. */
export function describeCounts({ counts, differences }: JudgedExperiment): string[] {
  if (counts === undefined) return [];
  const { changes, estimate } = counts;
  const paths = differences.filter(({ metric }) => metric === 'instructions');
  if (changes.length === 0 && paths.every(({ verdict }) => verdict === 'unchanged'))
    return ["No PD's instructions for a packet changed"];
  const paying = changes.filter(({ part }) => part === 'pays').map(({ component }) => component);
  const moves = paths.map(({ change }) => change ?? 0);
  const [rise, fall] = [Math.max(...moves), -Math.min(...moves)];
  const whole = [
    ...(rise >= fall || paths.some(({ verdict }) => verdict === 'regression') ? [`up to ${brief(rise)}% more`] : []),
    ...(fall > rise || paths.some(({ verdict }) => verdict === 'improvement') ? [`up to ${brief(fall)}% fewer`] : []),
  ];
  return [
    ...changes.filter(({ part }) => part !== 'pays').map(describePd),
    ...(paying.length === 0
      ? []
      : [`That loses batching, which ${someOf(paying)} only ${paying.length === 1 ? 'pays' : 'pay'} for`]),
    `The whole path, kernel included, runs ${whole.join(' and, with other traffic, ')}`,
    ...(estimate === undefined ? [] : [describeEstimate(estimate)]),
  ];
}

function describePd({ component, path, part, burst, packet, byte, tcpMessage, entries }: PdChange): string {
  const amounts = (noun: string, parts: Readonly<Record<string, number>>): string =>
    Object.entries(parts)
      .filter(([, value]) => value !== 0)
      .map(([each, value], i) => {
        const size =
          Math.abs(value) < 10 && each === 'byte'
            ? Number(Math.abs(value).toPrecision(3))
            : Math.round(Math.abs(value)) || 0.5;
        return `${size} ${value > 0 ? 'more' : 'fewer'} ${i === 0 ? `${size === 1 ? noun : noun.replace(/y$/, 'ie') + 's'} ` : ''}a ${each}`;
      })
      .join(', ');
  const udp = amounts('instruction', { packet, byte, burst });
  const runs = udp || amounts('instruction', { 'TCP message': tcpMessage });
  const enters = amounts('kernel entry', entries.packet > 0 ? { packet: entries.packet } : entries);
  const text =
    part === 'signals'
      ? `${component} signals more often: it makes ${enters}${runs && `, and runs ${runs}`}`
      : `${component} ${[runs && `runs ${runs}`, enters && `has ${enters}, of which each counts about 100 as its own`].filter(Boolean).join(', and ')}`;
  return path === 'system.driver' ? `${text}. That is QEMU's driver, and says nothing of a board's` : text;
}

function describeEstimate({ platform, likely, least, most, throughputMbps }: Estimate): string {
  const sign = likely < 0 ? -1 : 1;
  const [near, far] = [least, most]
    .map((points) => sign * points)
    .sort((a, b) => a - b)
    .map((points) => Number(points.toFixed(1)) + 0);
  const slower = throughputMbps === null ? '' : `, and only ${brief(throughputMbps)} Mb/s delivered`;
  const amount = `about ${Math.abs(likely).toFixed(1)} points ${sign > 0 ? 'more' : 'less'} CPU, perhaps ${near} to ${far}`;
  return `As an estimate, on ${BOARDS.get(platform) ?? platform} at wire speed expect ${amount}${slower}`;
}
