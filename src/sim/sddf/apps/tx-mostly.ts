import { ASYMMETRY } from '../../net/responders.js';
import { App } from './app.js';

/** Sends 10,000 packets for each one that it receives (§7.2.1). */
export class TxMostly extends App {
  receive(): boolean {
    this.owed += ASYMMETRY;
    return false;
  }
}
