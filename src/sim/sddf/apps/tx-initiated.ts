import { App } from './app.js';

/** Opens with a handshake and, once that is answered, transmits for as long as it is measured (§7.2.3). */
export class TxInitiated extends App {
  override owed = 1;
  override destination = this.peer.control;

  receive(): boolean {
    this.owed = Infinity;
    this.destination = this.peer.sink;
    return false;
  }
}
