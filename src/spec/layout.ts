import { hasTraffic, type Scheduling, type SddfSystem } from '../sim/config.js';
import { componentsOf } from './components.js';
import type { Spec } from './spec.js';

export interface LaidPd extends Scheduling {
  /** As in results. */
  readonly name: string;
  /** As in a spec. */
  readonly path: string;
  /** Its name in the Microkit file, where it came from one. */
  readonly pd?: string;
  readonly idle?: boolean;
}

/** Packets go from one component to another through a queue of this size. */
export interface LaidQueue {
  readonly from: string;
  readonly to: string;
  readonly side: 'rx' | 'tx';
  readonly size: number;
}

/** A system as people are shown it. */
export interface SystemLayout {
  readonly variant: string;
  readonly pds: readonly LaidPd[];
  readonly queues: readonly LaidQueue[];
  readonly microkit?: { readonly file: string; readonly notes: readonly string[] };
}

/** The system of a spec's first sDDF point, if it has one. */
export function layoutOf({ cases, microkit }: Spec): SystemLayout | undefined {
  const first = cases.find(({ point }) => point.system.stack === 'sddf');
  if (first?.point.system.stack !== 'sddf') return undefined;
  const { system } = first.point;
  const idle = new Set(system.clients.filter((client) => !hasTraffic(client)).map(({ name }) => name));
  return {
    variant: first.variant,
    pds: componentsOf(system).map(([path, { core, priority, budgetUs, periodUs }, name]) => ({
      ...{ name, path, pd: microkit?.pds.get(path)?.name, idle: idle.has(name) || undefined },
      ...{ core, priority, budgetUs, periodUs },
    })),
    queues: queuesOf(system),
    microkit: microkit === null ? undefined : { file: microkit.description.origin.file, notes: microkit.notes },
  };
}

function queuesOf({ driver, txDriver, clients }: SddfSystem): LaidQueue[] {
  const rx = (from: string, to: string, size: number): LaidQueue => ({ from, to, side: 'rx', size });
  const tx = (from: string, to: string, size: number): LaidQueue => ({ from, to, side: 'tx', size });
  return [
    rx('driver', 'rx_mux', driver.queues.rxUsed),
    tx('tx_mux', txDriver === null ? 'driver' : 'tx_driver', driver.queues.txUsed),
    ...clients.flatMap(({ name, hasCopier, txCopier, queues: { rxUsed, clientRx, txUsed } }) => [
      ...(hasCopier
        ? [rx('rx_mux', `${name}.copier`, rxUsed), rx(`${name}.copier`, name, clientRx)]
        : [rx('rx_mux', name, rxUsed)]),
      ...(txCopier
        ? [tx(name, `${name}.tx_copier`, txUsed), tx(`${name}.tx_copier`, 'tx_mux', txUsed)]
        : [tx(name, 'tx_mux', txUsed)]),
    ]),
  ];
}
