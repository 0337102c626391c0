import type { ClockEvent, Clock, EventHandler } from '../engine/clock.js';
import { earlier, later, ZERO } from '../engine/numbers.js';
import type { Irq } from './irq.js';
import type { Kernel } from './kernel.js';
import { ReadyList } from './ready-list.js';
import { type Channel, State, Syscall, type Thread } from './thread.js';
import { CoreTimeline } from './timeline.js';

/** One core under seL4: fixed priorities, preemptive, with kernel entries that run to their end. */
export class Core implements EventHandler {
  readonly irqs: Irq[] = [];
  readonly timeline: CoreTimeline;
  current: Thread | null = null;
  /** When the running thread must stop: at the next interrupt, or the end of its budget. */
  preemptAt = Infinity;

  private readonly clock: Clock;
  private readonly event: ClockEvent;
  private readonly ready = new ReadyList();
  /** The first of a list of the threads that wait for budget. */
  private throttled: Thread | null = null;
  private interruptAt = Infinity;
  private ipiAt = Infinity;
  private budgetEndsAt = Infinity;
  private activatedAt: number = ZERO;
  /** When the current thread began the work that the event ends; Infinity if it is doing none. */
  private workingSince = Infinity;
  private running = false;
  private ipiTarget: Core | null = null;

  constructor(
    private readonly kernel: Kernel,
    readonly index: number,
  ) {
    this.clock = kernel.clock;
    this.timeline = new CoreTimeline(kernel, index);
    this.event = this.clock.event(this);
  }

  onEvent(): void {
    this.running = true;
    this.run();
    this.running = false;
  }

  /** Notifies a thread from outside any core, as at boot. */
  start(channel: Channel): void {
    this.deliver(channel.thread, channel.bit);
    this.ipiAt = this.clock.now;
    this.replan();
  }

  /** Works out when the next interrupt falls. */
  replan(): void {
    let at = this.ipiAt;
    for (const { dueAt } of this.irqs) at = earlier(at, dueAt);
    for (let thread = this.throttled; thread !== null; thread = thread.nextThrottled)
      at = earlier(at, thread.budget.headStart);
    this.interruptAt = at;
    this.preemptAt = earlier(at, this.budgetEndsAt);
    if (this.running) return;
    const wakeAt = later(at, later(this.clock.now, this.timeline.kernelUntil));
    if (wakeAt < this.event.at) this.clock.schedule(this.event, wakeAt);
  }

  /** A short cut for a system call that wakes nobody. False, with nothing done, if anything could come between. */
  tryInline(thread: Thread, operationCycles: number): boolean {
    const { clock, kernel } = this;
    const cycles = later(1, operationCycles + kernel.entryCycles);
    const end = clock.now + cycles;
    if (end >= clock.horizon || end >= this.preemptAt || kernel.lockFreeAt > clock.now) return false;
    if (this.ready.first !== thread || this.budgetEndsAt - clock.now < thread.budget.minimum) return false;
    this.timeline.enterInline(cycles);
    clock.now = end;
    return true;
  }

  /** The same for a signal to a thread of this core that will not preempt the sender. */
  trySignalInline(thread: Thread, { thread: target, bit }: Channel): boolean {
    const { kernel } = this;
    if (target.core !== this || target.actingAs.priority > thread.priority || kernel.tracer !== null) return false;
    if (target.budget.headStart > this.clock.now || !this.tryInline(thread, kernel.costs.signalCycles)) return false;
    this.deliver(target, bit);
    return true;
  }

  /** Runs this core until another's turn comes. */
  private run(): void {
    const { clock, timeline } = this;
    if (this.current !== null && this.workingSince <= clock.now) {
      this.current.remainingCycles -= clock.now - this.workingSince;
    }
    this.workingSince = Infinity;
    for (;;) {
      if (timeline.kernelUntil > clock.now && !this.advance(timeline.kernelUntil)) return;
      const thread = this.current;
      if (clock.now >= this.preemptAt) this.interrupt();
      else if (thread === null) {
        if (!this.advance(this.preemptAt)) return;
      } else if (thread.remainingCycles > 0) {
        const from = clock.now;
        if (!this.advance(earlier(from + thread.remainingCycles, this.preemptAt))) {
          this.workingSince = from;
          return;
        }
        thread.remainingCycles -= clock.now - from;
      } else if (thread.syscall !== Syscall.None) this.serve(thread);
      else thread.resume();
    }
  }

  private advance(to: number): boolean {
    if (to < this.clock.horizon) {
      this.clock.now = to;
      return true;
    }
    this.clock.schedule(this.event, to);
    return false;
  }

