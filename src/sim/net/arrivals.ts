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

/** When one generator sends, in any unit of time. Each gap goes by the pacing as it is then. */
export const ARRIVALS: Record<ClientTraffic['arrivals'], (pacing: Pacing) => Gaps> = {
  paced: (pacing) => () => pacing.meanGap,
  poisson: (pacing) => () => -pacing.meanGap * Math.log(1 - pacing.random.next()),
  bursts: (pacing) => {
    let sent = 0;
    return () => {
      const { meanGap, leastGap, burstPackets } = pacing;
      const within = Math.min(meanGap, leastGap);
      return ++sent % burstPackets === 0 ? burstPackets * (meanGap - within) + within : within;
    };
  },
};
