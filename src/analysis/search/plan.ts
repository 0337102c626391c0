// What "search" would do with a spec, found without simulating anything.
import { plural } from '../../io/text.js';
import { type Spec } from '../../spec/spec.js';
import { checkFollowsLoad } from './highest-load.js';
import { Placements } from './pinnings.js';
import { Space } from './space.js';

/** Up to this many, the candidates are listed, so that those which are the same system count once. */
const MAX_LISTED = 1000;

/** Whether it asks for the best configuration, and not only for the highest load. */
export function asksForBest({ extras: { search = {} } }: Spec): boolean {
  const { max_loss_pct, max_rtt_us, ...others } = search;
  return Object.keys(others).length > 0;
}

/** Null where the spec asks for no configuration. Throws an `InputError` for whatever "search" would refuse. */
export function countCandidates(spec: Spec): number | null {
  if (!asksForBest(spec)) {
    if (Object.keys(spec.extras.search ?? {}).length > 0) checkFollowsLoad(spec);
    return null;
  }
  const space = new Space(spec);
  if (spec.sampled) return space.size;
  if (space.size <= MAX_LISTED) return space.all().candidates.length;
  for (const each of spec.cases) new Placements(spec, each);
  return space.size;
}

/** Null where there are few, or the spec has a limit already. */
export function suggestMaxPoints(spec: Spec, candidates: number | null): string | null {
  if (candidates === null || candidates <= MAX_LISTED || spec.extras.search?.max_points !== undefined) return null;
  return `${spec.file}: the search has ${plural(candidates, 'candidate')}, and simulates them all. With "max_points: 350" under "search" it tries only the likeliest.`;
}
