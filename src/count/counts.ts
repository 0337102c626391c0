import { max, median, min } from 'simple-statistics';
import { brief, someOf } from '../io/text.js';
import type { Inventory } from '../spec/microkit/inventory.js';
import type { Results } from '../results/store.js';
import { groupBy, sum } from '../results/table.js';
import type { Profile, Reading, Traffic } from '../results/count-files.js';
import { PICTURED } from './profile.js';
import { isStream } from './traffic.js';

export interface Window extends Traffic {
  readonly index: number;
  readonly name: string;
}

export type Counter = 'user' | 'kernel' | 'entries' | 'schedules';

/** A window whose path differs by more than this between boots is not exact. */
const SCATTER_PCT = 2;
/** In QEMU an instruction takes a nanosecond. */
const INSTRUCTIONS_PER_S = 1e9;

/** An image's readings, less what starting and stopping the counters costs. */
export class Counts {
  readonly components: readonly string[];
  readonly boots: number;
  /** Those that have traffic. */
  readonly windows: readonly Window[];
  readonly idle: Window | undefined;
  private readonly byPlace: ReadonlyMap<string, readonly Reading[]>;

  /** `paths` has, by PD, its component's path in a spec. */
  constructor(
    readings: readonly Reading[],
    readonly paths: ReadonlyMap<string, string | undefined>,
    readonly profile?: Profile,
  ) {
    this.byPlace = groupBy(readings, ({ window, component }) => `${window} ${component}`);
    this.components = [...new Set(readings.map(({ component }) => component))];
    this.boots = new Set(readings.map(({ boot }) => boot)).size;
    const all = [...groupBy(readings, ({ window }) => String(window)).values()].map(
      ([{ window, protocol: transport, payload_bytes, burst, packets }]): Window => {
        const traffic = { transport, payload_bytes, burst, packets };
        return { ...traffic, index: window, name: nameWindow(traffic) };
      },
    );
    this.windows = all.filter(({ transport }) => transport !== 'none');
    this.idle = all.find(({ transport, index }) => transport === 'none' && index > 0);
  }

  /** A PD's counters, added up, in each boot. A PD that the image lacks has done nothing. */
  of({ index }: Window, component: string, ...counters: readonly Counter[]): number[] {
    const totalsIn = (window: number): number[] | undefined =>
      this.byPlace.get(`${window} ${component}`)?.map((reading) => sum(counters.map((counter) => reading[counter])));
    const overhead = min(totalsIn(0) ?? [0]);
    return totalsIn(index)?.map((value) => value - overhead) ?? Array<number>(this.boots).fill(0);
  }

  /**
   * The PDs whose work follows a transport's traffic. The timer and the other clients are left out unless they wake
   * for the packets, as all that they add otherwise is lwIP's tick, which lands in some windows and not in others.
   */
  pathOf(transport: Window['transport']): string[] {
    const single = this.windows.find((window) => window.transport === transport && window.burst === 1);
    return this.components.filter(
      (component) =>
        !/^system\.(timer|clients\.)/.test(this.paths.get(component) ?? '') ||
        single === undefined ||
        min(this.wakeupsFor(single, component)) >= single.packets / 2,
    );
  }

  /** The instructions of the whole path for each packet, the kernel's included, in each boot. */
  wholePath(window: Window, path = this.pathOf(window.transport)): number[] {
    const parts = path.map((component) => this.of(window, component, 'user', 'kernel'));
    return Array.from({ length: this.boots }, (_, boot) => sum(parts.map((part) => part[boot])) / window.packets);
  }

  /** One figure for all boots. Whatever disturbs the guest's counters adds to them, but a burst in the log can also be spared a wake-up. */
  typicalPath(window: Window, path?: string[]): number {
    return (this.profile ? median : min)(this.wholePath(window, path));
  }

