/**
 * Zero, as V8 stores a double. A field that starts as a small integer and later outgrows one throws
 * away all the optimised code that touches it, so every time and sum of cycles starts from this.
 */
export const ZERO = -0;

/** `Math.min` and `Math.max` for hot paths, without their care for NaN and -0. */
export const earlier = (a: number, b: number): number => (a < b ? a : b);
export const later = (a: number, b: number): number => (a > b ? a : b);

/**
 * Simulated time, in cycles, and the alarms that advance it.
 *
 * A simulation has about one alarm per core, so a scan beats a heap. Of two alarms set for the same
 * time, the one created first rings first.
 */
export class Clock {
  now: number = ZERO;
  /** Nothing else happens before this time, so whoever is running may move `now` up to it unaided. */
  horizon: number = ZERO;
  private readonly alarms: Alarm[] = [];

  alarm(ring: () => void): Alarm {
    const alarm = new Alarm(this, ring);
    this.alarms.push(alarm);
    return alarm;
  }

  /** Rings every alarm that is due before `end`, in order, and leaves the clock at `end`. */
  runUntil(end: number): void {
    const { alarms } = this;
    // Arithmetic makes V8 keep these as doubles, where it would otherwise box each time that it compares.
    const limit = end + ZERO;
    for (;;) {
      let first: Alarm | undefined;
      let firstAt = limit;
      let secondAt = limit;
      for (let i = 0; i < alarms.length; i++) {
        const { at } = alarms[i];
        if (at < firstAt) {
          secondAt = firstAt;
          firstAt = at;
          first = alarms[i];
        } else if (at < secondAt) secondAt = at;
      }
      if (first === undefined) break;
      if (firstAt < this.now) throw new Error(`an alarm was set for cycle ${firstAt}, and it is ${this.now}`);
      first.at = Infinity;
      this.now = firstAt;
      this.horizon = secondAt;
      first.ring();
    }
    this.now = end;
  }
}

export class Alarm {
  at = Infinity;

  constructor(
    private readonly clock: Clock,
    readonly ring: () => void,
  ) {}

  /** Replaces any earlier setting; Infinity cancels it. */
  set(at: number): void {
    this.at = at;
    if (at < this.clock.horizon) this.clock.horizon = at;
  }
}
