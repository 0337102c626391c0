import type { SddfClient } from '../config.js';
import { Irq } from '../sel4/irq.js';
import type { Sender } from './apps/sender.js';
import type { ClientParts } from './client.js';
import type { Context } from './component.js';
import { UdpClient, type UdpParts } from './udp-client.js';

/** The notification bit of the interrupt that paces it. */
const DUE = 4;
/** A packet that it is this late for is lost, so that a load which it cannot make shows as loss. */
const MAX_LATENESS_US = 10_000;

/** A client that sends its load to another client. */
export class SendingClient extends UdpClient {
  private readonly irq: Irq;
  private readonly sender: Sender;
  private readonly maxLatenessCycles: number;

  constructor(context: Context, config: SddfClient, parts: ClientParts, udp: UdpParts & { readonly app: Sender }) {
    super(context, config, parts, udp);
    this.sender = udp.app;
    this.maxLatenessCycles = context.kernel.cycles(MAX_LATENESS_US);
    this.irq = new Irq(this.thread, DUE, udp.app);
    this.irq.update();
  }

  override followLoad(): void {
    this.irq.update();
  }

  override onWakeup(): boolean {
    const { thread } = this;
    const { now } = thread.clock;
    if (thread.badge & DUE) {
      thread.badge &= ~DUE;
      this.sender.wake(now, this.down ? now + 1 : now - this.maxLatenessCycles);
      this.toAcknowledge = this.irq;
    }
    return super.onWakeup();
  }
}
