import { parse } from 'node:path';
import { type Origin, Problems, type Warning, warningText } from '../io/errors.js';
import { type Cell, matches, sum } from '../results/table.js';
import type { Point } from '../sim/config.js';
import { addsByPresence, type Assignment, flatten, PRESENT } from './assignments.js';
import { applyEntries, type Document, documentOf, readDocument } from './document.js';
import { whyExtrapolation } from './envelope.js';
import { checkExtras } from './extras.js';
import { asGiven, type FindFile } from './files.js';
import { type Combination, grid, gridSize, sampleOfGrid, sweptValues } from './grid.js';
import { openMicrokit } from './microkit/open.js';
import { type MicrokitSystem } from './microkit/system.js';
import { applyOverrides } from './overrides.js';
import { expectedError, type KnownError, type OtherState, type PlatformFile } from './platform.js';
import { otherStateOf, type PlatformUse, warnOfPlatforms } from './platform-warnings.js';
import type { Plugin } from './plugin.js';
import { type NamedPlatform, Resolver, seedFor } from './resolver.js';
import { Settings } from './settings.js';
import { checkPointCount, checkTimelineRows, checkWork } from './size-rules.js';
import { followingLink } from './usual-loads.js';
import type { Value } from './validate.js';
import { checkMembers, layVariants, type Variant } from './variants.js';
import { nodeOf } from './yaml.js';
import { inOneCell } from '../results/caveats.js';

/** A point, with the labels of its rows. */
export interface Case {
  readonly variant: string;
  /** A value for each of the spec's columns. */
  readonly swept: Readonly<Record<string, Cell>>;
  readonly repeat: number;
  readonly point: Point;
  /** Why it lies outside what its platform was fitted on, or null. */
  readonly extrapolation: string | null;
  /**
   * The same, a phrase each.
   * @internal
   */
  readonly reasons: readonly string[];
}

/** Settings that decide which others apply. While one is mistyped, the others may look ignored when they are not. */
const DECISIVE = /\.(stack|policy|protocol)$|^system(\.tx_mux)?$/;

/**
 * A case with some settings changed.
 * @internal
 */
export interface Variation {
  readonly point: Point;
  readonly settings: Settings;
  /** Why it lies outside what its platform was fitted on, a phrase each. */
  readonly reasons: readonly string[];
  /** Null where none is known: for a platform that is an estimate, and for extrapolation. */
  readonly error: KnownError | null;
  /** Why it could not be built. */
  readonly unbuildable: readonly string[];
}

/** A valid spec, expanded into its points. */
export class Spec {
  /** Its file. For one that was made from an object, its name. */
  readonly file: string;
  readonly flags: readonly string[];
  /** Its file's stem. */
  readonly name: string;
  readonly title: string;
  /** The swept paths. */
  readonly columns: readonly string[];
  readonly cases: readonly Case[];
  readonly warnings: readonly string[];
  /**
   * The same as data.
   * @internal
   */
  readonly raised: readonly Warning[];
  /**
   * The warnings that `on_purpose` keeps for the report, less those that its rows have anyway.
   * @internal
   */
  readonly brokenOnPurpose: readonly string[];
  /** @internal */
  readonly extras: Document['extras'];
  /** @internal */
  readonly microkit: MicrokitSystem | null;
  /** @internal */
  readonly plugins: readonly Plugin[];
  /** @internal */
  readonly findFile: FindFile;
  private readonly origin: Origin;
  /** @internal */
  readonly resolver: Resolver;
  /** @internal */
  readonly variants: readonly Variant[];
  /**
   * Its `cases` are only a sample of the sweep.
   * @internal
   */
  readonly sampled: boolean;
  private readonly overrides: readonly Assignment[];
  private readonly sources = new WeakMap<Case['swept'], Combination>();

