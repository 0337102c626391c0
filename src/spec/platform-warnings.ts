import type { Origin, Problems } from '../io/errors.js';
import { inOneCell, otherStateCaveat, whyInexact } from '../results/caveats.js';
import type { Point } from '../sim/config.js';
import { whyExtrapolation } from './envelope.js';
import type { OtherState, PlatformFile } from './platform.js';
import type { NamedPlatform } from './resolver.js';
import type { Rule } from './schema.js';
import { type Settings } from './settings.js';

/** A point on its platform. `unmeasured` are reasons for extrapolation that the point does not show. */
export interface PlatformUse {
  readonly file: PlatformFile;
  readonly point: Point;
  readonly unmeasured: readonly string[];
  readonly state: OtherState | undefined;
}

export function otherStateOf({ system }: Point, file: PlatformFile, settings: Settings): OtherState | undefined {
  const chosen = Object.keys(file.oftenIn?.nic ?? {}).some((key) => settings.isOwn(`hardware.nic.${key}`));
  return system.stack === 'linux' || chosen ? undefined : file.oftenIn;
}

/** Warns once for each platform that fits its measurements badly, and once for each that some points go beyond. */
export function warnOfPlatforms(
  platforms: readonly NamedPlatform[],
  uses: readonly PlatformUse[],
  origin: Origin,
  problems: Problems,
): void {
  for (const { name, file } of platforms) {
    const own = uses.filter((use) => use.file === file);
    const points = own.map(({ point }) => point);
    const unmeasured = own.flatMap((use) => use.unmeasured);
    const why = inOneCell(whyExtrapolation(points, file, unmeasured));
    const inexact = whyInexact(file.errorPct);
    if (inexact !== null) problems.warn(origin, `the platform ${name} ${inexact}.`);
    const state = own.find((use) => use.state)?.state;
    if (state !== undefined) {
      const settings = Object.entries(state.nic).map(([key, value]) => `hardware.nic.${key}: ${value}`);
      const remedy = `Simulate that with ${settings.join(' and ')}. Give any value there to silence this`;
      problems.warn(
        origin,
        `on ${name}, ${otherStateCaveat(state.description)}. ${remedy}.`,
        'other-state' satisfies Rule,
      );
    }
    if (why !== null) problems.warn(origin, `extrapolation on ${name}: ${why}.`, 'extrapolation' satisfies Rule);
  }
}
