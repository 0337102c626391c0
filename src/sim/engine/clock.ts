import { earlier, ZERO } from './numbers.js';

/** What is called when an event's time comes. */
export interface EventHandler {
  onEvent(): void;
}

/**
 * The event queue of the discrete-event simulation, and its time in cycles.
 *
 * A simulation has about one event per core, so a sorted list beats a heap. Of two events set for the
 * same time, the one created first is handled first.
 */
export class Clock {
  now: number = ZERO;
  /** Nothing else happens before this time, so whoever is running may move `now` up to it unaided. */
  horizon: number = ZERO;
  /** The first of the events that are set. */
  private soonest: ClockEvent | null = null;
  private events = 0;

  event(handler: EventHandler): ClockEvent {
    return new ClockEvent(handler, this.events++);
  }

  /** Replaces any earlier setting; Infinity cancels it. */
  schedule(event: ClockEvent, at: number): void {
    if (event.at < Infinity) this.remove(event);
    event.at = at;
    if (at < Infinity) this.insert(event);
    if (at < this.horizon) this.horizon = at;
  }

  /** Handles every event that is due before `end`, in order, and leaves the clock at `end`. */
  runUntil(end: number): void {
    for (let event = this.soonest; event !== null && event.at < end; event = this.soonest) {
      const { at, next } = event;
      if (at < this.now) throw new Error(`an event was set for cycle ${at}, and it is ${this.now}`);
      this.soonest = next;
      event.at = Infinity;
      this.now = at;
      this.horizon = next === null ? end : earlier(next.at, end);
      event.handler.onEvent();
    }
    this.now = end;
  }

  private insert(event: ClockEvent): void {
    const { at, rank } = event;
    let before: ClockEvent | null = null;
    let after = this.soonest;
    while (after !== null && (after.at < at || (after.at === at && after.rank < rank))) {
      before = after;
      after = after.next;
    }
    event.next = after;
    if (before === null) this.soonest = event;
    else before.next = event;
  }

  private remove(event: ClockEvent): void {
    if (this.soonest === event) this.soonest = event.next;
    for (let each = this.soonest; each !== null; each = each.next) if (each.next === event) each.next = event.next;
  }
}

/** Only its clock may change it. */
export class ClockEvent {
  /** Infinity while it is not set. */
  at = Infinity;
  next: ClockEvent | null = null;

  constructor(
    readonly handler: EventHandler,
    readonly rank: number,
  ) {}
}
