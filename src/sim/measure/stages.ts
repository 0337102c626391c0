import { Drop, Stage, STAGE_NAMES } from '../net/flow.js';
import type { Peer } from '../testbed.js';
import { sum } from './batch-means.js';

/** What is left of a message's RTT when its frames' stages are taken out: send buffers, windows, Nagle and repairs. */
const TCP_WAIT = 'tcp';

/** The cycles that a peer's replies spent in each stage, which add up to their RTTs. */
export function stageTotals(peer: Peer, frameCount: number): Map<string, number> {
  const { rtts } = peer.flow;
  const { stageCycles, drops, wireCycles } = peer.frames;
  const stages = [...stageCycles.subarray(0, Stage.None)];
  const scale = (first: Stage, last: Stage, factor: number): void => {
    for (let stage: number = first; stage <= (last as number); stage++) stages[stage] *= factor;
  };
  const tcp = peer.frames !== peer.flow;
  // A message makes one frame's trip each way, and about half of all frames go each way.
  if (tcp) scale(Stage.Testbed, Stage.Service, rtts.count / Math.max(1, frameCount / 2));
  else if (!peer.flow.booksOnArrival) {
    // Packets that the board took in and then dropped went through the first stages too.
    scale(Stage.Switch, Stage.DriverRx, rtts.count / (rtts.count + sum([...drops.subarray(Drop.RxUsed)])));
    scale(Stage.RxUsed, Stage.ClientRx, rtts.count / (rtts.count + drops[Drop.TxFree]));
  }
  stages[Stage.Wire] = (wireCycles + peer.replyWireCycles) * rtts.count;
  const total = rtts.mean * rtts.count;
  const waiting = tcp ? Math.max(0, total - sum(stages)) : 0;
  // Packets in flight at either end of the window leave a small difference, which is spread evenly.
  scale(Stage.Testbed, Stage.Service, (total - waiting) / sum(stages));
  return new Map([...STAGE_NAMES.map((name, i): [string, number] => [name, stages[i]]), [TCP_WAIT, waiting]]);
}
