// Flows that go from one PD to the same next one share a queue.
import { FORWARDER_POOL } from '../composition.js';
import { Stage } from '../net/flow.js';
import { type End, pairOf } from './links.js';
import { type NicEnds, rxEnd, txEnd } from './nics.js';
import type { WiredForwarder, WiredLink, WiredPd, WiredQueue } from './types.js';

export interface FlowPlan {
  readonly from: NicEnds;
  readonly via: readonly WiredForwarder[];
  readonly to: NicEnds;
}

/** One flow's step from a PD to the next. */
interface Hop {
  /** That of the queue that it takes. */
  readonly name: string;
  readonly from: End;
  readonly to: End;
  readonly inputSize: number | null;
  readonly makesPool: boolean;
  /** The buffers that its packets are in. */
  readonly pool: { readonly name: string; readonly size: number };
  /** Set where its queue has no free queue beside it: buffers then go straight back to this NIC's Rx mux. */
  readonly returnsTo: NicEnds | null;
}

export interface WiredFlows {
  /** For each flow, its links from the Rx mux to the Tx mux. */
  readonly links: readonly (readonly WiredLink[])[];
  /** How many of their buffers can reach a PD. */
  buffersAt(pd: WiredPd): number;
}

export function wireFlows(plans: readonly FlowPlan[]): WiredFlows {
  const routes = plans.map(hopsOf);
  const hops = routes.flat();
  const made = new Map<string, WiredQueue>();
  const shared = (queue: WiredQueue): WiredQueue => {
    if (!made.has(queue.name)) made.set(queue.name, queue);
    return made.get(queue.name) ?? queue;
  };
  const linkOf = (hop: Hop): WiredLink => {
    const { name, from, to, returnsTo } = hop;
    const buffers = buffersOf(hops.filter((other) => other.name === name));
    const toMux = to.pd.kind === 'tx_mux';
    const { used, free } = pairOf({
      name,
      side: toMux ? 'tx' : 'rx',
      stage: toMux ? Stage.TxUsed : Stage.Forwarder,
      from,
      to,
      used: toMux ? { size: buffers } : { size: hop.inputSize ?? buffers, sizePath: `${to.pd.path}.queue` },
      free: { size: buffers, isPool: hop.makesPool },
    });
    if (returnsTo === null) return { used: shared(used), free: shared(free) };
    const back = {
      ...free,
      name: `${returnsTo.rxMux.name}.back_from_${free.producer.name}_free`,
      size: hop.pool.size,
      consumer: returnsTo.rxFreeMux,
      signalsAlways: true,
    };
    return { used: shared(used), free: shared(back) };
  };
  return {
    links: routes.map((own) => own.map(linkOf)),
    buffersAt: (pd) => buffersOf(hops.filter(({ to }) => to.pd === pd)),
  };
}

function hopsOf({ from: nic, via, to: out }: FlowPlan): Hop[] {
  const hops: Hop[] = [];
  let pool = { name: nic.rx.free.name, size: nic.rx.free.size };
  let copied = false;
  let before: WiredForwarder | undefined;
  for (const next of [...via, undefined]) {
    const from = before ? endOf(before) : rxEnd(nic);
    const to = next ? endOf(next) : txEnd(out);
    const makesPool = before?.config.copies ?? false;
    copied ||= makesPool;
    // A plain queue cannot take a forwarder's own buffers, which have no other way back.
    const plain = from.signalsAlways === true && !copied;
    const copies = from.signalsAlways === true && copied && !makesPool ? '_copies' : '';
    const name = `${to.pd.name}.from_${from.pd.name}${copies}`;
    if (makesPool) pool = { name, size: FORWARDER_POOL };
    hops.push({
      name,
      from,
      to,
      inputSize: next?.config.queue ?? null,
      makesPool,
      pool,
      returnsTo: plain ? nic : null,
    });
    before = next;
  }
  return hops;
}

function endOf({ pd, config }: WiredForwarder): End {
  return { pd, signalsAlways: config.signals === 'always' };
}

function buffersOf(hops: readonly Hop[]): number {
  const pools = new Map(hops.map(({ pool }) => [pool.name, pool.size]));
  return [...pools.values()].reduce((sum, size) => sum + size, 0);
}
