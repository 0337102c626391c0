import { cyclesOfWork, forBytes, type SddfClient, type TcpSettings } from '../config.js';
import { Drop, Stage } from '../net/flow.js';
import type { Host } from '../net/host.js';
import { EchoSocket } from '../tcp/echo-socket.js';
import { TcpGenerator } from '../tcp/generator.js';
import { ReplySocket } from '../tcp/reply-socket.js';
import { frameBytesOf } from '../tcp/segment.js';
import type { Socket } from '../tcp/socket.js';
import { Client, type ClientParts } from './client.js';
import type { Context } from './component.js';

/** lwIP's TCP timer, which is its next timeout whenever a connection is open. */
const TCP_TIMER_US = 250_000;
/** One to run the timeouts that are due, and one to set the next. */
const CALLS_PER_BATCH = 2;

/** A TCP server: for each segment that comes in, the socket's callbacks, and then one output pass. */
export class TcpClient extends Client {
  readonly sockets: readonly Socket[];
  /** The sockets whose output pass is due, by index. */
  private readonly toFlush: number[] = [];
  private stamped = false;
  private callsOwed = 0;
  private calling = false;

  constructor(
    context: Context,
    config: SddfClient,
    parts: ClientParts,
    private readonly tcp: TcpSettings,
    private readonly peers: readonly Host[],
  ) {
    super(context, config, parts, tcp.timer === 'when-due' ? TCP_TIMER_US : undefined);
    const cycles = (us: number): number => context.kernel.cycles(us);
    const { replyBytes } = config;
    this.sockets = peers.map((peer) =>
      replyBytes !== undefined && peer instanceof TcpGenerator
        ? new ReplySocket(tcp, cycles, peer, replyBytes)
        : new EchoSocket(tcp, cycles),
    );
  }

  protected process(): boolean {
    const { port, toFlush } = this;
    for (;;) {
      if (toFlush.length > 0) {
        if (!this.flush(toFlush[toFlush.length - 1])) return false;
      } else if (this.callsOwed > 0 && (this.calling || port.rx.used.empty)) {
        if (!this.runTimeouts()) return false;
      } else if (!port.rx.used.empty) {
        if (!this.input()) return false;
      } else break;
    }
    port.rx.used.wantsSignal = true;
    return true;
  }

  protected override onTick(): void {
    this.sockets.forEach((socket, i) => {
      socket.onTimer(this.thread.clock.now);
      this.toFlush.push(i);
    });
  }

  private input(): boolean {
    const { thread, port, costs } = this;
    const buffer = port.rx.used.serve();
    const { segment } = buffer;
    const cycles =
      costs.clientRxCycles + (segment === null ? 0 : costs.tcpInputCycles + this.dataCycles(segment.length));
    if (!thread.work(cycles + port.rx.used.missCycles)) return false;
    port.takeReceived();
    thread.account.packets++;
    if (buffer.tampered) buffer.drop(Drop.Overwritten);
    if (segment !== null && buffer.live) {
      buffer.pass(Stage.Service, thread.clock.now);
      const index = this.peers.indexOf(buffer.host);
      if (!this.sockets[index].receive(segment, thread.clock.now)) buffer.drop(Drop.Socket);
      this.toFlush.push(index);
    }
    buffer.consume();
    port.free(buffer);
    if (this.tcp.timer === 'when-due') this.callsOwed = CALLS_PER_BATCH;
    return true;
  }

  /** The receive callback: a copy into the connection's ring, the application's work, and queueing the echo. */
  private dataCycles(bytes: number): number {
    if (bytes === 0) return 0;
    const { costs, config } = this;
    const work =
      (cyclesOfWork(costs, config, config.packetBytes, this.parts.findsDataCold) * bytes) / config.packetBytes;
    return costs.tcpDataCycles + forBytes(costs.clientCopyKibCycles + this.remoteKibCycles, bytes) + Math.round(work);
  }

  /** What finds no Tx buffer stays queued until the socket's next pass. */
  private flush(index: number): boolean {
    const { thread, port, costs } = this;
    const socket = this.sockets[index];
    for (let bytes = socket.nextBytes(); bytes !== null && port.canSend; bytes = socket.nextBytes()) {
      if (this.tcp.clock === 'timer' && !this.stamped && !this.callTimer()) return false;
      this.stamped = true;
      const built = this.config.replyBytes === undefined ? 0 : forBytes(costs.clientBuildKibCycles, bytes);
      const cycles = costs.tcpOutputCycles + built + this.cyclesToSend(bytes);
      if (!thread.work(cycles + port.tx.free.missCycles)) return false;
      this.stamped = false;
      const buffer = port.takeTxBuffer();
      buffer.originate(this.peers[index], thread.clock.now);
      buffer.segment = socket.send(thread.clock.now);
      buffer.frameBytes = frameBytesOf(buffer.segment);
      port.send(buffer);
    }
    this.toFlush.pop();
    return socket.nextBytes() === null || thread.signal(port.txSignal());
  }

  private runTimeouts(): boolean {
    const sets = this.callsOwed === 1;
    this.calling = !this.callTimer(sets ? this.costs.timeoutCycles : 0);
    if (!this.calling) this.callsOwed--;
    return !this.calling;
  }
}
