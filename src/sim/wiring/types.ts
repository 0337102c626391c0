// A system as a graph. PDs are told apart by identity and by kind, never by name.
import type { ForwarderConfig, NicConfig } from '../composition.js';
import type { ClientTraffic, Scheduling, SddfClient } from '../config.js';
import type { Stage } from '../net/flow.js';

export type PdKind =
  | 'driver'
  | 'tx_driver'
  | 'rx_mux'
  | 'rx_free_mux'
  | 'tx_mux'
  | 'tx_free_mux'
  | 'vswitch'
  | 'client'
  | 'copier'
  | 'tx_copier'
  | 'forwarder'
  | 'timer'
  | 'arp'
  | 'neighbour';

export interface WiredPd {
  /** As in results. */
  readonly name: string;
  readonly kind: PdKind;
  /** Where a spec sets it. */
  readonly path: string;
  readonly scheduling: Scheduling;
}

export interface WiredQueue {
  /** As in results. */
  readonly name: string;
  /** Its slots, of which some protocols keep one empty. */
  readonly size: number;
  /** Where a spec sets that, if it can. */
  readonly sizePath?: string;
  readonly producer: WiredPd;
  readonly consumer: WiredPd;
  /** The direction of the packets that it serves: towards an application, or towards a NIC. */
  readonly side: 'rx' | 'tx';
  /** What a packet's wait in it counts as. `Stage.None` marks a queue of free buffers. */
  readonly stage: Stage;
  /** Its producer signals whether or not it was asked to. */
  readonly signalsAlways: boolean;
  /** It starts full of buffers, which its consumer fills. */
  readonly isPool: boolean;
}

/** A hop: the queue that takes packets to a PD, and the one on which that PD gives their buffers back. */
export interface WiredLink {
  readonly used: WiredQueue;
  readonly free: WiredQueue;
}

export interface WiredNic {
  readonly config: NicConfig;
  /** What the names of its rings begin with. */
  readonly prefix: string;
  readonly driver: WiredPd;
  /** Each of these three is the driver, or the mux, unless a PD of its own has taken that work over. */
  readonly transmitter: WiredPd;
  readonly rxFreeMux: WiredPd;
  readonly txFreeMux: WiredPd;
  readonly rxMux: WiredPd;
  readonly txMux: WiredPd;
  readonly rx: WiredLink;
  readonly tx: WiredLink;
  /** From a mux to the PD for its free buffers, where there is one: the buffers of the packets that it drops. */
  readonly rxDropped: WiredQueue | null;
  readonly txDropped: WiredQueue | null;
}

export interface WiredClient {
  readonly config: SddfClient;
  readonly nic: WiredNic;
  readonly pd: WiredPd;
  readonly copier: WiredPd | null;
  readonly txCopier: WiredPd | null;
  /** Its own links, in the order that a packet takes them: from the mux or the switch, and back to it. */
  readonly rx: readonly WiredLink[];
  readonly tx: readonly WiredLink[];
}

export interface WiredForwarder {
  readonly config: ForwarderConfig;
  readonly pd: WiredPd;
}

/** A PD that stands between a NIC's two muxes, with its links to them. */
export interface Attached {
  readonly pd: WiredPd;
  readonly rx: WiredLink;
  readonly tx: WiredLink;
}

/** The way that one client's or flow's packets take. */
export interface Route {
  readonly traffic: ClientTraffic;
  /** Where a spec sets it. */
  readonly path: string;
  /** Null for a flow. */
  readonly client: WiredClient | null;
  /** The NICs by which they come and go. Null where they stay on the board. */
  readonly from: WiredNic | null;
  readonly to: WiredNic | null;
  readonly links: readonly WiredLink[];
}

export interface Wiring {
  readonly nics: readonly WiredNic[];
  /** In the order in which people are shown them. */
  readonly pds: readonly WiredPd[];
  /** In the order in which a PD that has several serves them. */
  readonly queues: readonly WiredQueue[];
  readonly clients: readonly WiredClient[];
  readonly forwarders: readonly WiredForwarder[];
  /** One for each of `trafficOf`, in its order. */
  readonly routes: readonly Route[];
  readonly timer: WiredPd;
  /** These two are on the first NIC. */
  readonly arp: Attached | null;
  readonly vswitch: Attached | null;
}
