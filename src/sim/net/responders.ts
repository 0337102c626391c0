import type { Host, Listener } from './host.js';
import type { Switch } from './switch.js';

/** Packets sent for each one received by tx-mostly, and the reverse for rx-mostly (thesis §7.2). */
export const ASYMMETRY = 10_000;
/** A peer that has had no answer for this long asks again. */
export const RETRY_US = 500_000;

/** Has `control` ask for the next burst once the last has arrived, or has stopped arriving. */
export class BurstRequester implements Listener {
  private received = 0;

  constructor(
    private readonly port: Switch,
    private readonly control: Host,
  ) {}

  hear(_host: Host, at: number): void {
    const { port, control } = this;
    if (++this.received % ASYMMETRY === 0) port.schedule(control, at);
    else if (control.sendAt - at < control.gapCycles / 2) port.schedule(control, at + control.gapCycles);
  }
}

/** Has `control` answer a handshake, again and again until the first data arrives. */
export class HandshakeAnswerer implements Listener {
  constructor(
    private readonly port: Switch,
    private readonly control: Host,
  ) {}

  hear(host: Host, at: number): void {
    const { port, control } = this;
    if (host === control) port.schedule(control, at);
    else {
      host.listener = null;
      port.schedule(control, Infinity);
    }
  }
}
