import type { ClockEvent, Clock } from '../engine/clock.js';
import type { LinuxSettings } from '../config.js';
import type { Platform } from '../platform.js';
import { type LinuxCore } from './scheduler.js';

const TICK_US = 1000;
/** A tick's weight in an average whose half-life is 32 ms. */
const WEIGHT = 1 - 2 ** (-1 / 32);
const HEADROOM = 1.25;
/** Twelve half-lives. */
const SETTLING_US = 400_000;

/** The clock that all cores share. Time is counted in cycles of the lowest. */
export class Governor {
  /** The clock over the lowest. */
  speed: number;
  readonly settlingUs: number = 0;
  private readonly steps: readonly number[];
  private readonly cores: { readonly core: LinuxCore; busyCycles: number; load: number }[] = [];
  private readonly event: ClockEvent;
  private readonly tickCycles: number;

  constructor(
    private readonly clock: Clock,
    { linux, clockMhz }: Platform,
    kind: LinuxSettings['governor'],
  ) {
    this.steps = [1, linux.midClockRatio, linux.topClockRatio];
    this.speed = this.steps[{ schedutil: 0, fixed: 1, performance: 2 }[kind]];
    this.tickCycles = Math.round(TICK_US * clockMhz);
    this.event = clock.event(this);
    if (kind !== 'schedutil') return;
    this.settlingUs = SETTLING_US;
    clock.schedule(this.event, this.tickCycles);
  }

  watch(core: LinuxCore): void {
    this.cores.push({ core, busyCycles: 0, load: 0 });
  }

  /** schedutil takes the lowest clock that leaves the busiest core a fifth of its time. */
  onEvent(): void {
    let busiest = 0;
    for (const each of this.cores) {
      each.core.book();
      const load = (this.speed * (each.core.busyCycles - each.busyCycles)) / this.tickCycles;
      each.busyCycles = each.core.busyCycles;
      each.load += WEIGHT * (load - each.load);
      busiest = Math.max(busiest, each.load);
    }
    this.speed = this.steps.find((step) => step >= HEADROOM * busiest) ?? this.steps[2];
    this.clock.schedule(this.event, this.clock.now + this.tickCycles);
  }
}
