import { type CompareOptions, comparePairs, conclude, type Judgement } from '../analysis/compare/compare.js';
import { defect, untested, type Fact, type Finding } from '../analysis/compare/findings.js';
import { newVariants } from '../analysis/compare/promises.js';
import type { Thresholds } from '../analysis/compare/thresholds.js';
import { type Count, withCount } from '../count/count.js';
import type { Results } from '../results/store.js';
import { runSpecs } from '../run/experiment.js';
import type { Runner } from '../run/runner.js';
import { isSystemFile } from '../spec/document.js';
import type { Spec } from '../spec/spec.js';
import { type GatedFile } from './subjects.js';

/** The tail moves more than the median when nothing has changed but the order of events. */
const GATE_THRESHOLDS: Thresholds = { rtt_p99_us: 25 };

/** Simulates both sides of every subject in one batch, so that a point which has not changed is simulated once. */
export async function judgeSubjects(
  subjects: readonly GatedFile[],
  runner: Runner,
  options: CompareOptions,
): Promise<Judgement> {
  const specs = subjects.flatMap(({ base, current }) => [base ?? [], current ?? []].flat());
  const all = await runSpecs(specs, runner);
  const resultsOf = (name: string, spec: Spec | undefined, count: Count | undefined): Results | undefined => {
    const results = spec && { ...all[specs.indexOf(spec)], name };
    return results && count ? withCount(results, count) : results;
  };
  const runs = subjects.map((subject) => {
    const { name, base, current, counts } = subject;
    return { subject, base: resultsOf(name, base, counts?.base), current: resultsOf(name, current, counts?.current) };
  });
  const pairs = runs.flatMap(({ base, current }) => (base && current ? [{ base, current }] : []));
  const compared = comparePairs(pairs, { ...options, defaults: GATE_THRESHOLDS });
  const experiments = runs.map(({ subject: { name }, current }) => {
    const platforms = Object.keys(current?.manifest?.spec.platforms ?? {});
    return (
      compared.experiments.find((each) => each.name === name) ?? {
        name,
        differences: [],
        source: current?.manifest?.source,
        platforms,
      }
    );
  });
  const findings = runs.flatMap(({ subject, base, current }, i): Finding[] => {
    // A failed point's own error says more than that it failed. A system's variants are the gate's, and not the user's.
    const found = compared.findings.filter(
      ({ experiment, kind }) =>
        experiment === subject.name && kind !== 'failed' && !(kind === 'new-variant' && isSystemFile(subject.file)),
    );
    const idle = base !== undefined && current !== undefined && experiments[i].differences.length === 0;
    const facts = [
      ...subject.facts,
      ...(current ? ownFaults(subject, base, current) : []),
      ...(idle ? [untested('the two sides have no point in common')] : []),
    ];
    return [...facts.map((fact) => ({ experiment: subject.name, ...fact })), ...found];
  });
  return conclude(experiments, findings, options);
}

/** What is wrong with the change, whatever the base did. A system's new client has no figure to fall short of, but must deliver something. */
function ownFaults({ file }: GatedFile, base: Results | undefined, current: Results): Fact[] {
  const errors = (current.manifest?.failed ?? []).map((text): Fact => ({ kind: 'point-error', text }));
  const dead = newVariants(base, current).filter((variant) => variant.dead);
  if (isSystemFile(file))
    return [...errors, ...dead.map(({ variant }) => defect(`${variant}: nothing is delivered at any load`))];
  return base === undefined ? [...errors, ...dead] : errors;
}
