import { expect, test } from 'vitest';
import { Clock } from '../../dist/sim/engine/clock.js';
import { Irq } from '../../dist/sim/sel4/irq.js';
import { Kernel } from '../../dist/sim/sel4/kernel.js';
import { Thread } from '../../dist/sim/sel4/thread.js';

const COSTS = {
  signalCycles: 10,
  waitCycles: 5,
  switchCycles: 2,
  irqCycles: 20,
  callCycles: 7,
  smpEntryCycles: 100,
  smpSwitchCycles: 0,
  ipiSendCycles: 3,
  ipiReceiveCycles: 8,
};

/** A kernel at 1 MHz, whose threads run scripts: a number is work, and the time at which it ends is logged. */
function machine(smp = false) {
  const clock = new Clock();
  const kernel = new Kernel(clock, COSTS, smp, 1);
  const log = [];
  const thread = (name, scheduling, ...script) => {
    const steps = script.map((step) => {
      if (typeof step === 'function') return () => step(self);
      return () => self.work(step) && log.push(`${name}@${clock.now}`) > 0;
    });
    const self = new Thread(kernel, name, { core: 0, budgetUs: 1e6, periodUs: 1e6, ...scheduling }, 0, {
      onWakeup: () => steps.every((step, i) => !self.atStep(i + 1) || step()) && self.wait(self.deferred ?? null),
    });
    return self;
  };
  const signal = (target, bit = 1) => {
    let sent = false;
    return (self) => {
      sent = !sent;
      return self.signal(sent ? { thread: target, bit } : null);
    };
  };
  const run = (...threads) => {
    for (const each of threads) each.core.start({ thread: each, bit: 1 });
    clock.runUntil(1e5);
    for (const core of kernel.cores) core.timeline.book();
    return log;
  };
  return { thread, signal, run };
}

// A start on one core costs an interrupt and a switch: 22 cycles.
test('signalling a higher priority switches to it at once', () => {
  const { thread, signal, run } = machine();
  const high = thread('high', { priority: 2 }, 30);
  expect(run(thread('low', { priority: 1 }, 100, signal(high), 50))).toEqual(['low@122', 'high@164', 'low@221']);
});

test('signals to a thread that has not run yet merge into one wake-up', () => {
  const { thread, signal, run } = machine();
  const low = thread('low', { priority: 1 }, 30);
  expect(run(thread('high', { priority: 2 }, signal(low, 1), signal(low, 4)))).toEqual(['low@79']);
  expect(low.account.wakeups).toBe(1);
  expect(low.badge).toBe(5);
});

test('a deferred signal shares its entry with the wait', () => {
  const { thread, run } = machine();
  const high = thread('high', { priority: 2 }, 30);
  const low = thread('low', { priority: 1 }, 100);
  low.deferred = { thread: high, bit: 1 };
  expect(run(low)).toEqual(['low@122', 'high@169']);
  expect(low.account.kernelEntries).toBe(1);
});

test('equal priorities take turns of their timeslice', () => {
  const { thread, run } = machine();
  const slice = { priority: 1, budgetUs: 200, periodUs: 200 };
  // a does 178 of its 250 by 200; b follows the timer's 22, and a comes back after b's wait.
  expect(run(thread('a', slice, 250), thread('b', slice, 100))).toEqual(['b@322', 'a@401']);
});

test('a thread that has spent its budget lets a lower priority run until the refill', () => {
  const { thread, run } = machine();
  expect(
    run(thread('driver', { priority: 2, budgetUs: 100, periodUs: 400 }, 120), thread('low', { priority: 1 }, 50)),
  ).toEqual(['low@172', 'driver@464']);
});

test('an interrupt preempts work, and stays masked until it is acknowledged', () => {
  const { thread, run } = machine();
  new Irq(thread('handler', { priority: 2 }, 30), 1, { nextInterruptAt: () => 50 }).update();
  expect(run(thread('low', { priority: 1 }, 100))).toEqual(['handler@102', 'low@181']);
});

test("a protected call runs on the caller's time and the server's account", () => {
  const { thread, run } = machine();
  const server = thread('server', { priority: 9 });
  expect(run(thread('caller', { priority: 1 }, (self) => self.call(server, 40), 1))).toEqual(['caller@77']);
  expect(server.account.userCycles).toBe(40);
});

test('under SMP, entries queue for the one lock, and another core is woken by an IPI', () => {
  const { thread, signal, run } = machine(true);
  const remote = thread('remote', { priority: 1, core: 1 }, 30);
  const local = thread('local', { priority: 1 }, signal(remote), 10);
  // The signal's entry ends at 223. The IPI's holds the lock until 333, so the wait at 233 spins for 100.
  expect(run(local)).toEqual(['local@233', 'remote@363']);
  expect(local.core.timeline.usage.lockWait).toBe(100);
});
