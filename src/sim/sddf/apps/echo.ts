import { App } from './app.js';

/** Answers every packet. */
export class Echo extends App {
  static override readonly answers = true;

  receive(): boolean {
    return true;
  }
}
