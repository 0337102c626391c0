import { InputError, type Notify } from '../../io/errors.js';
import { suggest } from '../../io/suggest.js';
import { groupBy, meanOf } from '../../results/table.js';
import { errorPct, type Errors, errorsOf, type Scored } from './score.js';
import type { HardwareSweep } from './targets.js';

export interface SweepFidelity extends Errors {
  readonly sweep: string;
  readonly experiment: string;
  readonly variant: string;
  /** `fitted` where the platform file says that it was fitted to this sweep. */
  readonly role: 'fitted' | 'not fitted' | 'not scored';
  readonly points: number;
  /** For a serial log: each busy component's mean error in cycles per packet. */
  readonly components: Readonly<Record<string, number | null>>;
}

/** Mean relative errors in percent, for one platform. */
export interface PlatformFidelity {
  readonly platform: string;
  /** Over every point of the scored sweeps that ipbench measured. */
  readonly overall: Errors;
  /** The same, over those that the platform was not fitted to. */
  readonly notFitted: Errors;
  /** For each figure whose values were read off a plot: throughput and CPU together. */
  readonly figures: Readonly<Record<string, number | null>>;
  readonly sweeps: readonly SweepFidelity[];
}

export function platformName({ spec, base }: HardwareSweep): string {
  return spec.settingsOf(base).get('platform', 'imx8mm');
}

/** The sweeps that may be fitted, of the platform that has the most. */
export function sweepsToFit(
  all: readonly HardwareSweep[],
  heldOut: readonly string[],
  notify: Notify,
): HardwareSweep[] {
  const names = all.map(({ name }) => name);
  const unknown = heldOut.find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw new InputError(`--hold-out ${unknown}: there is no such sweep. ${suggest(unknown, names)}`);
  const usable = all.filter(({ use, name }) => use === 'fit' && !heldOut.includes(name));
  const [sweeps = [], ...others] = [...groupBy(usable, platformName).values()].sort((a, b) => b.length - a.length);
  if (sweeps.length === 0)
    throw new InputError('every sweep is held out, or marked "use: check" or "use: show". Leave one to fit.');
  for (const sweep of others.flat())
    notify(
      `Leaving out ${sweep.name}: it is for ${platformName(sweep)}, and this fit is for ${platformName(sweeps[0])}.`,
    );
  return sweeps;
}

export function summariseFidelity(pairs: readonly Scored[]): PlatformFidelity[] {
  return [...groupBy(pairs, ({ sweep }) => platformName(sweep))].map(([platform, own]) => {
    const means = (of: readonly Scored[], key: (pair: Scored) => string): Record<string, number | null> =>
      Object.fromEntries([...groupBy(of, key)].map(([name, same]) => [name, meanOf(same.map(errorPct))]));
    const roles = new Map([...new Set(own.map(({ sweep }) => sweep))].map((sweep) => [sweep, roleOf(sweep)]));
    const scored = own.filter(({ sweep }) => !sweep.plotted && sweep.use !== 'show');
    return {
      platform,
      overall: errorsOf(scored),
      notFitted: errorsOf(scored.filter(({ sweep }) => roles.get(sweep) === 'not fitted')),
      figures: means(
        own.filter(({ sweep }) => sweep.plotted),
        ({ sweep }) => sweep.name.split(' ')[0],
      ),
      sweeps: [...roles].map(([sweep, role]) => {
        const same = own.filter((pair) => pair.sweep === sweep);
        const components = means(
          same.filter(({ quantity }) => quantity === 'component'),
          ({ of }) => of,
        );
        return {
          sweep: sweep.name,
          experiment: sweep.spec.name,
          variant: sweep.base.variant,
          role,
          points: sweep.targets.length,
          ...errorsOf(same),
          components,
        };
      }),
    };
  });
}

function roleOf({ use, name, spec, base }: HardwareSweep): SweepFidelity['role'] {
  if (use === 'show') return 'not scored';
  return spec.platformOf(base).fittedTo.some(({ sweep }) => sweep === name) ? 'fitted' : 'not fitted';
}
