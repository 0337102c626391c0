import {
  type CompareOptions,
  comparePairs,
  type ExperimentComparison,
  uncompared,
} from '../analysis/compare/compare.js';
import type { Thresholds } from '../analysis/compare/thresholds.js';
import { withCount } from '../count/count.js';
import { isDead } from '../results/clients.js';
import { TOTAL } from '../results/metrics.js';
import type { Results } from '../results/store.js';
import { groupBy } from '../results/table.js';
import { runSpecs } from '../run/experiment.js';
import { Runner } from '../run/runner.js';
import type { Subject } from './subjects.js';

/** The tail moves more than the median when nothing has changed but the order of events. */
const GATE_THRESHOLDS: Thresholds = { rtt_p99_us: 25 };

/** Simulates both sides of every subject in one batch, so that a point which has not changed is simulated once. */
export async function judgeSubjects(
  subjects: readonly Subject[],
  runner: Runner,
  options: CompareOptions,
): Promise<ExperimentComparison[]> {
  const specs = subjects.flatMap(({ base, current }) => [base ?? [], current ?? []].flat());
  const all = await runSpecs(specs, runner);
  const sides = subjects.map(({ name, base, current, counts = [] }) =>
    [base, current].map((spec, i) => {
      const [results, count] = [spec && { ...all[specs.indexOf(spec)], name }, counts.at(i)];
      return results && count ? withCount(results, count) : results;
    }),
  );
  const pairs = sides.flatMap(([base, current]) => (base && current ? [[base, current] as const] : []));
  const { experiments } = comparePairs(pairs, { ...options, defaults: GATE_THRESHOLDS });
  return subjects.map(({ name, found: { defects = [], notJudged = [] } }, i) => {
    const [base, current] = sides[i];
    const compared = experiments.find((each) => each.name === name) ?? uncompared(name, {});
    const idle = current !== undefined && base !== undefined && compared.differences.length === 0;
    return {
      ...compared,
      missing: [
        ...(current?.manifest?.failed ?? []),
        ...compared.missing.filter((text) => !text.endsWith(' failed')),
        ...(current === undefined ? [] : deadNewcomers(base, current)),
      ],
      defects: [...defects, ...compared.defects],
      notJudged: [...notJudged, ...compared.notJudged, ...(idle ? ['the two sides have no point in common'] : [])],
    };
  });
}

/** What the base lacks has no figure to fall short of, but must deliver something. */
function deadNewcomers(base: Results | undefined, { tables, manifest }: Results): string[] {
  if (manifest?.spec.inventory === undefined) return [];
  const known = new Set(base?.tables.results.rows.map(({ variant }) => variant));
  const totals = tables.results.rows.filter(({ variant, client }) => client === TOTAL && !known.has(variant));
  return [...groupBy(totals, ({ variant }) => String(variant))]
    .filter(([, rows]) => rows.every(isDead))
    .map(([variant]) => `${variant}: nothing is delivered at any load`);
}
