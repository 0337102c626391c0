import { setMaxListeners } from 'node:events';
import { messageOf } from './errors.js';

/** A signal that also aborts after so many seconds. `key` is the lab file's key that sets them. */
export function deadline(parent: AbortSignal, seconds: number, key?: string): AbortSignal {
  const own = new AbortController();
  const named = key === undefined ? '' : ` (${key})`;
  const reason = new Error(`timed out after ${Math.round(seconds * 10) / 10} s${named}`);
  setTimeout(() => own.abort(reason), seconds * 1000).unref();
  const signal = AbortSignal.any([parent, own.signal]);
  // Every daemon of a point waits on the same one.
  setMaxListeners(0, signal);
  return signal;
}

/** Waits for something until a signal aborts. The error then says why, and what was awaited. */
export function awaiting<Value>(what: string, signal: AbortSignal, promise: Promise<Value>): Promise<Value> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(new Error(`${messageOf(signal.reason)} while waiting for ${what}`));
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort, { once: true });
    promise.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** For cleaning up, which must go on after the run has been interrupted. */
export const NEVER: AbortSignal = new AbortController().signal;
