import { App } from './app.js';

/** Nobody sends to it, and it sends nothing. */
export class Idle extends App {
  static override readonly traffic = 'none';

  receive(): boolean {
    return false;
  }
}
