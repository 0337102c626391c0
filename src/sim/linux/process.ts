import { cyclesOfWork, forBytes, type LinuxClient, type LinuxSettings } from '../config.js';
import { type Costs } from '../platform.js';
import type { Clock } from '../engine/clock.js';
import { Account } from '../engine/usage.js';
import { Stage } from '../net/flow.js';
import type { Nic } from '../net/nic.js';
import type { Ring } from '../net/ring.js';
import { type LinuxCore, type Steps, LinuxTask } from './scheduler.js';

export interface ProcessParts {
  readonly clock: Clock;
  readonly costs: Costs;
  readonly nic: Nic;
  readonly socket: Ring;
  readonly settings: LinuxSettings;
  /** Tells the NIC's interrupt that a frame has been queued. */
  readonly onTransmit: () => void;
}

/** An echo server that makes one blocking receive and one send for each packet, each with a copy. */
export class EchoProcess extends LinuxTask {
  readonly socket: Ring;

  constructor(
    core: LinuxCore,
    private readonly config: LinuxClient,
    private readonly parts: ProcessParts,
  ) {
    super(core, new Account(config.name, core.index));
    this.socket = parts.socket;
    this.realTime = parts.settings.echo === 'real-time';
  }

  private get hasWork(): boolean {
    return !this.socket.empty && !this.parts.nic.txRingFull;
  }

  wakeIfReady(): void {
    if (!this.runnable && this.hasWork) this.core.wake(this);
  }

  protected *run(): Steps {
    const { socket, account, config } = this;
    const { clock, costs, nic, onTransmit } = this.parts;

    // Interrupts go to core 0. Elsewhere, the packet and the socket are in another core's cache.
    const remote = this.core.index !== 0;
    const receiveCycles = costs.linuxReceiveCycles + (remote ? costs.linuxRemoteCycles : 0);

    // The meter runs whenever the core is idle, and leaves the caches cold.
    const coldCycles = this.parts.settings.meter === 'cache-walking' ? costs.linuxResumeCycles : 0;
    const resumeCycles = coldCycles + (remote ? costs.linuxRemoteWakeCycles : 0);
    for (let naps = 0; ;) {
      if (this.core.naps > naps && resumeCycles > 0) yield resumeCycles;
      naps = this.core.naps;
      while (this.hasWork) {
        const packet = socket.first;
        packet.pass(Stage.Socket, clock.now);
        yield receiveCycles + forBytes(costs.copyKibCycles, packet.payloadBytes);
        const userCycles = cyclesOfWork(costs, config, packet.payloadBytes);
        if (userCycles > 0) {
          this.inUserMode = true;
          yield userCycles;
          this.inUserMode = false;
        }
        if (config.replyBytes !== undefined) packet.resize(config.replyBytes);
        yield Math.max(1, costs.linuxSendCycles + forBytes(costs.copyKibCycles, packet.payloadBytes));
        while (nic.txRingFull) yield this.sleep();
        if (nic.transmit(socket.shift())) onTransmit();
        account.kernelEntries += 2;
        account.packets++;
      }
      yield this.sleep();
    }
  }
}
