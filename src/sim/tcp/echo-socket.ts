import { Socket } from './socket.js';

/** The echo server, which has a ring for each connection. */
export class EchoSocket extends Socket {
  /** All before this has been copied into the ring. What has arrived beyond it, lwIP holds. */
  private copied = 0;

  protected get pushesOnAck(): boolean {
    return this.settings.push === 'on-ack';
  }

  protected openEdge(): number {
    return (this.settings.windowReopens === 'on-ack' ? this.sender.acked : this.copied) + this.settings.windowBytes;
  }

  /** True if the ring has taken all that has arrived. Bytes leave it when their echo is acknowledged. */
  protected copy(): boolean {
    this.copied = Math.min(this.receiver.next, this.sender.acked + this.settings.ringBytes);
    return this.copied === this.receiver.next;
  }

  protected push(): void {
    this.sender.written = Math.min(this.copied, this.sender.acked + this.settings.sendBufferBytes);
  }
}
