// All that a search may choose from: the spec's variants, its swept values, and the cores of `search.cores`.
import { InputError } from '../../io/errors.js';
import { sha256 } from '../../io/hash.js';
import { plural } from '../../io/text.js';
import { groupBy, shortPath, sum } from '../../results/table.js';
import { describeCase } from '../../run/experiment.js';
import { type Random } from '../../sim/engine/random.js';
import { componentsOf } from '../../spec/components.js';
import { type Combination, countCombinations, pick } from '../../spec/grid.js';
import { LIMITS } from '../../spec/limits.js';
import { whyUnpatchable } from '../../spec/microkit/patch.js';
import { otherStateOf } from '../../spec/platform-warnings.js';
import type { OtherState } from '../../spec/platform.js';
import { type Case, type Spec, type Variation } from '../../spec/spec.js';
import type { Variant } from '../../spec/variants.js';
import { type Pinning, Placements, withoutCoreNames } from './pinnings.js';

/** One place in the space. */
export interface Choice extends Combination {
  readonly cores: readonly number[];
}

export interface Candidate extends Variation {
  readonly choice: Choice;
  /** Its variant and swept values. */
  readonly base: Case;
  /** The same for any two that differ only in the numbers of their cores. */
  readonly key: string;
  readonly label: string;
  readonly pinning: Pinning;
  readonly state: OtherState | undefined;
}

/** A choice that differs from another in one setting. */
export interface Move {
  readonly setting: string;
  readonly value: string;
  readonly choice: Choice;
}

/** Every other value of an axis this short is a neighbour. On a longer one, only those 1, 2, 4 … steps away are. */
const SHORT_AXIS = 6;

export class Space {
  /** It is worked out, and so counts any that `all` would find to be the same system. */
  readonly size: number;
  private readonly placements: ReadonlyMap<Variant, Placements>;

  constructor(private readonly spec: Spec) {
    const firsts = [...groupBy(spec.cases, ({ variant }) => variant).values()].map(([first]) => first);
    this.placements = new Map(firsts.map((first) => [spec.combinationOf(first).variant, new Placements(spec, first)]));
    this.size = sum([...this.placements].map(([variant, { count }]) => countCombinations(spec, variant) * count));
    if (this.size > LIMITS.points && spec.extras.search?.max_points === undefined)
      throw new InputError(
        `${spec.file}: the search has ${plural(this.size, 'candidate')}; the limit is ${plural(LIMITS.points, 'point')}. Give search.max_points, or narrow it.`,
      );
  }

  /** Each distinct system once, and how many more only renamed cores. */
  all(): { candidates: Candidate[]; skipped: number } {
    const all = this.spec.cases
      .filter(({ repeat }) => repeat === 1)
      .flatMap((base) => {
        const placements = new Placements(this.spec, base);
        return placements.all().map((cores) => this.candidate(base, placements, cores));
      });
    const candidates = [...groupBy(all, ({ key }) => key).values()].map(([first]) => first);
    return { candidates, skipped: all.length - candidates.length };
  }

  /** Undefined where the spec excludes the choice, or its values do not go together. */
  at(choice: Choice): Candidate | undefined {
    if (this.spec.excludes(choice)) return undefined;
    const placements = this.placementsOf(choice.variant);
    try {
      return this.candidate(this.spec.caseAt(choice), placements, placements.canonical(choice.cores));
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  /** A case as it stands, with each PD on the core that the spec gives it. */
  choiceOf(base: Case): Choice {
    const { variant, steps } = this.spec.combinationOf(base);
    const { system } = base.point;
    const pds = system.stack === 'sddf' ? componentsOf(system) : [];
    const coreAt = (path: string): number => pds.find((pd) => pd.path === path)?.scheduling.core ?? 0;
    return { variant, steps, cores: this.placementsOf(variant).movables.map(({ paths }) => coreAt(paths[0])) };
  }

  pinningOf({ variant, cores }: Choice): Pinning {
    return this.placementsOf(variant).pinning(cores);
  }

  draw(random: Random): Choice {
    const variant = pick([...this.placements.keys()], random);
    const { movables, cores } = this.placementsOf(variant);
    return {
      variant,
      steps: variant.axes.map(({ steps }) => pick(steps, random)),
      cores: movables.map(() => pick(cores, random)),
    };
  }

  neighbours(choice: Choice): Move[] {
    const { variant, steps, cores } = choice;
    const placements = this.placementsOf(variant);
    const ofAxes = variant.axes.flatMap((axis, i) => {
      const at = axis.steps.indexOf(steps[i]);
      const isNear = (to: number): boolean =>
        axis.steps.length <= SHORT_AXIS || Number.isInteger(Math.log2(Math.abs(to - at)));
      return axis.steps
        .filter((_, to) => to !== at && isNear(to))
        .map((step) => ({
          setting: shortPath(axis.paths[0]),
          value: String(step.cells[0]),
          choice: { ...choice, steps: steps.with(i, step) },
        }));
    });
    const ofCores = placements.movables.flatMap(({ name }, i) =>
      placements.cores
        .filter((core) => core !== cores[i])
        .map((core) => ({
          setting: `${name}.core`,
          value: String(core),
          choice: { ...choice, cores: cores.with(i, core) },
        })),
    );
    const ofVariants = [...this.placements.keys()]
      .filter((other) => other !== variant)
      .map((other) => ({ setting: 'variant', value: other.name, choice: this.carriedTo(other, choice) }));
    return [...ofAxes, ...ofCores, ...ofVariants];
  }

  /** The same values in another variant, as far as it has them. */
  private carriedTo(variant: Variant, from: Choice): Choice {
    const { movables, cores } = this.placementsOf(variant);
    const steps = variant.axes.map((axis) => {
      const had = from.steps.find((_, i) => from.variant.axes[i].paths[0] === axis.paths[0]);
      return axis.steps.find(({ cells }) => cells[0] === had?.cells[0]) ?? axis.steps[0];
    });
    return { variant, steps, cores: movables.map((_, i) => (from.cores.at(i) ?? 0) % cores.length) };
  }

  private placementsOf(variant: Variant): Placements {
    const placements = this.placements.get(variant);
    if (placements === undefined) throw new Error(`${variant.name} has no case`);
    return placements;
  }

  private candidate(base: Case, placements: Placements, cores: readonly number[]): Candidate {
    const { spec } = this;
    const pinning = placements.pinning(cores);
    const varied = spec.vary(base, pinning);
    const { system } = varied.point;
    const named = describeCase(spec, base);
    const pinned = placements.describe(cores);
    const unpatchable = spec.microkit && system.stack === 'sddf' ? whyUnpatchable(spec.microkit, system) : [];
    return {
      ...varied,
      unbuildable: varied.unbuildable.length > 0 ? varied.unbuildable : unpatchable,
      choice: { ...spec.combinationOf(base), cores },
      base,
      key: sha256(withoutCoreNames(varied.point)),
      label: [...(named === 'default' && pinned.length > 0 ? [] : [named]), ...pinned].join(', '),
      pinning,
      state: otherStateOf(varied.point, spec.platformOf(base), varied.settings),
    };
  }
}
