import type { Host } from '../../net/host.js';
import type { Peer } from '../../testbed.js';

/** What a client does above lwIP. */
export abstract class App {
  /** Packets of its own that it wants to send, and to whom. */
  owed = 0;
  destination: Host;

  constructor(protected readonly peer: Peer) {
    this.destination = peer.sink;
  }

  /** A packet has come for it. True to send it back. */
  abstract receive(): boolean;
}
