import type { ClaimOutcome } from '../../analysis/expect.js';
import { brief } from '../../io/text.js';
import { isDead, isIdle } from '../../results/clients.js';
import { TOTAL } from '../../results/metrics.js';
import {
  averaged,
  describePoint,
  groupBy,
  keyOf,
  numberAt,
  type Row,
  sweptColumns,
  type Table,
} from '../../results/table.js';
import type { Tone } from '../html.js';

const MOST_VARIANTS = 8;
const MOST_OUTAGES = 4;

/** For each variant, a sentence on the most that it delivers and what that costs. */
export function peaksOf(results: Table): string[] {
  const swept = sweptColumns(results);
  const rows = averaged(results, 'results').filter((row) => !isIdle(row) && !row.shortfall);
  const clientsAt = groupBy(rows, (row) => keyOf(row, ['variant', ...swept]));
  const totals = rows.filter((row) => row.client === TOTAL && Number(row.throughput_mbps) > 0);
  const variants = [...groupBy(totals, ({ variant }) => String(variant))].slice(0, MOST_VARIANTS);
  return variants.map(([variant, own]) => {
    const most = own.reduce((a, row) => Math.max(a, Number(row.throughput_mbps)), 0);
    const peak = own.find((row) => Number(row.throughput_mbps) >= 0.998 * most) ?? own[0];
    const clients = (clientsAt.get(keyOf(peak, ['variant', ...swept])) ?? []).filter(({ client }) => client !== TOTAL);
    const cpu = numberAt(peak, 'cpu_pct');
    const where = describePoint({ ...peak, variant: 'default' }, swept);
    return [
      `${variant === 'default' ? 'The system' : variant} delivers ${own.length > 1 ? 'up to ' : ''}${brief(most)} Mb/s`,
      own.length > 1 && where !== 'default' ? ` (at ${where})` : '',
      cpu === null ? '' : ` on ${brief(cpu)}% of a core`,
      `${latencyOf(clients)}.`,
    ].join('');
  });
}

function latencyOf(clients: readonly Row[]): string {
  const timed = clients
    .filter((row) => row.rtt_median_us !== null)
    .sort((a, b) => Number(a.rtt_median_us) - Number(b.rtt_median_us));
  const ends = [...new Set([...timed.slice(0, 1), ...timed.slice(-1)])];
  const parts = ends.map(
    (row) => `${brief(Number(row.rtt_median_us))} µs${clients.length > 1 ? ` for ${row.client}` : ''}`,
  );
  return parts.length === 0 ? '' : `, with a median RTT of ${parts.join(' and ')}`;
}

/** A sentence for each client that delivers nothing somewhere. */
export function outagesOf(results: Table): string[] {
  const dead = averaged(results, 'results').filter((row) => row.client !== TOTAL && isDead(row));
  return [...groupBy(dead, ({ client }) => String(client))].map(([client, rows]) => {
    const places = rows.slice(0, MOST_OUTAGES).map((row) => describePoint(row, sweptColumns(results)));
    const more = rows.length > MOST_OUTAGES ? `; and ${rows.length - MOST_OUTAGES} more` : '';
    return `${client} delivers nothing at ${places.join('; ')}${more}.`;
  });
}

export function toneOf(statuses: readonly ClaimOutcome['status'][]): Tone {
  if (statuses.includes('fails')) return 'bad';
  return statuses.every((status) => status === 'holds') ? 'good' : 'doubt';
}
