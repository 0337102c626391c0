import { App } from './app.js';

/** Sends every packet back. */
export class Echo extends App {
  receive(): boolean {
    return true;
  }
}
