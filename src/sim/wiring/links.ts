import { Stage } from '../net/flow.js';
import type { WiredLink, WiredPd, WiredQueue } from './types.js';

/** A PD as the end of a link. A mux may have another PD for its free buffers. */
export interface End {
  readonly pd: WiredPd;
  readonly freePd?: WiredPd;
  readonly signalsAlways?: boolean;
}

export interface QueueSize {
  readonly size: number;
  readonly sizePath?: string;
}

export interface LinkPlan {
  readonly name: string;
  readonly side: WiredQueue['side'];
  readonly stage: Stage;
  readonly from: End;
  readonly to: End;
  readonly used: QueueSize;
  readonly free: QueueSize & { readonly isPool?: boolean };
}

/** sDDF's usual pair of queues. */
export function pairOf({ name, side, stage, from, to, used, free }: LinkPlan): WiredLink {
  return {
    used: {
      name: `${name}_used`,
      ...used,
      producer: from.pd,
      consumer: to.pd,
      side,
      stage,
      signalsAlways: from.signalsAlways ?? false,
      isPool: false,
    },
    free: {
      name: `${name}_free`,
      isPool: false,
      ...free,
      producer: to.freePd ?? to.pd,
      consumer: from.freePd ?? from.pd,
      side,
      stage: Stage.None,
      signalsAlways: to.signalsAlways ?? false,
    },
  };
}

export function carriesPackets({ stage }: WiredQueue): boolean {
  return stage !== Stage.None;
}

export function lastOf(links: readonly WiredLink[]): WiredLink {
  return links[links.length - 1];
}
