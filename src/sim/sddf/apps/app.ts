import type { Buffer } from '../../net/buffer.js';
import type { Host } from '../../net/host.js';
import { type Switch } from '../../net/switch.js';
import type { Peer } from '../../testbed.js';

/** What a client does above lwIP. */
export abstract class App {
  /** Whether the test bed offers it a load, it sends as fast as it can, or it has no traffic. */
  static readonly traffic: 'offered' | 'own' | 'none' = 'offered';
  /** Whether it answers each packet and sends nothing else. Only such an application runs on TCP, Linux or a board. */
  static readonly answers: boolean = false;
  /** Sets up the other end, where that does more than send a load. */
  static connect?(peer: Peer, port: Switch, clockMhz: number): void;

  /** Packets of its own that it wants to send, and to whom. */
  owed = 0;
  destination: Host;

  constructor(protected readonly peer: Peer) {
    this.destination = peer.sink;
  }

  /** A packet has come for it. True to send it back. */
  abstract receive(buffer: Buffer, now: number): boolean;

  /** It has built one of the packets that it owed. */
  sent(): void {
    this.owed--;
  }
}
