import { forBytes, type SddfClient } from '../config.js';
import type { Ring } from '../net/ring.js';
import type { Irq } from '../sel4/irq.js';
import type { Arp } from './arp.js';
import { Component, type Context } from './component.js';
import { portFor } from './faults.js';
import type { Port } from './port.js';
import type { Timeout, Timer } from './timer.js';

/** The notification bit of the client's periodic timeout. The first comes at boot. */
export const TICK = 2;
const TICK_US = 100_000;

export interface ClientParts {
  readonly index: number;
  readonly port: Port;
  readonly timer: Timer;
  readonly arp: Arp | null;
  readonly softwareChecksums: boolean;
  /** Whether what its copier wrote has left the core's cache by the time that it runs. */
  readonly findsDataCold: boolean;
  /** Whether its packets were last copied on another core. */
  readonly readsRemoteData: boolean;
}

/** An application on lwIP, whatever its transport: its timeout, its address, and how it goes to sleep. */
export abstract class Client extends Component {
  /** An event can give it another, with or without a fault. */
  port: Port;
  /** For a restart: the rings in which it keeps packets, and the free part of its heap. */
  readonly backlogs: Ring[] = [];
  readonly heaps: Ring[] = [];
  protected down = false;
  /** When it was last restarted. What was sent before is lost. */
  protected startedAt = -Infinity;
  /** For each KiB: the cache misses on received data that the copier left in another core's cache. */
  protected readonly remoteKibCycles: number;
  /** An interrupt of its own that it is handling. */
  protected toAcknowledge: Irq | null = null;

  /** For each KiB sent, besides the copy: cleaning the cache and the checksum, where those fall to the client. */
  private readonly finishKibCycles: number;
  private readonly tickCycles: number;
  private readonly timeout: Timeout;
  private address = 0;
  private registered = false;
  private addressDue = true;

  constructor(
    context: Context,
    protected readonly config: SddfClient,
    protected readonly parts: ClientParts,
    tickUs = TICK_US,
  ) {
    super(context, config.name, config, context.costs.clientWakeupCycles);
    const { costs, protocol } = context;
    this.port = parts.port;
    this.remoteKibCycles = parts.readsRemoteData ? costs.smpRemoteKibCycles : 0;

    this.finishKibCycles =
      (protocol.cleanedBy === 'client' ? costs.cleanKibCycles : 0) +
      (parts.softwareChecksums ? costs.checksumKibCycles : 0);
    this.tickCycles = context.kernel.cycles(tickUs);
    this.timeout = parts.timer.connect(this.channel(TICK));
  }

  onWakeup(): boolean {
    const { thread } = this;
    if (thread.atStep(1) && !(this.tick() && (this.down || this.process()))) return false;
    return thread.atStep(2) && this.sleep();
  }

  /** It drops what it is doing, and touches no queue until it starts again. */
  stop(): void {
    this.down = true;
    this.port = portFor(null, this.port);
    this.thread.abandonWork();
  }

  start(): void {
    this.down = false;
    this.startedAt = this.thread.clock.now;
  }

  followLoad(): void {
    // Only a client that makes its own load needs to know that it has changed.
  }

  /** Handles all that is waiting. */
  protected abstract process(): boolean;

  protected onTick(): void {
    // Only TCP has timers that matter here.
  }

  /** lwIP's output of a packet, with its copy into a Tx buffer. */
  protected cyclesToSend(bytes: number): number {
    return this.costs.clientTxCycles + forBytes(this.costs.clientCopyKibCycles + this.finishKibCycles, bytes);
  }

  /** A protected call to the timer driver. */
  protected callTimer(moreCycles = 0): boolean {
    return this.thread.call(this.parts.timer.thread, this.costs.timerCycles + moreCycles);
  }

  /** It signals only now that its whole batch is done. */
  private sleep(): boolean {
    const { thread, port } = this;
    if (!thread.signal(port.rxSignal())) return false;
    const storm = port.stormTarget();
    if (storm === null) {
      const { toAcknowledge } = this;
      this.toAcknowledge = null;
      return thread.wait(port.txSignal(), toAcknowledge);
    }
    if (!thread.signal(port.txSignal())) return false;
    thread.signal(storm);
    return true;
  }

  /** lwIP's timeout. The client also looks after its address here. */
  private tick(): boolean {
    const { thread } = this;
    if ((thread.badge & TICK) === 0) return true;
    if (this.addressDue && !this.updateAddress()) return false;
    if (!this.parts.timer.set(this.timeout, thread.clock.now + this.tickCycles)) return false;
    thread.badge &= ~TICK;
    this.addressDue = this.registered && this.config.address !== 'keep';
    this.onTick();
    return true;
  }

  private updateAddress(): boolean {
    const { arp, index } = this.parts;
    if (arp !== null) {
      if (!this.thread.call(arp.thread, this.costs.arpCycles)) return false;
      if (!this.registered) {
        arp.table.register(index, (this.address = index));
        this.registered = true;
      } else if (this.config.address === 'change') {
        // It alternates between the address that the network asks for and one that it does not.
        arp.table.change(index, this.address, ~this.address);
        this.address = ~this.address;
      } else if (arp.table.remove(index, this.address)) this.registered = false;
    }
    this.addressDue = false;
    return true;
  }
}
