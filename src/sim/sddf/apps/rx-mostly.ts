import { ASYMMETRY } from '../../net/responders.js';
import { App } from './app.js';

/** Sends one packet for every 10,000 that it receives (§7.2.2). */
export class RxMostly extends App {
  override destination = this.peer.control;
  private received = 0;

  receive(): boolean {
    if (++this.received % ASYMMETRY === 0) this.owed++;
    return false;
  }
}
