import type { SddfSystem } from '../config.js';

/** Each way in which one generation of sDDF differs from another. */
export interface Protocol {
  /** Slots that a ring keeps empty, to tell full from empty. */
  readonly spareSlots: number;
  readonly invalidatesBySystemCall: boolean;
  /** Who cleans the cache before the NIC reads a packet. */
  readonly cleanedBy: 'client' | 'tx-mux';
  readonly broadcastsGoTo: 'arp' | 'every-client';
  /** What the copier does with a packet that its client has no buffer for. Waiting holds a shared buffer. */
  readonly withoutRxBuffer: 'wait' | 'drop';
  /** What an echo client does with a reply that it has no buffer for. Waiting holds its Rx buffer (§5.3). */
  readonly withoutTxBuffer: 'wait' | 'drop';
  /** Whether the driver looks at its TxU after every Tx interrupt, or only if the NIC's ring was full. */
  readonly transmitsOnCompletion: boolean;
  /** Whether the driver asks for a signal from the Tx mux even while the NIC's ring is full. */
  readonly alwaysAsksForTx: boolean;
  readonly heapBytes: number;
}

export const PROTOCOLS: Record<SddfSystem['protocol'], Protocol> = {
  thesis: {
    spareSlots: 1,
    invalidatesBySystemCall: true,
    cleanedBy: 'client',
    broadcastsGoTo: 'arp',
    withoutRxBuffer: 'wait',
    withoutTxBuffer: 'wait',
    transmitsOnCompletion: false,
    alwaysAsksForTx: false,
    heapBytes: 64 * 1024,
  },
  upstream: {
    spareSlots: 0,
    invalidatesBySystemCall: false,
    cleanedBy: 'tx-mux',
    broadcastsGoTo: 'every-client',
    withoutRxBuffer: 'drop',
    withoutTxBuffer: 'drop',
    transmitsOnCompletion: true,
    alwaysAsksForTx: true,
    heapBytes: 192 * 1024,
  },
};
