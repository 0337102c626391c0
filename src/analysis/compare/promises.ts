// What a spec says of itself: its claims, its thresholds, and that it can be built. A change must not pass by editing those.
import { isDead } from '../../results/clients.js';
import { TOTAL } from '../../results/metrics.js';
import type { Results } from '../../results/store.js';
import { groupBy } from '../../results/table.js';
import type { Claim } from '../../spec/schema.js';
import { checkClaim } from '../expect.js';
import type { SettingChange } from './causes.js';
import { type Fact, untested } from './findings.js';
import { isWorse, type Thresholds } from './thresholds.js';
import type { Difference } from './verdicts.js';

/** Each side's claims that hold of the base's results, and not of the current ones. Then the base's that were not put to the same test. */
export function brokenClaims(base: Results, current: Results, settings: readonly SettingChange[]): Fact[] {
  const [before, after] = [base, current].map(({ manifest }) =>
    (manifest?.spec.expect ?? [])
      .filter((claim) => checkClaim(claim, base.tables).status === 'holds')
      .map((claim) => ({ claim, now: checkClaim(claim, current.tables) })),
  );
  const standing = after.filter(({ now }) => now.status === 'fails');
  const dropped = before.filter(
    ({ claim, now }) => now.status === 'fails' && !standing.some((each) => each.claim.claim === claim.claim),
  );
  const unchecked = before.flatMap(({ claim, now }) => {
    const why = now.status === 'not checked' ? 'no row matches it' : whyAnotherTest(claim, settings);
    return now.status === 'fails' || why === undefined
      ? []
      : untested(`the claim "${claim.claim}" is no longer checked as it was: ${why}`);
  });
  return [
    ...standing.map(({ now }): Fact => ({ kind: 'claim', claim: now, dropped: false })),
    ...dropped.map(({ now }): Fact => ({ kind: 'claim', claim: now, dropped: true })),
    ...unchecked,
  ];
}

/** A claim can come to hold because what it was about no longer happens, or is averaged away. */
function whyAnotherTest({ table }: Claim, settings: readonly SettingChange[]): string | undefined {
  for (const { path, from, to } of settings) {
    const [, event, key] = /^(?:sweep )?events\.([^.]+)\.(.*)/.exec(path) ?? [];
    if (event && from !== null && (to === null ? !/^(cost_us|down_ms)$/.test(key) : /^(at_ms|restart)$/.test(key)))
      return to === null && key === 'at_ms' ? `the event ${event} is gone` : `the event ${event} has another ${key}`;
    if (path.endsWith('traffic.duration_ms') || (table === 'timeline' && path.endsWith('traffic.interval_ms')))
      return `${path} has changed`;
  }
  return undefined;
}

/** `strict` are the differences under the base's thresholds, and `judged` those under the current side's. */
export function loosenedThresholds(
  strict: readonly Difference[],
  judged: readonly Difference[],
  now: Thresholds,
): Fact[] {
  const keyOf = ({ point, client, metric }: Difference): string => JSON.stringify([point, client, metric]);
  const caught = new Set(judged.filter(({ verdict }) => verdict !== 'unchanged').map(keyOf));
  const escaped = strict.filter(
    (each) => each.verdict !== 'unchanged' && isWorse(each.metric, each.base, each.current) && !caught.has(keyOf(each)),
  );
  return [...groupBy(escaped, ({ metric }) => metric).values()].map(([{ metric, threshold }]) => ({
    kind: 'loosened',
    metric,
    from: threshold,
    to: now[metric] ?? null,
  }));
}

/** Results from before these were stored, or without a manifest, do not say whether the base could be built. */
export function newlyUnbuildable(base: Results, current: Results): Fact[] {
  const known = base.manifest?.spec.unbuildable;
  if (known === undefined) return [];
  return Object.entries(current.manifest?.spec.unbuildable ?? {})
    .filter(([path]) => !Object.hasOwn(known, path))
    .map(([, text]) => ({ kind: 'defect', text }));
}

/** They have no figure to fall short of. */
export function newVariants(base: Results | undefined, { tables }: Results): (Fact & { kind: 'new-variant' })[] {
  const known = new Set(base?.tables.results.rows.map(({ variant }) => variant));
  const totals = tables.results.rows.filter(({ variant, client }) => client === TOTAL && !known.has(variant));
  return [...groupBy(totals, ({ variant }) => String(variant))].map(([variant, rows]) => ({
    kind: 'new-variant',
    variant,
    dead: rows.every(isDead),
  }));
}
