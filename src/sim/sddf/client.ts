import { forBytes, type SddfClient, workCycles } from '../config.js';
import { BROADCAST, Drop, Stage } from '../net/flow.js';
import type { Ring } from '../net/ring.js';
import type { App } from './apps/app.js';
import type { Arp } from './arp.js';
import { Component, type Context } from './component.js';
import type { Port } from './port.js';
import type { Timeout, Timer } from './timer.js';

/** The notification bit of the client's periodic timeout. The first comes at boot. */
export const TICK = 2;
const TICK_US = 100_000;

export interface ClientParts {
  readonly index: number;
  readonly app: App;
  readonly port: Port;
  /** Packets that wait for a Tx buffer or room in TxU. An echo keeps its Rx buffer meanwhile (§5.3). */
  readonly backlog: Ring;
  /** lwIP's heap, as the packets that it can still hold. */
  readonly heap: Ring;
  readonly timer: Timer;
  readonly arp: Arp | null;
}

/** An application on lwIP. */
export class Client extends Component {
  private readonly inputCycles: number;
  private readonly buildCycles: number;
  private readonly outputCycles: number;
  private readonly tickCycles: number;
  private readonly timeout: Timeout;

  private address = 0;
  private registered = false;
  private addressDue = true;

  constructor(
    context: Context,
    private readonly config: SddfClient,
    private readonly parts: ClientParts,
  ) {
    super(context, config.name, config, context.costs.clientWakeupCycles);
    const { costs } = context;
    const bytes = config.packetBytes;
    const remoteCycles = config.copier.core === config.core ? 0 : forBytes(costs.smpRemoteKibCycles, bytes);
    this.inputCycles = costs.clientRxCycles + remoteCycles + workCycles(costs, config.work, bytes);
    this.buildCycles = forBytes(costs.clientBuildKibCycles, bytes) + workCycles(costs, config.work, bytes);
    const cleanKibCycles = context.upstream ? 0 : costs.cleanKibCycles;
    this.outputCycles = costs.clientTxCycles + forBytes(costs.clientCopyKibCycles + cleanKibCycles, bytes);
    this.tickCycles = context.kernel.cycles(TICK_US);
    this.timeout = parts.timer.connect(this.channel(TICK));
  }

  onWakeup(): boolean {
    const { thread } = this;
    if (thread.atStep(1) && !(this.tick() && this.process())) return false;
    return thread.atStep(2) && this.sleep();
  }

  /** The backlog goes first, so that packets leave in order. */
  private process(): boolean {
    const { app, port, backlog, heap } = this.parts;
    for (;;) {
      if (!backlog.empty && port.canSend) {
        if (!this.output()) return false;
      } else if (!port.rx.used.empty && !backlog.full) {
        if (!this.input()) return false;
      } else if (app.owed > 0 && !heap.empty && !backlog.full) {
        if (!this.build()) return false;
      } else break;
    }
    port.rx.used.wantsSignal = true;
    port.tx.free.wantsSignal = !backlog.empty;
    return true;
  }

  private input(): boolean {
    const { thread } = this;
    const { app, port, backlog } = this.parts;
    const buffer = port.rx.used.serve();
    const broadcast = buffer.flow.client === BROADCAST;
    const cycles = broadcast ? this.costs.clientRxCycles : this.inputCycles + this.backlogCycles();
    if (!thread.work(cycles + port.rx.used.missCycles)) return false;
    port.takeReceived();
    thread.account.packets++;
    if (buffer.tampered) buffer.drop(Drop.Overwritten);
    if (buffer.live && !broadcast && app.receive()) {
      buffer.pass(Stage.Service, thread.clock.now);
      backlog.push(buffer);
    } else {
      buffer.consume();
      port.free(buffer);
    }
    return true;
  }

  private build(): boolean {
    const { thread } = this;
    const { app, backlog, heap } = this.parts;
    if (!thread.work(this.buildCycles + this.backlogCycles())) return false;
    heap.first.originate(app.destination, thread.clock.now);
    backlog.push(heap.shift());
    app.owed--;
    thread.account.packets++;
    return true;
  }

  private output(): boolean {
    const { thread } = this;
    const { port, backlog, heap } = this.parts;
    backlog.first.pass(Stage.Backlog, thread.clock.now);
    if (!thread.work(this.outputCycles + port.tx.free.missCycles)) return false;
    const packet = backlog.shift();
    const buffer = port.takeTxBuffer();
    buffer.copyFrom(packet);
    port.send(buffer);
    if (packet.owner === HEAP) heap.push(packet);
    else port.free(packet);
    return true;
  }

  private backlogCycles(): number {
    return this.parts.port.canSend ? 0 : this.costs.clientBacklogCycles;
  }

  /** It signals only now that its whole batch is done. */
  private sleep(): boolean {
    const { thread } = this;
    const { port } = this.parts;
    if (!thread.signal(port.rxSignal())) return false;
    const storm = port.stormTarget();
    if (storm === null) return thread.wait(port.txSignal());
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

/** The `owner` of the buffers that stand for lwIP's heap. */
export const HEAP = -1;
