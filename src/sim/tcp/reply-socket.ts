import type { TcpSettings } from '../config.js';
import type { TcpGenerator } from './generator.js';
import { Socket } from './socket.js';

/** A server that answers each request with so many bytes. It reads the next once the last reply fits in the send buffer. */
export class ReplySocket extends Socket {
  private answered = 0;
  /** All before this has been read. */
  private read = 0;

  constructor(
    settings: TcpSettings,
    cycles: (us: number) => number,
    private readonly requests: Pick<TcpGenerator, 'endOf'>,
    private readonly replyBytes: number,
  ) {
    super(settings, cycles);
  }

  protected readonly pushesOnAck = true;

  protected openEdge(): number {
    return this.read + this.settings.windowBytes;
  }

  /** What it leaves unread stays in lwIP, and keeps the window shut. */
  protected copy(): boolean {
    while (this.answered * this.replyBytes <= this.room) {
      const end = this.requests.endOf(this.answered);
      this.read = Math.min(end, this.receiver.next);
      if (this.read < end) break;
      this.answered++;
    }
    return true;
  }

  protected push(): void {
    this.sender.written = Math.min(this.answered * this.replyBytes, this.room);
  }

  private get room(): number {
    return this.sender.acked + this.settings.sendBufferBytes;
  }
}
