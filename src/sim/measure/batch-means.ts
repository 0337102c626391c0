// The statistics of a series of batches. They are written out here, as the simulator uses no package.

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

/** How much each value rose from the one before. */
export function steps(values: readonly number[]): number[] {
  return values.slice(1).map((value, i) => value - values[i]);
}

/** The half-width of the 95% interval of the mean of eight batches or more. */
export function halfWidth(batches: readonly number[]): number {
  const middle = mean(batches);
  const deviations = batches.map((value) => value - middle);
  const squares = sum(deviations.map((value) => value ** 2));
  if (squares === 0) return 0;
  // Where adjacent batches are still alike, they are too short, and tell less than their number says.
  const correlation = Math.max(0, sum(deviations.slice(1).map((value, i) => value * deviations[i])) / squares);
  const variance = ((squares / (batches.length - 1)) * (1 + correlation)) / (1 - correlation);
  return studentT(batches.length - 1) * Math.sqrt(variance / batches.length);
}

/** The same for the difference between two values of a series that lie far apart. */
export function halfWidthOfDifference(values: readonly number[]): number {
  const middle = mean(values);
  const variance = sum(values.map((value) => (value - middle) ** 2)) / (values.length - 1);
  return studentT(values.length - 1) * Math.sqrt(2 * variance);
}

/** How far the last third of a series stands above the first, less four standard errors. */
export function significantRise(batches: readonly number[]): number {
  const third = Math.floor(batches.length / 3);
  const rises = steps(batches);
  const slope = mean(rises);
  const scatter = Math.sqrt(mean(rises.map((step) => (step - slope) ** 2)) / 2);
  return mean(batches.slice(-third)) - mean(batches.slice(0, third)) - 4 * scatter * Math.sqrt(2 / third);
}

/** The 97.5% point, by its series in 1/degrees: within 0.2% from seven degrees up. */
function studentT(degrees: number): number {
  return 1.96 + 2.372 / degrees + 2.823 / degrees ** 2;
}
