import type { Buffer } from '../../net/buffer.js';
import { Drop, Stage } from '../../net/flow.js';
import { App } from './app.js';

/** Makes a load for another client, on an interrupt of its own, and times the replies. It answers others' packets. */
export class Sender extends App {
  override destination = this.peer.generators[0];
  private wokeAt = 0;

  /** When its next packet is due. */
  nextInterruptAt(): number {
    return Math.ceil(this.destination.sendAt);
  }

  /** It sends what was due when it woke, and gives up on any packet that was due before `tooLate`. */
  wake(now: number, tooLate: number): void {
    const { destination: pacer } = this;
    this.wokeAt = now;
    for (; pacer.sendAt < tooLate; pacer.advance()) {
      pacer.flow.send(pacer.payloadBytes);
      pacer.flow.drop(Drop.Late);
    }
    this.owed = Number(pacer.sendAt <= now);
  }

  override sent(): void {
    this.destination.advance();
    this.owed = Number(this.destination.sendAt <= this.wokeAt);
  }

  receive(buffer: Buffer, now: number): boolean {
    const { flow } = this.peer;
    if (buffer.flow !== flow) return true;
    buffer.pass(Stage.Service, now);
    buffer.bookStages();
    flow.rtts.add(now - buffer.sentAt);
    flow.latencies.add(now - buffer.sentAt);
    return false;
  }
}
