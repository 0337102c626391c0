import type { ClientTraffic } from '../config.js';
import type { Random } from '../engine/random.js';
import { ARRIVALS } from './arrivals.js';
import type { Host } from './host.js';
import type { Switch } from './switch.js';

/** Sets how fast one generator sends. */
export class Pacer {
  constructor(
    readonly host: Host,
    private readonly port: Switch | null,
    private readonly traffic: ClientTraffic,
    private readonly random: Random,
    /** The mean gap between its packets, in cycles, for a load of the whole client's. */
    private readonly meanGapFor: (loadMbps: number) => number,
  ) {}

  start(loadMbps: number): void {
    this.host.start(this.port, this.pace(loadMbps));
  }

  change(loadMbps: number, now: number): void {
    this.host.resume(this.port, now + this.pace(loadMbps));
  }

  /** Returns how long its first packet waits, so that generators do not start in step. */
  private pace(loadMbps: number): number {
    const { host, random } = this;
    const { arrivals, burstPackets } = this.traffic;
    const meanGap = this.meanGapFor(loadMbps);
    host.gapCycles = meanGap;
    if (arrivals !== 'paced')
      host.gaps = ARRIVALS[arrivals]({ meanGap, leastGap: host.flow.wireCycles, burstPackets, random });
    return loadMbps === 0 ? Infinity : meanGap * burstPackets * random.next();
  }
}
