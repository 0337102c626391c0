import type { ClaimOutcome } from '../../analysis/expect.js';
import { someOf } from '../../io/text.js';
import { isDead, isFaulty } from '../../results/clients.js';
import { TOTAL } from '../../results/metrics.js';
import type { Results } from '../../results/store.js';
import { averaged, groupBy, sweptColumns } from '../../results/table.js';
import type { Tone, Toned } from '../html.js';
import { namePoint, type Labels } from '../labels.js';

const MAX_OUTAGES = 4;

/** A sentence for the clients that deliver nothing at the same points. That is no alarm where one was told to misbehave. */
export function outageNotesOf(results: Results, labels: Labels): Toned[] {
  const table = results.tables.results;
  const dead = averaged(table, 'results').filter((row) => row.client !== TOTAL && isDead(row));
  const outages = [...groupBy(dead, (row) => `${row.client} ${String(isFaulty(row, results))}`).values()].map(
    (rows) => ({
      name: labels(String(rows[0].client)) ?? String(rows[0].client),
      faulty: isFaulty(rows[0], results),
      points: rows.map((row) => namePoint(row, sweptColumns(table), labels)),
    }),
  );
  const alike = groupBy(outages, ({ faulty, points }) => JSON.stringify([faulty, points]));
  const notes = [...alike.values()].map((group): Toned => {
    const [{ faulty, points }] = group;
    const names = someOf(group.map(({ name }) => name));
    const who = group.length === 1 ? `${names} delivers` : `Each of ${names} delivers`;
    const places = someOf(points, MAX_OUTAGES, '; ');
    const where = places === '' ? '' : ` (${places})`;
    return { tone: faulty ? '' : 'bad', text: `${who} nothing${faulty ? ', by its own fault' : ''}${where}.` };
  });
  return [...notes.filter(({ tone }) => tone === 'bad'), ...notes.filter(({ tone }) => tone !== 'bad')];
}

export function toneOf(statuses: readonly ClaimOutcome['status'][]): Tone {
  if (statuses.includes('fails')) return 'bad';
  return statuses.every((status) => status === 'holds') ? 'good' : 'doubt';
}