  /** @internal */
  constructor(
    file: string,
    { set = [], plugins = [], content, overlay = {}, findFile = asGiven, forSearch = false }: SpecSource = {},
  ) {
    this.file = file;
    this.flags = set;
    this.plugins = plugins;
    this.findFile = findFile;
    const problems = new Problems();
    this.origin = { file };
    this.resolver = new Resolver(this.origin, plugins, findFile);
    const document =
      content === undefined
        ? readDocument(file, problems, findFile)
        : documentOf(nodeOf(content, file, problems), problems, findFile);
    const more = nodeOf(overlay, file, problems);
    if (more.kind === 'map') applyEntries(document, more.entries, problems);
    this.overrides = applyOverrides(document, set, problems);
    this.name = content === undefined ? parse(file).name : file;
    this.title = document.extras.title ?? this.name;
    this.extras = document.extras;
    this.microkit = openMicrokit(document, this.overrides, problems, findFile);
    document.assignments = [...(this.microkit?.assignments ?? []), ...document.assignments];
    const plain = (): Settings => new Settings([...document.assignments, ...this.overrides]);
    document.axes = followingLink(document.axes, () =>
      new Resolver(this.origin, plugins, findFile).resolve(plain(), new Problems()),
    );
    this.variants = layVariants(document, this.overrides);
    const shared = document.axes.flatMap(({ paths, steps }) => (steps.length > 0 ? paths : []));
    const own = this.variants.flatMap(({ axes }) => axes.flatMap(({ paths }) => paths));
    this.columns = [...new Set([...shared, ...own.sort()])];

    checkMembers(document, this.variants, this.overrides, this.origin, problems);
    const combinations = sum(this.variants.map(({ axes }) => gridSize(axes)));
    this.sampled = forSearch && combinations > (this.extras.search?.max_points ?? Infinity);
    if (!this.sampled) checkPointCount(this.variants, this.overrides, this.origin, problems);
    const stackInDoubt = [...problems.faultyPaths].some((path) => DECISIVE.test(path));
    this.cases = this.expand(problems);
    if (!stackInDoubt) this.resolver.reportIgnored(problems, this.sampled);
    if (this.cases.length === 0) problems.error(this.origin, '"exclude" leaves no point to run. Narrow it.');
    if (!this.sampled) for (const check of [checkTimelineRows, checkWork]) check(this.cases, this.origin, problems);
    checkExtras(this, document, problems);
    problems.throwIfAny();
    const isMeant = ({ rule }: Warning): boolean => this.extras.on_purpose?.some((each) => each === rule) === true;
    this.raised = problems.warnings.filter((warning) => !isMeant(warning));
    this.warnings = this.raised.map(warningText);
    this.brokenOnPurpose = problems.warnings
      .filter((warning) => isMeant(warning) && warning.rule !== 'extrapolation')
      .map(({ message }) => message);
  }

  /**
   * Throws an `InputError` where the changes make the case invalid.
   * @internal
   */
  vary(base: Case, changes: Readonly<Record<string, Value>>): Variation {
    const problems = new Problems();
    const extra = Object.entries(changes).flatMap(([path, value]) =>
      flatten(path, nodeOf(value, this.file, problems), this.origin, problems),
    );
    const settings = this.settingsAt(this.combinationOf(base), extra);
    const point = this.resolver.resolve(settings, problems);
    problems.throwIfAny();
    const file = this.platformOf(base);
    const reasons = whyExtrapolation([point], file, this.unmeasuredIn(settings, file));
    return {
      point: { ...point, seed: seedFor(point.seed, base.repeat) },
      settings,
      reasons,
      error: reasons.length > 0 ? null : expectedError(file),
      unbuildable: problems.warnings
        .filter(({ rule }) => rule === 'buildable')
        .map(({ message }) => message.slice(0, -1)),
    };
  }

  /**
   * The state in which a case's board is often found, unless the spec has chosen the state itself.
   * @internal
   */
  otherStateOf(base: Case): OtherState | undefined {
    return otherStateOf(base.point, this.platformOf(base), this.settingsOf(base));
  }

  /** @internal */
  platformOf(base: Case): PlatformFile {
    return this.resolver.platformOf(this.settingsOf(base));
  }

  /**
   * The platforms that its points use, by the names given.
   * @internal
   */
  platforms(): readonly NamedPlatform[] {
    return this.resolver.loaded;
  }

  /** @internal */
  unbuildable(): Record<string, string> {
    return Object.fromEntries(this.resolver.unbuildable);
  }

  /** @internal */
  settingsOf(base: Case): Settings {
    return this.settingsAt(this.combinationOf(base));
  }

