import { HandshakeAnswerer, RETRY_US } from '../../net/responders.js';
import { type Switch } from '../../net/switch.js';
import type { Peer } from '../../testbed.js';
import { App } from './app.js';

/** Opens with a handshake and, once that is answered, transmits for as long as it is measured (§7.2.3). */
export class TxInitiated extends App {
  static override readonly traffic = 'own';
  override owed = 1;
  override destination = this.peer.control;

  static override connect({ sink, control }: Peer, port: Switch, clockMhz: number): void {
    control.gapCycles = RETRY_US * clockMhz;
    control.start(port, Infinity);
    sink.listener = control.listener = new HandshakeAnswerer(port, control);
  }

  receive(): boolean {
    this.owed = Infinity;
    this.destination = this.peer.sink;
    return false;
  }
}
