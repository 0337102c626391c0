import type { ClaimOutcome } from '../../analysis/expect.js';
import { someOf } from '../../io/text.js';
import { isDead, isFaulty } from '../../results/clients.js';
import { TOTAL } from '../../results/metrics.js';
import type { Results } from '../../results/store.js';
import { averaged, groupBy, sweptColumns } from '../../results/table.js';
import type { Tone, Toned } from '../html.js';
import { namePoint, type Labels } from '../labels.js';

const MOST_OUTAGES = 4;

/** A sentence for each client that delivers nothing somewhere. That is no alarm where it was told to misbehave. */
export function outagesOf(results: Results, labels: Labels): Toned[] {
  const table = results.tables.results;
  const dead = averaged(table, 'results').filter((row) => row.client !== TOTAL && isDead(row));
  const groups = groupBy(dead, (row) => `${row.client} ${String(isFaulty(row, results))}`);
  const notes = [...groups.values()].map((rows): Toned => {
    const name = String(rows[0].client);
    const faulty = isFaulty(rows[0], results);
    const points = rows.map((row) => namePoint(row, sweptColumns(table), labels));
    const places = someOf(points, MOST_OUTAGES, '; ');
    const where = places === '' ? '' : ` (${places})`;
    const text = `${labels(name) ?? name} delivers nothing${faulty ? ', by its own fault' : ''}${where}.`;
    return { tone: faulty ? '' : 'bad', text };
  });
  return [...notes.filter(({ tone }) => tone === 'bad'), ...notes.filter(({ tone }) => tone !== 'bad')];
}

export function toneOf(statuses: readonly ClaimOutcome['status'][]): Tone {
  if (statuses.includes('fails')) return 'bad';
  return statuses.every((status) => status === 'holds') ? 'good' : 'doubt';
}