  /** @internal */
  settingsAt({ variant, steps }: Combination, extra: readonly Assignment[] = []): Settings {
    return new Settings([
      ...variant.assignments,
      ...steps.flatMap((step) => step.assignments),
      ...this.overrides,
      ...extra,
    ]);
  }

  /** @internal */
  combinationOf({ swept }: Case): Combination {
    const source = this.sources.get(swept);
    if (source === undefined) throw new Error('the case is from another spec');
    return source;
  }

  /** @internal */
  excludes(combination: Combination): boolean {
    const row = { variant: combination.variant.name, ...sweptValues(combination, this.columns, this.overrides) };
    return this.extras.exclude?.some((where) => matches(row, where)) === true;
  }

  /**
   * The first repeat of any combination, whether or not it is among `cases`.
   * @internal
   */
  caseAt(combination: Combination, problems = new Problems()): Case & PlatformUse {
    const swept = sweptValues(combination, this.columns, this.overrides);
    const settings = this.settingsAt(combination);
    const point = this.resolver.resolve(settings, problems);
    const file = this.resolver.platformOrStandIn(settings, problems);
    const unmeasured = this.unmeasuredIn(settings, file);
    const reasons = whyExtrapolation([point], file, unmeasured);
    this.sources.set(swept, combination);
    const use = { file, unmeasured, state: otherStateOf(point, file, settings) };
    return {
      variant: combination.variant.name,
      swept,
      reasons,
      extrapolation: inOneCell(reasons),
      repeat: 1,
      point,
      ...use,
    };
  }

  /**
   * What a case's variant and swept values set, as dotted paths.
   * @internal
   */
  changesOf(base: Case): Record<string, Value> {
    const { variant, steps } = this.combinationOf(base);
    const all = [...variant.own, ...steps.flatMap((step) => step.assignments), ...this.overrides];
    const needed = all.filter(({ path, value }) => value !== PRESENT || addsByPresence(path));
    return Object.fromEntries(needed.map(({ path, value }) => [path, value]));
  }

  /** Every point and its repeats. Warns once for each platform that some of them go beyond. */
  private expand(problems: Problems): Case[] {
    const cases: Case[] = [];
    const resolved: PlatformUse[] = [];
    for (const variant of this.variants) {
      for (const steps of this.sampled ? sampleOfGrid(variant.axes) : grid(variant.axes)) {
        if (this.extras.exclude !== undefined && this.excludes({ variant, steps })) continue;
        const { file, unmeasured, state, point, ...shared } = this.caseAt({ variant, steps }, problems);
        const repeats = this.sampled ? 1 : this.settingsAt({ variant, steps }).get('repeats', 1);
        resolved.push({ file, point, unmeasured, state });
        for (let repeat = 1; repeat <= repeats; repeat++)
          cases.push({ ...shared, repeat, point: { ...point, seed: seedFor(point.seed, repeat) } });
      }
    }
    warnOfPlatforms(this.resolver.loaded, resolved, this.origin, problems);
    return cases;
  }

  /** What the platform or the Microkit file has that no hardware run did. */
  private unmeasuredIn(settings: Settings, { estimate }: PlatformFile): string[] {
    return [
      ...(estimate ? ['a platform that is only an estimate'] : []),
      ...(this.microkit?.knownNic === false && !settings.isOwn('platform') ? ['a NIC that no platform has'] : []),
      ...(this.microkit?.roles.nics.some(({ driver }) => driver.hasVm) ? ['a driver in a virtual machine'] : []),
    ];
  }
}

export interface SpecOptions {
  /** `PATH=VALUE` overrides. */
  readonly set?: readonly string[];
  /** Those whose policies the spec may name. */
  readonly plugins?: readonly Plugin[];
}

/** @internal */
export interface SpecSource extends SpecOptions {
  /** The spec itself, where there is no file to read. */
  readonly content?: unknown;
  /** Keys to lay over the file's, as if it had them. */
  readonly overlay?: object;
  readonly findFile?: FindFile;
  /** Under `search.max_points` a large sweep is then not expanded. */
  readonly forSearch?: boolean;
}

/** Reads, checks and expands a spec. Throws an `InputError` that lists every problem. */
export function loadSpec(file: string, { set, plugins }: SpecOptions = {}): Spec {
  return new Spec(file, { set, plugins });
}
