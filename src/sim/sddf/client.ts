import { forBytes, type SddfClient, workCycles } from '../config.js';
import { BROADCAST, Drop, Stage } from '../net/flow.js';
import type { Ring } from '../net/ring.js';
import type { Program } from '../sel4/thread.js';
import type { App } from './apps/app.js';
import type { Arp } from './arp.js';
import { Component, type Context } from './component.js';
import type { Port } from './port.js';
import type { Timer } from './timer.js';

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
  private readonly tickChannel = this.channel(TICK);
  private address: number | null = null;
  private ticks = 0;

  constructor(
    context: Context,
    private readonly config: SddfClient,
    private readonly parts: ClientParts,
  ) {
    super(context, config.name, config);
    const { costs } = context;
    const bytes = config.packetBytes;
    const remoteCycles = config.copier.core === config.core ? 0 : forBytes(costs.smpRemoteKibCycles, bytes);
    this.inputCycles = costs.clientRxCycles + remoteCycles + workCycles(costs, config.work, bytes);
    this.buildCycles = forBytes(costs.clientBuildKibCycles, bytes) + workCycles(costs, config.work, bytes);
    const cleanKibCycles = context.upstream ? 0 : costs.cleanKibCycles;
    this.outputCycles = costs.clientTxCycles + forBytes(costs.clientCopyKibCycles + cleanKibCycles, bytes);
    this.tickCycles = context.kernel.cycles(TICK_US);
  }

  protected *run(): Program {
    const { costs, clock, account } = this;
    const { app, port, backlog, heap } = this.parts;
    const { rx, tx } = port;
    for (;;) {
      if (this.takeNotification() & TICK) yield* this.tick();
      if (this.work(costs.clientWakeupCycles)) yield;

      for (;;) {
        if (!backlog.empty && port.canSend) {
          backlog.first.pass(Stage.Backlog, clock.now);
          if (this.work(this.outputCycles + tx.free.missCycles)) yield;
          const packet = backlog.shift();
          const buffer = port.takeTxBuffer();
          buffer.copyFrom(packet);
          port.send(buffer);
          if (packet.owner === HEAP) heap.push(packet);
          else port.free(packet);
        } else if (!rx.used.empty && !backlog.full) {
          const buffer = rx.used.serve();
          const broadcast = buffer.host.flow.client === BROADCAST;
          if (this.work((broadcast ? costs.clientRxCycles : this.inputCycles) + rx.used.missCycles)) yield;
          port.takeReceived();
          account.packets++;
          if (buffer.tampered) buffer.drop(Drop.Overwritten);
          if (buffer.live && !broadcast && app.receive()) {
            buffer.pass(Stage.Service, clock.now);
            backlog.push(buffer);
            if (!port.canSend && this.work(costs.clientBacklogCycles)) yield;
          } else {
            buffer.consume();
            port.free(buffer);
          }
        } else if (app.owed > 0 && !heap.empty && !backlog.full) {
          if (this.work(this.buildCycles + (port.canSend ? 0 : costs.clientBacklogCycles))) yield;
          heap.first.originate(app.destination, clock.now);
          backlog.push(heap.shift());
          app.owed--;
          account.packets++;
        } else break;
      }
      rx.used.wantsSignal = true;
      tx.free.wantsSignal = !backlog.empty;

      if (this.notify(port.rxSignal())) yield;
      const storm = port.stormTarget();
      if (storm === null) yield this.wait(port.txSignal());
      else {
        if (this.notify(port.txSignal())) yield;
        yield this.signal(storm);
      }
    }
  }

  /** lwIP's timeout. The client also looks after its address here. */
  private *tick(): Program {
    const { timer, arp, index } = this.parts;
    const first = this.ticks++ === 0;
    if (arp !== null && (first || (this.address !== null && this.config.address !== 'keep'))) {
      yield* this.call(arp, this.costs.arpCycles);
      if (this.address === null) arp.table.register(index, (this.address = index));
      else if (this.config.address === 'change') {
        // It alternates between the address that the network asks for and one that it does not.
        arp.table.change(index, this.address, ~this.address);
        this.address = ~this.address;
      } else if (arp.table.remove(index, this.address)) this.address = null;
    }
    yield* timer.setTimeout(this, this.tickChannel, this.clock.now + this.tickCycles);
  }

  hasWork(): boolean {
    const { port, backlog } = this.parts;
    const roomInTxU = port.tx.used.maxLength < port.tx.used.capacity;
    return port.rx.used.signalled || (!backlog.empty && port.tx.free.signalled && roomInTxU);
  }
}

/** The `owner` of the buffers that stand for lwIP's heap. */
export const HEAP = -1;
