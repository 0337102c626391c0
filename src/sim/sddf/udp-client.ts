import { cyclesOfWork, forBytes, type SddfClient } from '../config.js';
import type { Buffer } from '../net/buffer.js';
import { BROADCAST, Drop, Stage } from '../net/flow.js';
import type { Ring } from '../net/ring.js';
import type { App } from './apps/app.js';
import { APPS } from './apps/index.js';
import { Client, type ClientParts } from './client.js';
import type { Context } from './component.js';

export interface UdpParts {
  readonly app: App;
  /** Packets on their way to a Tx buffer. An echo keeps its Rx buffer meanwhile. */
  readonly backlog: Ring;
  /** lwIP's heap, as the packets that it can still hold. */
  readonly heap: Ring;
}

/** A client whose application takes and sends datagrams. */
export class UdpClient extends Client {
  /** What a packet of `pricedBytes` costs. Most clients see only one size. */
  private pricedBytes = -1;
  private inputCycles = 0;
  private buildCycles = 0;
  private outputCycles = 0;
  private readonly dropsReplies: boolean;
  private readonly app: App;
  private readonly backlog: Ring;
  private readonly heap: Ring;

  constructor(context: Context, config: SddfClient, parts: ClientParts, { app, backlog, heap }: UdpParts) {
    super(context, config, parts);
    this.app = app;
    this.backlog = backlog;
    this.heap = heap;
    this.backlogs.push(backlog);
    this.heaps.push(heap);
    this.dropsReplies = APPS[config.app].answers && context.protocol.withoutTxBuffer === 'drop';
  }

  /** The backlog goes first, so that packets leave in order. */
  protected process(): boolean {
    const { app, port, backlog, heap } = this;
    for (;;) {
      if (!backlog.empty && port.canSend) {
        if (!this.output()) return false;
      } else if (!backlog.empty && this.dropsReplies) {
        if (!this.discard()) return false;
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

  private price(bytes: number): void {
    const { costs, config } = this;
    const { replyBytes } = config;
    const workCycles = cyclesOfWork(costs, config, bytes, this.parts.findsDataCold);
    const replyCycles = forBytes(costs.clientBuildKibCycles, replyBytes ?? 0);
    this.pricedBytes = bytes;
    this.inputCycles = costs.clientRxCycles + forBytes(this.remoteKibCycles, bytes) + workCycles + replyCycles;
    this.buildCycles = forBytes(costs.clientBuildKibCycles, bytes) + workCycles;
    this.outputCycles = this.cyclesToSend(replyBytes ?? bytes);
  }

  private input(): boolean {
    const { thread, app, port, backlog } = this;
    const buffer = port.rx.used.serve();
    const broadcast = buffer.flow.client === BROADCAST;
    if (!broadcast && buffer.payloadBytes !== this.pricedBytes) this.price(buffer.payloadBytes);
    const cycles = broadcast ? this.costs.clientRxCycles : this.inputCycles + this.backlogCycles();
    if (!thread.work(cycles + port.rx.used.missCycles)) return false;
    port.takeReceived();
    thread.account.packets++;
    if (buffer.tampered) buffer.drop(Drop.Overwritten);
    if (buffer.sentAt < this.startedAt) buffer.drop(Drop.Restart);
    if (buffer.live && !broadcast && app.receive(buffer, thread.clock.now)) {
      buffer.pass(Stage.Service, thread.clock.now);
      backlog.push(buffer);
    } else {
      buffer.consume();
      port.free(buffer);
    }
    return true;
  }

  private build(): boolean {
    const { thread, app, backlog, heap } = this;
    if (app.destination.payloadBytes !== this.pricedBytes) this.price(app.destination.payloadBytes);
    if (!thread.work(this.buildCycles + this.backlogCycles())) return false;
    heap.first.originate(app.destination, thread.clock.now);
    backlog.push(heap.shift());
    app.sent();
    thread.account.packets++;
    return true;
  }

  private output(): boolean {
    const { thread, port, backlog } = this;
    backlog.first.pass(Stage.Backlog, thread.clock.now);
    if (backlog.first.payloadBytes !== this.pricedBytes) this.price(backlog.first.payloadBytes);
    if (!thread.work(this.outputCycles + port.tx.free.missCycles)) return false;
    const packet = backlog.shift();
    const buffer = port.takeTxBuffer();
    buffer.copyFrom(packet);
    if (this.config.replyBytes !== undefined) buffer.resize(this.config.replyBytes);
    port.send(buffer);
    this.release(packet);
    return true;
  }

  /** lwIP has built the reply by the time that it finds no buffer. The Tx side is then told at once of what it has. */
  private discard(): boolean {
    const { thread, port, backlog } = this;
    if (!thread.work(this.costs.clientTxCycles)) return false;
    const packet = backlog.shift();
    packet.drop(Drop.TxFree);
    this.release(packet);
    return thread.signal(port.txSignal());
  }

  private release(packet: Buffer): void {
    if (packet.onHeap) this.heap.push(packet);
    else this.port.free(packet);
  }

  private backlogCycles(): number {
    return this.port.canSend || this.dropsReplies ? 0 : this.costs.clientBacklogCycles;
  }
}
