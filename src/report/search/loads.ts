import type { HighestLoad, LoadLimits } from '../../analysis/search/highest-load.js';
import { brief, printable } from '../../io/text.js';
import { joinReasons } from '../../results/caveats.js';
import { toTerminal } from '../text-table.js';

export function extrapolationNotes(reasons: readonly string[]): string[] {
  return reasons.length === 0 ? [] : [printable(`This is extrapolation, at least in part: ${joinReasons(reasons)}.`)];
}

export function highestLoadsText(
  loads: readonly HighestLoad[],
  { maxLossPct, maxRttUs }: LoadLimits,
  reasons: readonly string[],
): string {
  const cell = (value: number | null): string => (value === null ? '' : brief(value));
  const table = toTerminal({
    head: ['point', 'highest load (Mb/s a client)', 'throughput (Mb/s)', 'p99 RTT (µs)', 'CPU %'],
    rows: loads.map((each) => [
      each.point,
      String(each.load_mbps ?? 'none'),
      cell(each.throughput_mbps),
      cell(each.rtt_p99_us),
      cell(each.cpu_pct),
    ]),
  });
  const rttLimit = maxRttUs === undefined ? '' : ` and a p99 RTT of at most ${maxRttUs} µs`;
  return [`With at most ${maxLossPct}% loss${rttLimit}:`, table, ...extrapolationNotes(reasons)].join('\n');
}
