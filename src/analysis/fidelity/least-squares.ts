import jStat from 'jstat';

/** Residuals are in units of their tolerance, and parameters in units in which a step of 0.05 is small. */
export interface Problem {
  readonly start: readonly number[];
  readonly lower: readonly number[];
  readonly upper: readonly number[];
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
  /** For each parameter, how each residual responds to it. */
  readonly slopes: readonly (readonly number[])[];
}

/** Large enough to see past the simulator's sampling noise. */
const PROBE = 0.1;
const MAX_STEP = 0.6;
/** A pull towards the starting values, which decides only what the data leaves open. */
const PRIOR_WEIGHT = 1;
const DAMPINGS = [0.1, 1, 10];
const PATIENCE = 3;

/**
 * Levenberg-Marquardt within bounds, on a loss that grows with the square of small residuals and about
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
  let slopes: number[][] = [];
  let damping = 30;
  for (let round = 1, idle = 0; round <= rounds && idle < PATIENCE; round++) {
    // Probes go up and down in turn, and each round's slopes are averaged with the last's.
    const probes = values.map((value, i) => {
      const probe = round % 2 === 0 ? -PROBE : PROBE;
      return clamp(value + probe, i) === value + probe ? probe : -probe;
    });
    const probed = await problem.residuals(
      probes.map((probe, i) => ({ values: values.with(i, values[i] + probe), varied: i })),
    );
    slopes = probed.map((errors, i) =>
      errors.map((error, k) => {
        // A jump across a threshold is no slope.
        const slope = Math.max(-6, Math.min(6, error - residuals[k])) / probes[i];
        return round === 1 ? slope : 0.6 * slope + 0.4 * slopes[i][k];
      }),
    );

    const weights = residuals.map((error) => 1 / Math.hypot(1, error));
    const gradient = slopes.map((column, i) => dot(column, residuals, weights) + PRIOR_WEIGHT * (values[i] - start[i]));
    const pinned = values.map((value, i) => value === (gradient[i] > 0 ? lower[i] : upper[i]));
    const curvature = slopes.map((a, i) => slopes.map((b, j) => (pinned[i] || pinned[j] ? 0 : dot(a, b, weights))));
    const candidates = DAMPINGS.map((factor) => {
      const inverse = jStat.inv(curvature.map((row, i) => row.with(i, row[i] + PRIOR_WEIGHT + damping * factor)));
      const step = inverse.map((row) => -dot(row, gradient));
      const scale = Math.min(1, MAX_STEP / Math.max(...step.map((size, i) => (pinned[i] ? 0 : Math.abs(size)))));
      return { values: values.map((value, i) => clamp(value + scale * step[i], i)) };
    });
    const tried = await problem.residuals(candidates);
    const losses = tried.map((errors, i) => loss(candidates[i].values, errors));
    const best = losses.indexOf(Math.min(...losses));
    const gain = loss(values, residuals) - losses[best];
    idle = gain > 0.003 * losses[best] ? 0 : idle + 1;
    damping = Math.max(0.3, damping * (gain > 0 ? DAMPINGS[best] : 10));
    if (gain > 0) [values, residuals] = [candidates[best].values, tried[best]];
    problem.accept(values, round, meanSize(residuals));
  }
  return { values, slopes };
}

export function dot(a: readonly number[], b: readonly number[], weights?: readonly number[]): number {
  return sum(a.map((value, k) => value * b[k] * (weights?.[k] ?? 1)));
}

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
