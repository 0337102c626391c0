import { earlier, ZERO } from '../engine/numbers.js';
import { type Flow, Stage } from './flow.js';

export interface Listener {
  /** A packet has reached the host. */
  hear(host: Host, at: number): void;
}

/** A machine of the test bed: it sends evenly paced packets, and times the replies. */
export class Host {
  /** When it next sends; Infinity if it has nothing to send. */
  sendAt = Infinity;
  gapCycles = Infinity;
  /** Whether what reaches it are replies to its own packets, which have an RTT. */
  timesReplies = false;
  listener: Listener | null = null;
  private interruptAt: number = ZERO;

  constructor(
    readonly flow: Flow,
    private readonly delayCycles: number,
    private readonly moderationCycles: number,
    private readonly wakeCycles: number,
  ) {}

  /** A packet that was sent at `sentAt` has left the board's wire at `leftAt`. */
  receive(sentAt: number, leftAt: number): void {
    // Its NIC moderates interrupts: a packet starts a timer, and all that arrive before it ends come up together.
    // The longer it has been idle, the deeper it sleeps: a governor accepts a wake-up of half the idle time.
    const idle = leftAt - this.interruptAt;
    if (idle > 0) this.interruptAt = leftAt + this.moderationCycles + earlier(this.wakeCycles, idle / 2);
    const seenAt = this.interruptAt + this.delayCycles;
    const { flow } = this;
    flow.delivered++;
    if (this.timesReplies) {
      flow.stageCycles[Stage.Testbed] += seenAt - leftAt;
      flow.rtts.add(seenAt - sentAt);
    }
    this.listener?.hear(this, seenAt);
  }
}
