import type { Scheduling } from '../sim/config.js';
import { loadedTrafficOf } from '../sim/events.js';
import type { PdKind, Wiring } from '../sim/wiring/types.js';
import { carriesPackets } from '../sim/wiring/links.js';
import { pdsOn, wiringOf } from '../sim/wiring/wiring.js';
import type { Spec } from './spec.js';

export interface LaidPd extends Scheduling {
  /** As in results. */
  readonly name: string;
  /** Absent from results that were stored without it. */
  readonly kind?: PdKind;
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
export function layoutOf(spec: Spec): SystemLayout | undefined {
  const { cases, microkit } = spec;
  const first = cases.find(({ point }) => point.system.stack === 'sddf');
  if (first?.point.system.stack !== 'sddf') return undefined;
  const wiring = wiringOf(first.point.system);
  const loaded = loadedTrafficOf(first.point).map(({ name }) => name);
  const busy = new Set(wiring.routes.filter(({ traffic }) => loaded.includes(traffic.name)).flatMap(pdsOn));
  return {
    variant: first.variant,
    pds: wiring.pds.map((pd): LaidPd => {
      const { name, path, kind } = pd;
      const { core, priority, budgetUs, periodUs } = pd.scheduling;
      const idle = (kind === 'client' && !busy.has(pd)) || undefined;
      return { name, path, kind, pd: microkit?.pds.get(path)?.name, idle, core, priority, budgetUs, periodUs };
    }),
    queues: queuesOf(wiring),
    microkit: microkit === null ? undefined : { file: microkit.description.origin.file, notes: microkit.notes },
  };
}

function queuesOf({ queues, arp }: Wiring): LaidQueue[] {
  return queues
    .filter((queue) => carriesPackets(queue) && queue !== arp?.rx.used && queue !== arp?.tx.used)
    .map(({ producer, consumer, side, size }) => ({ from: producer.name, to: consumer.name, side, size }));
}
