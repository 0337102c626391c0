import type { Thread } from './thread.js';

export interface Device {
  nextInterruptAt(): number;
}

/** An interrupt line. Its device says when it will next assert it, so no event is needed until then. */
export class Irq {
  /** Infinity while the line is masked or nothing is coming. */
  dueAt = Infinity;
  private masked = false;

  constructor(
    readonly handler: Thread,
    readonly bit: number,
    private readonly device: Device,
  ) {
    handler.core.irqs.push(this);
  }

  /** Call whenever the device's next interrupt may have moved. */
  update(): void {
    if (this.masked) return;
    const at = this.device.nextInterruptAt();
    if (at === this.dueAt) return;
    this.dueAt = at;
    this.handler.core.replan();
  }

  /** The line stays masked from delivery until it is acknowledged. */
  mask(): void {
    this.masked = true;
    this.dueAt = Infinity;
  }

  acknowledge(): void {
    this.masked = false;
    this.update();
  }
}
