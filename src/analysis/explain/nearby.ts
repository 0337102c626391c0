// Remedies that move one setting from where it is, as a search does, whatever the diagnosis.
import { isDeepStrictEqual } from 'node:util';
import { trafficOf } from '../../sim/composition.js';
import { MINIMUM_BUDGET_US, type Point } from '../../sim/config.js';
import { type Case, type Spec } from '../../spec/spec.js';
import { type Space } from '../search/space.js';
import { type Journey } from './journey.js';
import type { Change } from './remedies.js';

/** Factors for a driver's budget and period. Halving both keeps its share, and halves how long it sleeps. */
const RESCALINGS = [
  [1 / 2, 1 / 2],
  [1, 1 / 2],
  [2, 2],
  [1, 2],
];

/** `space` is that of the spec's own search, if it has one. */
export function nearbyChanges(spec: Spec, space: Space | undefined, base: Case, { route }: Journey): Change[] {
  const drivers = [...new Set([route?.from?.driver, route?.to?.driver])].filter((pd) => pd !== undefined);
  const rescaled = drivers.flatMap(({ path, scheduling: { budgetUs, periodUs } }) =>
    RESCALINGS.map(([budget, period]) => ({
      budget_us: Math.round(budget * budgetUs),
      period_us: Math.round(period * periodUs),
    }))
      .filter(
        ({ budget_us, period_us }) =>
          budgetUs < periodUs && budget_us > 2 * MINIMUM_BUDGET_US && budget_us <= period_us,
      )
      .map(({ budget_us, period_us }) => ({
        ...(budget_us !== budgetUs && { [`${path}.budget_us`]: budget_us }),
        [`${path}.period_us`]: period_us,
      })),
  );
  return [...rescaled, ...(space ? searchedChanges(spec, space, base) : [])];
}

/** Less traffic is no remedy, and nor is another variant. */
function searchedChanges(spec: Spec, space: Space, base: Case): Change[] {
  const choice = space.choiceOf(base);
  const before = { ...spec.changesOf(base), ...space.pinningOf(choice) };
  return space.neighbours(choice).flatMap(({ choice: moved }) => {
    const candidate = moved.variant === choice.variant ? space.at(moved) : undefined;
    if (candidate === undefined || candidate.unbuildable.length > 0) return [];
    const after = { ...spec.changesOf(candidate.base), ...space.pinningOf(moved) };
    const changed = Object.entries(after).filter(([path, value]) => !isDeepStrictEqual(value, before[path]));
    return isDeepStrictEqual(loadsOf(candidate.point), loadsOf(base.point)) ? [Object.fromEntries(changed)] : [];
  });
}

function loadsOf({ system }: Point): unknown[] {
  return trafficOf(system).map(({ name, loadMbps, packetBytes, arrivals }) => [name, loadMbps, packetBytes, arrivals]);
}
