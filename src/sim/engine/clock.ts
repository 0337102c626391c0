import { ZERO } from './numbers.js';

/** Whoever an alarm belongs to. */
export interface Sleeper {
  onAlarm(): void;
}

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

  alarm(sleeper: Sleeper): Alarm {
    const alarm = new Alarm(this, sleeper);
    this.alarms.push(alarm);
    return alarm;
  }

  /** Rings every alarm that is due before `end`, in order, and leaves the clock at `end`. */
  runUntil(end: number): void {
    const { alarms } = this;
    // Arithmetic makes V8 keep these as doubles, where it would otherwise box each time that it compares.
    const limit = end + ZERO;
    for (;;) {
      let first: Alarm | null = null;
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
      if (first === null) break;
      if (firstAt < this.now) throw new Error(`an alarm was set for cycle ${firstAt}, and it is ${this.now}`);
      first.at = Infinity;
      this.now = firstAt;
      this.horizon = secondAt;
      first.sleeper.onAlarm();
    }
    this.now = end;
  }
}

export class Alarm {
  at = Infinity;

  constructor(
    private readonly clock: Clock,
    readonly sleeper: Sleeper,
  ) {}

  /** Replaces any earlier setting; Infinity cancels it. */
  set(at: number): void {
    this.at = at;
    if (at < this.clock.horizon) this.clock.horizon = at;
  }
}
