// What can limit a client, as data and in words.
import { brief, plural } from '../../io/text.js';
import { LIVELOCK_DOUBT } from '../../run/livelock.js';
import type { Neighbour } from '../../sim/config.js';
import type { WiredLink, WiredPd } from '../../sim/wiring/types.js';

/** A core, and the component that takes the most of it. */
export interface CoreLoad {
  readonly core: number;
  readonly busyPct: number;
  readonly top: string;
}

/** Another client or flow, whose queue holds most of the Rx buffers that it shares. */
export interface Hog {
  readonly name: string;
  readonly queue: string;
  readonly held: number;
  readonly pool: number;
}

export type Cause =
  | { readonly kind: 'idle' | 'served' | 'spoilt' | 'wire-in' | 'no-descriptor' }
  | { readonly kind: 'restarted'; readonly client: string; readonly downPct: number }
  | { readonly kind: 'wire-out'; readonly busyPct: number; readonly replyRatio: number }
  | { readonly kind: 'bursts'; readonly wirePct: number; readonly bufferKib: number }
  | { readonly kind: 'livelock' | 'throttled'; readonly pd: WiredPd; readonly throttledPct: number }
  | { readonly kind: 'pre-empted'; readonly victim: string; readonly by: Neighbour; readonly cpuPct: number }
  | { readonly kind: 'saturated' | 'real-time'; readonly load: CoreLoad }
  | { readonly kind: 'limited'; readonly limitMbps: number }
  | { readonly kind: 'no-buffers'; readonly link: WiredLink }
  | { readonly kind: 'short-queue'; readonly queue: string; readonly capacity: number; readonly link?: WiredLink }
  | { readonly kind: 'window'; readonly connections: number; readonly bytes: number; readonly waitsForAck: boolean }
  | { readonly kind: 'stuck'; readonly queue: string; readonly waiting: number };

export function describeCause(name: string, cause: Cause): string {
  switch (cause.kind) {
    case 'idle':
      return `${name} is idle.`;
    case 'served':
      return `Nothing limits ${name}: all of its load is delivered.`;
    case 'spoilt':
      return `${name} spoils its own packets.`;
    case 'restarted':
      return `${name} loses no more than is sent while ${cause.client} is down, which is ${brief(cause.downPct)}% of the run.`;
    case 'wire-in':
      return "More is offered than the wire carries, so the switch's buffer is full and drops the rest.";
    case 'no-descriptor':
      return `The NIC has no free Rx buffer when ${name}'s packets arrive.`;
    case 'wire-out': {
      const replies = `: ${name}'s replies are ${brief(cause.replyRatio)} times the size of its requests`;
      return `The wire out of the board is ${brief(cause.busyPct)}% busy${cause.replyRatio > 1 ? replies : ''}.`;
    }
    case 'bursts':
      return `The load takes only ${brief(cause.wirePct)}% of the wire, but the generators' bursts collide and overflow the ${cause.bufferKib} KiB buffer of the test bed's switch. That is no fault of the board's.`;
    case 'livelock':
      return `For ${name}, the driver never leaves its interrupt loop, because frames arrive faster than it can take them. So it does not get to the packets that wait to be sent: ${LIVELOCK_DOUBT}.`;
    case 'throttled': {
      const { name: pd, scheduling } = cause.pd;
      return `The budget of ${pd}, ${scheduling.budgetUs} µs in every ${scheduling.periodUs}, is too small: it is throttled ${brief(cause.throttledPct)}% of the time, with packets waiting.`;
    }
    case 'pre-empted': {
      const { by, cpuPct, victim } = cause;
      return `${by.name} takes ${brief(cpuPct)}% of core ${by.core}, ${by.workUs} µs at a time, and at priority ${by.priority} it keeps ${victim} waiting.`;
    }
    case 'saturated':
    case 'real-time': {
      const { core, busyPct, top } = cause.load;
      const limit = ' Linux stops a real-time task for the rest of any second in which it has run for 950 ms.';
      return `The CPU limits ${name}: core ${core} is ${brief(busyPct)}% busy, and ${top} takes the most of it.${cause.kind === 'real-time' ? limit : ''}`;
    }
    case 'limited':
      return `The Tx mux holds ${name} to its limit of ${cause.limitMbps} Mb/s of frames.`;
    case 'no-buffers': {
      const { used, free } = cause.link;
      const short =
        used.size < free.size ? `${used.name} has only ${used.size} slots` : `${free.name} has only ${free.size}`;
      return `${used.producer.name} runs out of buffers for ${name}'s packets: ${short}.`;
    }
    case 'short-queue':
      return `Packets come in batches that are larger than the ${cause.capacity} that ${cause.queue} holds, although there is CPU to spare.`;
    case 'window': {
      const reopens = cause.waitsForAck ? ', which reopens only when the echo has been acknowledged' : '';
      return `${name} is window-limited: it has ${plural(cause.connections, 'connection')}, each with a window of ${plural(cause.bytes, 'byte')}${reopens}.`;
    }
    case 'stuck':
      return `${brief(cause.waiting)} of ${name}'s packets stand in ${cause.queue}.`;
  }
}

export function hogSentence({ name, queue, held, pool }: Hog): string {
  return `${name} holds ${brief(held)} of the ${pool} shared Rx buffers, in ${queue}.`;
}
