import type { ClaimOutcome } from '../../analysis/expect.js';
import { brief, someOf } from '../../io/text.js';
import { isDead, isFaulty, isIdle } from '../../results/clients.js';
import { TOTAL } from '../../results/metrics.js';
import type { Results } from '../../results/store.js';
import { averaged, groupBy, keyOf, numberAt, type Row, sweptColumns, type Table } from '../../results/table.js';
import type { Tone } from '../html.js';
import { describeSetting, type Labels } from '../labels.js';

const MOST_VARIANTS = 8;
const MOST_OUTAGES = 4;

/** For each variant, a sentence on the most that it delivers and what that costs. */
export function peaksOf(results: Table, labels: Labels): string[] {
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
    const where = placeOf({ ...peak, variant: 'default' }, swept, labels);
    return [
      `${variant === 'default' ? 'The system' : (labels(variant) ?? variant)}: ${own.length > 1 ? 'up to ' : ''}${brief(most)} Mb/s`,
      own.length > 1 && where !== '' ? ` (at ${where})` : '',
      cpu === null ? '' : ` on ${brief(cpu)}% of a core`,
      `${latencyOf(clients, labels)}.`,
    ].join('');
  });
}

function latencyOf(clients: readonly Row[], labels: Labels): string {
  const timed = clients
    .filter((row) => row.rtt_median_us !== null)
    .sort((a, b) => Number(a.rtt_median_us) - Number(b.rtt_median_us));
  const ends = [...new Set([...timed.slice(0, 1), ...timed.slice(-1)])];
  const parts = ends.map(
    (row) =>
      `${brief(Number(row.rtt_median_us))} µs${clients.length > 1 ? ` for ${labels(String(row.client)) ?? row.client}` : ''}`,
  );
  return parts.length === 0 ? '' : `, with a median RTT of ${parts.join(' and ')}`;
}

function placeOf(row: Row, swept: readonly string[], labels: Labels): string {
  const variant = row.variant === 'default' ? [] : [labels(String(row.variant)) ?? String(row.variant)];
  return [
    ...variant,
    ...swept.flatMap((path) => (row[path] === null ? [] : describeSetting(path, row[path], labels))),
  ].join(', ');
}

/** A sentence for each client that delivers nothing somewhere. That is no alarm where it was told to misbehave. */
export function outagesOf(results: Results, labels: Labels): [Tone, string][] {
  const table = results.tables.results;
  const dead = averaged(table, 'results').filter((row) => row.client !== TOTAL && isDead(row));
  return [...groupBy(dead, (row) => `${row.client} ${String(isFaulty(row, results))}`).values()]
    .map((rows): [Tone, string] => {
      const [name, faulty] = [String(rows[0].client), isFaulty(rows[0], results)];
      const places = someOf(
        rows.map((row) => placeOf(row, sweptColumns(table), labels)),
        MOST_OUTAGES,
        '; ',
      );
      return [
        faulty ? '' : 'bad',
        `${labels(name) ?? name} delivers nothing${faulty ? ', by its own fault' : ''}${places && ` (${places})`}.`,
      ];
    })
    .sort(([a], [b]) => b.length - a.length);
}

export function toneOf(statuses: readonly ClaimOutcome['status'][]): Tone {
  if (statuses.includes('fails')) return 'bad';
  return statuses.every((status) => status === 'holds') ? 'good' : 'doubt';
}
