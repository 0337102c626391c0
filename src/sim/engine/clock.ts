import { earlier, ZERO } from './numbers.js';

/** Whoever an alarm belongs to. */
export interface Sleeper {
  onAlarm(): void;
}

/**
 * Simulated time, in cycles, and the alarms that advance it.
 *
 * A simulation has about one alarm per core, so a sorted list beats a heap. Of two alarms set for the
 * same time, the one created first rings first.
 */
export class Clock {
  now: number = ZERO;
  /** Nothing else happens before this time, so whoever is running may move `now` up to it unaided. */
  horizon: number = ZERO;
  /** The first of the alarms that are set. */
  private soonest: Alarm | null = null;
  private alarms = 0;

  alarm(sleeper: Sleeper): Alarm {
    return new Alarm(sleeper, this.alarms++);
  }

  /** Replaces any earlier setting; Infinity cancels it. */
  set(alarm: Alarm, at: number): void {
    if (alarm.at < Infinity) this.remove(alarm);
    alarm.at = at;
    if (at < Infinity) this.insert(alarm);
    if (at < this.horizon) this.horizon = at;
  }

  /** Rings every alarm that is due before `end`, in order, and leaves the clock at `end`. */
  runUntil(end: number): void {
    for (let alarm = this.soonest; alarm !== null && alarm.at < end; alarm = this.soonest) {
      const { at, next } = alarm;
      if (at < this.now) throw new Error(`an alarm was set for cycle ${at}, and it is ${this.now}`);
      this.soonest = next;
      alarm.at = Infinity;
      this.now = at;
      this.horizon = next === null ? end : earlier(next.at, end);
      alarm.sleeper.onAlarm();
    }
    this.now = end;
  }

  private insert(alarm: Alarm): void {
    const { at, rank } = alarm;
    let before: Alarm | null = null;
    let after = this.soonest;
    while (after !== null && (after.at < at || (after.at === at && after.rank < rank))) {
      before = after;
      after = after.next;
    }
    alarm.next = after;
    if (before === null) this.soonest = alarm;
    else before.next = alarm;
  }

  private remove(alarm: Alarm): void {
    if (this.soonest === alarm) this.soonest = alarm.next;
    for (let each = this.soonest; each !== null; each = each.next) if (each.next === alarm) each.next = alarm.next;
  }
}

/** Only its clock may change it. */
export class Alarm {
  /** Infinity while it is not set. */
  at = Infinity;
  next: Alarm | null = null;

  constructor(
    readonly sleeper: Sleeper,
    readonly rank: number,
  ) {}
}
