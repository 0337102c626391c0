import type { ClaimOutcome } from '../../analysis/expect.js';
import { someOf } from '../../io/text.js';
import { isDead, isFaulty } from '../../results/clients.js';
import { TOTAL } from '../../results/metrics.js';
import type { Results } from '../../results/store.js';
import { averaged, groupBy, sweptColumns } from '../../results/table.js';
import type { Tone } from '../html.js';
import { namePoint, type Labels } from '../labels.js';

const MOST_OUTAGES = 4;

/** A sentence for each client that delivers nothing somewhere. That is no alarm where it was told to misbehave. */
export function outagesOf(results: Results, labels: Labels): [Tone, string][] {
  const table = results.tables.results;
  const dead = averaged(table, 'results').filter((row) => row.client !== TOTAL && isDead(row));
  return [...groupBy(dead, (row) => `${row.client} ${String(isFaulty(row, results))}`).values()]
    .map((rows): [Tone, string] => {
      const [name, faulty] = [String(rows[0].client), isFaulty(rows[0], results)];
      const places = someOf(
        rows.map((row) => namePoint(row, sweptColumns(table), labels)),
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