  /** How far the boots differ on the whole path. */
  spreadPct(window: Window): number {
    const values = this.wholePath(window);
    return (100 * (max(values) - min(values))) / median(values);
  }

  scatters(window: Window): boolean {
    return this.spreadPct(window) > SCATTER_PCT;
  }

  /** Whether lwIP's tick landed in a window in any boot. */
  ticked(window: Window): boolean {
    const timer = this.components.find((component) => this.paths.get(component) === 'system.timer');
    return timer !== undefined && max(this.of(window, timer, 'schedules')) > 0;
  }

  /** A PD's instructions in a second without traffic. Null where that was not counted. */
  idlePerS(component: string): number | null {
    return this.idle ? Math.max(0, INSTRUCTIONS_PER_S * this.idleRate(component, 'user', 'kernel')) : null;
  }

  /** The share of a core that all PDs take without traffic. */
  get idlePct(): number | null {
    return this.idle === undefined
      ? null
      : (100 * sum(this.components.map((each) => this.idlePerS(each) ?? 0))) / INSTRUCTIONS_PER_S;
  }

  private elapsed({ index }: Window): number[] {
    return this.byPlace.get(`${index} ${this.components[0]}`)?.map(({ elapsed }) => elapsed) ?? [];
  }

  /** What a PD does without traffic, for each instruction of the guest's time. */
  private idleRate(component: string, ...counters: readonly Counter[]): number {
    const { idle } = this;
    return idle
      ? median(this.of(idle, component, ...counters).map((value, boot) => value / this.elapsed(idle)[boot]))
      : 0;
  }

  /** How often a PD ran in a window, less twice what it would have in that time without traffic. */
  private wakeupsFor(window: Window, component: string): number[] {
    const rate = this.idleRate(component, 'schedules');
    return this.of(window, component, 'schedules').map((count, boot) => count - 2 * rate * this.elapsed(window)[boot]);
  }
}

function nameWindow({ transport, payload_bytes: bytes, burst }: Traffic): string {
  if (transport === 'none') return 'no traffic';
  if (isStream({ transport, burst })) return `TCP, a stream of ${burst} segments`;
  const pace = burst === 1 ? 'one at a time' : `bursts of ${burst}`;
  return `${transport.toUpperCase()}, ${bytes} bytes, ${pace}`;
}

export function settingPathsOf({ manifest }: Results): Counts['paths'] {
  return new Map(manifest?.spec.inventory?.pds.map(({ name, path }) => [name, path]));
}

/** Counts of the two methods differ by some hundred instructions a burst, and cannot be compared. */
export function methodOf({ manifest, profile }: Results): 'log' | 'counters' {
  return manifest?.count?.method ?? (profile === undefined ? 'counters' : 'log');
}

export function countsOf(results: Results): Counts | undefined {
  return results.readings && new Counts(results.readings, settingPathsOf(results), results.profile);
}

/** Why some windows scatter, and what to do about it. Null where none does. */
export function whyScattered(counts: Counts, inventory: Inventory | undefined): string | null {
  const windows = counts.windows.filter((window) => counts.scatters(window));
  if (windows.length === 0) return null;
  const budgeted = (inventory?.items ?? [])
    .filter(
      ({ tag, pds, attributes }) =>
        tag === 'protection_domain' &&
        counts.paths.get(pds[0]) !== undefined &&
        attributes.budget !== attributes.period,
    )
    .map(({ pds }) => pds[0]);
  const cause =
    budgeted.length > 0 && windows.every(({ burst }) => burst > PICTURED.burst)
      ? `Probably ${someOf(budgeted)} runs out of budget within a burst: count a build in which its budget equals its period`
      : 'Probably bursts were split, or the work depends on the time: count again on a quieter machine, and look for what runs on a timer';
  const spread = brief(max(windows.map((window) => counts.spreadPct(window))));
  return `the boots differ by up to ${spread}% at ${windows.map(({ name }) => name).join('; ')}. ${cause}`;
}
