import { ASYMMETRY, BurstRequester, RETRY_US } from '../../net/responders.js';
import { type Switch } from '../../net/switch.js';
import type { Peer } from '../../testbed.js';
import { App } from './app.js';

/** Sends 10,000 packets for each one that it receives (§7.2.1). */
export class TxMostly extends App {
  static override readonly traffic = 'own';

  static override connect({ sink, control }: Peer, port: Switch, clockMhz: number): void {
    control.gapCycles = RETRY_US * clockMhz;
    control.start(port, 0);
    sink.listener = new BurstRequester(port, control);
  }

  receive(): boolean {
    this.owed += ASYMMETRY;
    return false;
  }
}
