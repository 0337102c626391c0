// A change must not keep a claim by measuring more coarsely, or for less long.
import type { Fact } from '../analysis/compare/findings.js';
import { InputError } from '../io/errors.js';
import type { Point } from '../sim/config.js';
import { Spec } from '../spec/spec.js';

/** The change's spec, measured as the base is, where the base has claims. Where that cannot be, it stays as it is. */
export function measuredAs(base: Spec, current: Spec): { current: Spec; facts: Fact[] } {
  const [was, is] = [base, current].map(({ cases }) => [
    ...new Set(cases.map(({ point }) => lengthOf(point).join(', '))),
  ]);
  const comparable =
    was.length === 1 && current.cases.every(({ point }) => !point.timeline === !base.cases[0].point.timeline);
  if (!base.extras.expect?.length || !comparable || was.join() === is.join()) return { current, facts: [] };
  const { file, flags, plugins, findFile } = current;
  try {
    const same = new Spec(file, { set: [...flags, ...lengthOf(base.cases[0].point)], plugins, findFile });
    const text = `the change measures in another way, so it was simulated as the base is, with ${was[0]}`;
    return { current: same, facts: [{ kind: 'caveat', text }] };
  } catch (error) {
    if (error instanceof InputError) return { current, facts: [] };
    throw error;
  }
}

function lengthOf({ timeline, precision, samples }: Point): string[] {
  if (timeline)
    return [`traffic.duration_ms=${timeline.durationUs / 1000}`, `traffic.interval_ms=${timeline.intervalUs / 1000}`];
  return precision
    ? ['traffic.samples=null', `traffic.precision_pct=${precision.pct}`]
    : [`traffic.samples=${samples}`];
}
