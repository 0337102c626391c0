import type { Platform } from '../platform.js';
import type { ClockEvent, Clock } from '../engine/clock.js';
import { Account } from '../engine/usage.js';
import type { Buffer } from '../net/buffer.js';
import { BROADCAST, Drop, Stage } from '../net/flow.js';
import type { Nic } from '../net/nic.js';
import type { Ring } from '../net/ring.js';
import type { EchoProcess } from './process.js';
import { type LinuxCore, type Steps, LinuxTask } from './scheduler.js';

/**
 * The NIC's interrupt and the poll that follows it, which preempt any process. ksoftirqd takes over after so many
 * packets in one go, or after a whole poll if a real-time task is waiting.
 */
export class Napi extends LinuxTask {
  override readonly yields = true;
  readonly softirq = this.account;
  readonly ksoftirqd = new Account('ksoftirqd', this.core.index);
  readonly processes: EchoProcess[] = [];
  private readonly line: ClockEvent;

  constructor(
    core: LinuxCore,
    private readonly clock: Clock,
    private readonly platform: Platform,
    private readonly nic: Nic,
    private readonly pool: Ring,
  ) {
    super(core, new Account('softirq', core.index));
    this.line = clock.event({
      onEvent: () => {
        this.watchNic();
      },
    });
  }

  /** Takes the NIC's interrupt if it is due, or arranges to look again. It is off while polling. */
  watchNic(): void {
    if (this.runnable) return;
    this.nic.catchUp();
    if (this.nic.nextEventAt() > this.clock.now) this.clock.schedule(this.line, this.nic.nextInterruptAt());
    else {
      this.urgent = this.interrupts = true;
      this.account = this.softirq;
      this.core.wake(this);
    }
  }

  protected *run(): Steps {
    const { nic, pool, clock } = this;
    const { costs, linux } = this.platform;
    for (;;) {
      this.account.kernelEntries++;
      yield costs.linuxIrqCycles;
      for (let inOneGo = 0; ;) {
        let polled = 0;
        nic.takeEvents();
        do {
          for (; polled < linux.pollPackets && nic.hasReceived(); polled++) {
            nic.rxFilled.first.pass(Stage.NicRx, clock.now);
            yield costs.linuxRxCycles;
            this.deliver(nic.rxFilled.shift());
            nic.provide(pool.shift());
            this.account.packets++;
          }
          while (nic.hasSent()) {
            yield costs.linuxTxDoneCycles;
            pool.push(nic.txDone.shift());
          }
        } while (polled < linux.pollPackets && nic.takeEvents() !== 0);
        for (const process of this.processes) process.wakeIfReady();
        if (polled < linux.pollPackets) break;

        inOneGo += polled;
        if (inOneGo < linux.softirqPackets && !this.core.isWanted) continue;
        inOneGo = 0;
        this.urgent = this.interrupts = false;
        this.account = this.ksoftirqd;
        this.account.wakeups++;
        yield 0;
        this.urgent = true;
      }
      this.urgent = false;
      this.clock.schedule(this.line, clock.now);
      yield this.sleep();
    }
  }

  private deliver(buffer: Buffer): void {
    const { client } = buffer.flow;
    if (client === BROADCAST) buffer.consume();
    else if (this.processes[client].socket.full) buffer.drop(Drop.Socket);
    else {
      buffer.pass(Stage.Service, this.clock.now);
      this.processes[client].socket.push(buffer);
      this.processes[client].wakeIfReady();
      return;
    }
    this.pool.push(buffer);
  }
}
