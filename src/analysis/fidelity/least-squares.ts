// The solver is ours because it asks for a whole round of simulations at once, and steps around their thresholds.
import { Matrix, solve as solveLinear } from 'ml-matrix';
import { sum } from '../../results/table.js';

/** Residuals are in units of their tolerance, and parameters in units in which a step of 0.05 is small. */
export interface Problem {
  readonly start: readonly number[];
  readonly lower: readonly number[];
  readonly upper: readonly number[];
  /** For each residual, the simulated point that it comes from. */
  readonly groups: readonly number[];
  /** The residuals at each candidate. `varied` is the one parameter in which a candidate differs from the last accepted. */
  residuals(candidates: readonly Candidate[]): Promise<number[][]>;
  accept(values: readonly number[], round: number, meanResidual: number): void;
}

export interface Candidate {
  readonly values: readonly number[];
  readonly varied?: number;
}

export interface Solution {
  readonly values: readonly number[];
  /** For each parameter, how each residual responds to it, by finite differences. */
  readonly jacobian: readonly (readonly number[])[];
}

/** Large enough to see past the simulator's sampling noise. */
const PROBE = 0.1;
const MAX_STEP = 0.6;
/** A pull towards the starting values, which decides only what the data leaves open. */
const PRIOR_WEIGHT = 1;
const DAMPINGS = [0.1, 1, 10];
const MAX_IDLE_ROUNDS = 3;
const ATTEMPTS = 3;
/** A residual that moves by more than this has crossed a threshold. */
const JUMP = 6;

/**
 * Levenberg-Marquardt within bounds, on a pseudo-Huber loss. That grows with the square of small residuals and about
 * linearly beyond, so that a few points near a threshold cannot drag the rest.
 */
export async function solve(problem: Problem, rounds: number): Promise<Solution> {
  const { start, lower, upper } = problem;
  const clamp = (value: number, i: number): number => Math.min(upper[i], Math.max(lower[i], value));
  const loss = (at: readonly number[], errors: readonly number[]): number =>
    sum(errors.map((error) => 2 * (Math.hypot(1, error) - 1))) +
    PRIOR_WEIGHT * sum(at.map((value, i) => (value - start[i]) ** 2));
  const meanSize = (errors: readonly number[]): number => sum(errors.map(Math.abs)) / errors.length;

  let values = start.map(clamp);
  let [residuals] = await problem.residuals([{ values }]);
  problem.accept(values, 0, meanSize(residuals));
  let jacobian: number[][] = [];
  let damping = 30;
  for (let round = 1, idle = 0; round <= rounds && idle < MAX_IDLE_ROUNDS; round++) {
    // Probes go up and down in turn, and each round's jacobian are averaged with the last's.
    const probes = values.map((value, i) => {
      const probe = round % 2 === 0 ? -PROBE : PROBE;
      return clamp(value + probe, i) === value + probe ? probe : -probe;
    });
    const probed = await problem.residuals(
      probes.map((probe, i) => ({ values: values.with(i, values[i] + probe), varied: i })),
    );
    jacobian = probed.map((errors, i) =>
      errors.map((error, k) => {
        // A jump across a threshold is no slope.
        const slope = Math.max(-JUMP, Math.min(JUMP, error - residuals[k])) / probes[i];
        return round === 1 ? slope : 0.6 * slope + 0.4 * jacobian[i][k];
      }),
    );

    const weights = residuals.map((error) => 1 / Math.hypot(1, error));
    const gradient = jacobian.map(
      (column, i) => dot(column, residuals, weights) + PRIOR_WEIGHT * (values[i] - start[i]),
    );
    let held = values.map((value, i) => value === (gradient[i] > 0 ? lower[i] : upper[i]));
    let best = { values, residuals, factor: 10 };
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const steps = dampedSteps(jacobian, weights, gradient, held, damping);
      const candidates = steps.map((step) => ({ values: values.map((value, i) => clamp(value + step[i], i)) }));
      const tried = await problem.residuals(candidates);
      tried.forEach((errors, c) => {
        if (loss(candidates[c].values, errors) >= loss(best.values, best.residuals)) return;
        best = { values: candidates[c].values, residuals: errors, factor: DAMPINGS[c] };
      });
      // Where a step tips a point over an edge, such as into overload, it is tried again without what moves that point.
      const tipped = new Set(
        problem.groups.filter((_, k) => tried.some((errors) => Math.abs(errors[k]) > Math.abs(residuals[k]) + JUMP)),
      );
      const culprits = jacobian.map(
        (column, i) =>
          !held[i] && column.some((slope, k) => tipped.has(problem.groups[k]) && Math.abs(slope) * PROBE > JUMP / 4),
      );
      if (!culprits.includes(true)) break;
      held = held.map((was, i) => was || culprits[i]);
    }
    const gain = loss(values, residuals) - loss(best.values, best.residuals);
    idle = gain > 0.003 * loss(values, residuals) ? 0 : idle + 1;
    damping = Math.max(0.3, damping * best.factor);
    ({ values, residuals } = best);
    problem.accept(values, round, meanSize(residuals));
  }
  return { values, jacobian };
}

/** A Gauss-Newton step for each of the dampings, in the parameters that are not held. */
function dampedSteps(
  jacobian: readonly number[][],
  weights: readonly number[],
  gradient: readonly number[],
  held: readonly boolean[],
  damping: number,
): number[][] {
  const hessian = jacobian.map((a, i) => jacobian.map((b, j) => (held[i] || held[j] ? 0 : dot(a, b, weights))));
  return DAMPINGS.map((factor) => {
    const damped = hessian.map((row, i) => row.with(i, row[i] + PRIOR_WEIGHT + damping * factor));
    const step = solveLinear(
      damped,
      Matrix.columnVector(gradient.map((slope, i) => (held[i] ? 0 : -slope))),
    ).to1DArray();
    const scale = Math.min(1, MAX_STEP / Math.max(...step.map(Math.abs)));
    return step.map((size) => scale * size);
  });
}

export function dot(a: readonly number[], b: readonly number[], weights?: readonly number[]): number {
  return sum(a.map((value, k) => value * b[k] * (weights?.[k] ?? 1)));
}
