import { App } from './app.js';

/** Answers every packet. */
export class Echo extends App {
  static override readonly answers = true;

  receive(): boolean {
    return true;
  }
}

/** An echo server that nobody sends to. */
export class Idle extends Echo {
  static override readonly traffic = 'none';
}
