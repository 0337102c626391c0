import type { ClientTraffic } from '../config.js';
import type { Random } from '../engine/random.js';
import { ARRIVALS, type Pacing } from './arrivals.js';
import type { Host } from './host.js';
import type { Switch } from './switch.js';

/** Sets how fast one generator sends. */
export class Pacer {
  private readonly pacing: Pacing & { meanGap: number };
  /** Changes of load that have come, but that the host has not reached. The switch holds its earlier packets still. */
  private readonly changes: { readonly at: number; readonly loadMbps: number }[] = [];

  constructor(
    readonly host: Host,
    private readonly port: Switch | null,
    private readonly traffic: ClientTraffic,
    random: Random,
    /** The mean gap between its packets, in cycles, for a load of the whole client's. */
    private readonly meanGapFor: (loadMbps: number) => number,
  ) {
    this.pacing = { meanGap: Infinity, leastGap: host.flow.wireCycles, burstPackets: traffic.burstPackets, random };
    if (traffic.arrivals !== 'paced') host.gaps = ARRIVALS[traffic.arrivals](this.pacing);
    host.repace = (at) => this.reach(at);
  }

  /** Its first packet waits, so that generators do not start in step. */
  start(loadMbps: number): void {
    this.pace(loadMbps);
    this.host.start(this.port, loadMbps === 0 ? Infinity : this.someWait());
  }

  change(loadMbps: number, now: number): void {
    const { host, changes } = this;
    changes.push({ at: now, loadMbps });
    host.repaceAt = changes[0].at;
    const next = host.nextDueAt(now);
    if (next >= host.repaceAt) host.resume(this.port, this.reach(next));
  }

  /** Takes in the changes before a packet's time, and gives its new time. What is left of its wait shrinks or grows with the gaps. */
  private reach(due: number): number {
    const { changes, pacing, host } = this;
    let next = due;
    for (; changes.length > 0 && changes[0].at <= next; changes.shift()) {
      const { at, loadMbps } = changes[0];
      const gaps = (next - at) / pacing.meanGap;
      this.pace(loadMbps);
      if (loadMbps === 0) next = Infinity;
      else if (next < Infinity) next = at + gaps * pacing.meanGap;
      else next = at + (this.traffic.arrivals === 'poisson' ? (host.gaps?.() ?? 0) : this.someWait());
    }
    host.repaceAt = changes.at(0)?.at ?? Infinity;
    return next;
  }

  private pace(loadMbps: number): void {
    this.host.gapCycles = this.pacing.meanGap = this.meanGapFor(loadMbps);
  }

  private someWait(): number {
    const { meanGap, burstPackets, random } = this.pacing;
    return meanGap * burstPackets * random.next();
  }
}
