import type { NicConfig } from '../composition.js';
import type { Scheduling } from '../config.js';
import { Stage } from '../net/flow.js';
import { type End, pairOf } from './links.js';
import type { PdKind, WiredNic, WiredPd, WiredQueue } from './types.js';

/** A NIC before it is known how many buffers can be sent through it. */
export type NicEnds = Omit<WiredNic, 'tx' | 'txDropped'>;

/** ARP's queues are short, so that a flood of broadcasts cannot take the shared Rx buffers. */
export const ARP_QUEUE_SIZE = 64;

export function nicEnds(config: NicConfig): NicEnds {
  const { name, driver: driverConfig } = config;
  const prefix = name === undefined ? '' : `${name}.`;
  const own = name === undefined ? 'system' : `system.nics.${name}`;
  const pd = (kind: PdKind, scheduling: Scheduling, under = own): WiredPd => ({
    name: prefix + kind,
    kind,
    path: `${under}.${kind}`,
    scheduling,
  });
  const driver = pd('driver', driverConfig);
  const rxMux = pd('rx_mux', config.rxMux);
  const txMux = pd('tx_mux', config.txMux);
  const rxFreeMux = config.rxFreeMux ? pd('rx_free_mux', config.rxFreeMux, 'system') : rxMux;
  const { rxUsed, rxFree } = driverConfig.queues;
  return {
    config,
    prefix,
    driver,
    transmitter: config.txDriver ? pd('tx_driver', config.txDriver, 'system') : driver,
    rxMux,
    rxFreeMux,
    txMux,
    txFreeMux: config.txFreeMux ? pd('tx_free_mux', config.txFreeMux, 'system') : txMux,
    rx: pairOf({
      name: `${prefix}driver_rx`,
      side: 'rx',
      stage: Stage.DriverRx,
      from: { pd: driver },
      to: { pd: rxMux, freePd: rxFreeMux },
      used: { size: rxUsed, sizePath: `${driver.path}.queues.rx_used` },
      free: { size: rxFree, sizePath: `${driver.path}.queues.rx_free`, isPool: true },
    }),
    rxDropped: droppedQueue(rxMux, rxFreeMux, 'rx', rxFree),
  };
}

/** `buffers` are all that can reach its Tx mux, but for ARP's, for which it always has room. */
export function completeNic(ends: NicEnds, buffers: number): WiredNic {
  const { config, prefix, driver, transmitter, txMux, txFreeMux } = ends;
  const size = buffers + ARP_QUEUE_SIZE;
  const tx = pairOf({
    name: `${prefix}driver_tx`,
    side: 'tx',
    stage: Stage.DriverTx,
    from: txEnd(ends),
    to: { pd: transmitter, freePd: driver },
    used: { size: config.driver.queues.txUsed, sizePath: `${driver.path}.queues.tx_used` },
    free: { size },
  });
  return { ...ends, tx, txDropped: droppedQueue(txMux, txFreeMux, 'tx', size) };
}

export function rxEnd({ rxMux, rxFreeMux }: NicEnds): End {
  return { pd: rxMux, freePd: rxFreeMux };
}

export function txEnd({ txMux, txFreeMux }: NicEnds): End {
  return { pd: txMux, freePd: txFreeMux };
}

/** A free ring can have only one producer, so the mux hands what it drops to the PD that has taken those over. */
function droppedQueue(mux: WiredPd, freeMux: WiredPd, side: WiredQueue['side'], size: number): WiredQueue | null {
  if (mux === freeMux) return null;
  return {
    name: `${mux.name}_dropped_free`,
    size,
    producer: mux,
    consumer: freeMux,
    side,
    stage: Stage.None,
    signalsAlways: false,
    isPool: false,
  };
}
