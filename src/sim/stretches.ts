/** A computation that pauses after each stretch of simulated time, so that its caller can attend to other things. */
export type Stretches<Result> = Generator<undefined, Result, undefined>;

export function toEnd<Result>(stretches: Stretches<Result>): Result {
  for (;;) {
    const next = stretches.next();
    if (next.done === true) return next.value;
  }
}