  private serve(thread: Thread): void {
    const { costs } = this.kernel;
    if (!thread.restarted && this.expireIfSpent()) {
      thread.restarted = true;
      this.leave(costs.waitCycles);
      return;
    }
    const { syscall, toSignal, toAcknowledge } = thread;
    thread.syscall = Syscall.None;
    thread.restarted = false;
    let cycles = 0;
    if (toSignal !== null) {
      thread.toSignal = null;
      cycles += costs.signalCycles + this.send(toSignal);
    }
    if (syscall === Syscall.Other) cycles += thread.syscallCycles;
    else if (syscall === Syscall.Call) {
      cycles += costs.callCycles;
      this.ready.remove(thread);
      thread.actingAs = thread.callee;
      this.ready.add(thread, true);
    } else if (syscall === Syscall.Wait) {
      cycles += costs.waitCycles;
      if (toAcknowledge !== null) {
        cycles += costs.signalCycles;
        toAcknowledge.acknowledge();
      }
      if (thread.notification === 0) {
        thread.state = State.Waiting;
        this.ready.remove(thread);
      }
    }
    this.leave(cycles);
  }

  /** Takes one interrupt: a device's, another core's, or the kernel's timer for a budget. */
  private interrupt(): void {
    const { now } = this.clock;
    let cycles = this.kernel.costs.irqCycles;
    this.expireIfSpent();
    if (this.ipiAt <= now) {
      this.ipiAt = Infinity;
      // A lone core gets no IPI. What wakes it here is its boot, or a change from outside.
      if (this.kernel.cores.length > 1) cycles = this.kernel.costs.ipiReceiveCycles;
    } else if (this.interruptAt <= now) {
      for (const irq of this.irqs) {
        if (irq.dueAt > now) continue;
        irq.mask();
        this.deliver(irq.handler, irq.bit);
        break;
      }
    }
    this.releaseThrottled();
    this.replan();
    this.leave(cycles);
  }

  private releaseThrottled(): void {
    let before: Thread | null = null;
    for (let thread = this.throttled; thread !== null; thread = thread.nextThrottled) {
      if (thread.budget.headStart > this.clock.now) before = thread;
      else {
        if (before === null) this.throttled = thread.nextThrottled;
        else before.nextThrottled = thread.nextThrottled;
        this.makeReady(thread);
      }
    }
  }

  /** Signals a thread on any core, and returns what an IPI adds to the entry. */
  private send({ thread, bit }: Channel): number {
    const { core } = thread;
    this.kernel.tracer?.signal(this.index, thread.account.name, this.clock.now);
    if (!core.deliver(thread, bit) || core === this) return 0;
    if (thread.state === State.Ready && core.ready.first !== thread) return 0;
    this.ipiTarget = core;
    return this.kernel.costs.ipiSendCycles;
  }

  /** True if the signal woke the thread. */
  private deliver(thread: Thread, bit: number): boolean {
    thread.notification |= bit;
    if (thread.state !== State.Waiting) return false;
    this.makeReady(thread);
    return true;
  }

  private makeReady(thread: Thread): void {
    if (thread.budget.headStart > this.clock.now) this.throttle(thread);
    else {
      thread.state = State.Ready;
      this.ready.add(thread);
    }
  }

  private throttle(thread: Thread): void {
    const { now } = this.clock;
    const { headStart } = thread.budget;
    thread.state = State.Throttled;
    thread.throttles.add(now, headStart);
    thread.account.throttledCycles += headStart - now;
    thread.nextThrottled = this.throttled;
    this.throttled = thread;
    this.replan();
  }

  /** Every entry begins by checking that the thread has the minimum budget left. */
  private expireIfSpent(): boolean {
    const thread = this.current;
    const { now } = this.clock;
    if (thread === null || this.budgetEndsAt - now >= thread.budget.minimum) return false;
    thread.budget.charge(now - this.activatedAt);
    this.current = null;
    this.budgetEndsAt = Infinity;
    this.ready.remove(thread);
    this.makeReady(thread);
    return true;
  }

  /** Ends an entry whose operation cost `cycles`: picks the next thread, and spends the time. */
  private leave(cycles: number): void {
    const { kernel, timeline, current, ipiTarget } = this;
    const { now } = this.clock;
    const next = this.ready.first;
    if (next !== current) {
      cycles += kernel.costs.switchCycles;
      if (current !== null) current.budget.charge(now - this.activatedAt);
      if (next !== null) next.budget.activate(now);
      this.current = next;
      this.activatedAt = now;
      this.budgetEndsAt = next === null ? Infinity : now + next.budget.headAmount;
    }
    this.preemptAt = earlier(this.interruptAt, this.budgetEndsAt);
    // At least a cycle, so that time passes whatever the costs.
    const lockedCycles = later(1, cycles + kernel.entryCycles);
    timeline.enter(
      lockedCycles,
      next === current ? 0 : kernel.afterSwitchCycles,
      next === null ? kernel.toIdle : next.actingAs.account,
    );
    if (ipiTarget === null) return;
    this.ipiTarget = null;
    ipiTarget.ipiAt = earlier(ipiTarget.ipiAt, kernel.lockFreeAt);
    ipiTarget.replan();
  }
}
