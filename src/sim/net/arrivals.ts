import type { ClientTraffic } from '../config.js';
import type { Random } from '../engine/random.js';

/** Gives the time from each packet to the next. */
export type Gaps = () => number;

export interface Pacing {
  readonly meanGap: number;
  /** The gap between packets that go back to back. */
  readonly leastGap: number;
  readonly burstPackets: number;
  readonly random: Random;
}

/** When one generator sends, in any unit of time. */
export const ARRIVALS: Record<ClientTraffic['arrivals'], (pacing: Pacing) => Gaps> = {
  paced:
    ({ meanGap }) =>
    () =>
      meanGap,
  poisson:
    ({ meanGap, random }) =>
    () =>
      -meanGap * Math.log(1 - random.next()),
  bursts: ({ meanGap, leastGap, burstPackets }) => {
    const within = Math.min(meanGap, leastGap);
    let sent = 0;
    return () => (++sent % burstPackets === 0 ? burstPackets * (meanGap - within) + within : within);
  },
};
