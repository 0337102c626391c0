import { Histogram } from '../engine/histogram.js';
import { ZERO } from '../engine/numbers.js';

/** The parts of a round trip, in the order in which a packet meets them. */
export const enum Stage {
  Testbed,
  Wire,
  Switch,
  BudgetRx,
  NicRx,
  DriverRx,
  RxUsed,
  ClientRx,
  Backlog,
  TxUsed,
  BudgetTx,
  DriverTx,
  NicTx,
  Socket,
  Forwarder,
  Vswitch,
  Service,
  /** For queues of empty buffers. */
  None,
}

export const STAGE_NAMES = [
  'testbed',
  'wire',
  'switch',
  'driver_budget_rx',
  'nic_rx',
  'driver_rx_used',
  'rx_used',
  'client_rx_used',
  'backlog',
  'tx_used',
  'driver_budget_tx',
  'driver_tx_used',
  'nic_tx',
  'socket',
  'forwarder',
  'vswitch',
  'service',
] as const;

export const enum Drop {
  Switch,
  NicRx,
  RxUsed,
  Copier,
  Socket,
  Overwritten,
  Refused,
  Corrupt,
  TxFree,
  Late,
  Restart,
}

export const DROP_NAMES = [
  'switch',
  'nic_rx',
  'rx_used',
  'copier',
  'socket',
  'overwritten',
  'refused',
  'corrupt_on_wire',
  'tx_free',
  'late',
  'restart',
] as const;

/** Stands for the broadcast MAC address where a client's index would. */
export const BROADCAST = -1;

const UDP_IP_ETHERNET_HEADER_BYTES = 42;
const MINIMUM_FRAME_BYTES = 60;
/** Checksum, preamble and the gap between frames. */
export const FRAMING_BYTES = 24;

export function udpFrameBytes(payloadBytes: number): number {
  return Math.max(MINIMUM_FRAME_BYTES, payloadBytes + UDP_IP_ETHERNET_HEADER_BYTES);
}

/** The packets for one address, and what became of them. */
export class Flow {
  /** Of a packet of the usual size. */
  readonly wireCycles: number;
  /** These four count from the start of time; the rest from the last `clear`. */
  sent = 0;
  delivered = 0;
  dropped = 0;
  /** Discarded on purpose, which is no loss. */
  filtered = 0;
  /** Payload: of the requests, and of what came of them. */
  sentBytes: number = ZERO;
  deliveredBytes: number = ZERO;
  readonly drops = new Float64Array(DROP_NAMES.length);
  /** What a forwarder or the virtual switch dropped, by the name of the queue that had no room. */
  readonly overflows = new Map<string, number>();
  readonly stageCycles = new Float64Array(Stage.None + 1);
  /** Its packets can end at any hop, so each keeps its own stages, and adds them only when it has arrived. */
  booksOnArrival = false;
  readonly rtts = new Histogram();
  /** From a packet's last bit coming in to its reply's first bit going out. */
  readonly latencies = new Histogram();

  constructor(
    readonly client: number,
    readonly payloadBytes: number,
    private readonly cyclesPerByte: number,
  ) {
    this.wireCycles = this.wireCyclesOf(udpFrameBytes(payloadBytes));
  }

  wireCyclesOf(frameBytes: number): number {
    return (frameBytes + FRAMING_BYTES) * this.cyclesPerByte;
  }

  get inFlight(): number {
    return this.sent - this.delivered - this.dropped - this.filtered;
  }

  send(payloadBytes: number): void {
    this.sent++;
    this.sentBytes += payloadBytes;
  }

  deliver(payloadBytes: number): void {
    this.delivered++;
    this.deliveredBytes += payloadBytes;
  }

  drop(where: Drop): void {
    this.dropped++;
    this.drops[where]++;
  }

  overflow(queue: string): void {
    this.dropped++;
    this.overflows.set(queue, (this.overflows.get(queue) ?? 0) + 1);
  }

  clear(): void {
    this.overflows.clear();
    this.sentBytes = this.deliveredBytes = 0;
    this.drops.fill(0);
    this.stageCycles.fill(0);
    this.rtts.clear();
    this.latencies.clear();
  }
}
