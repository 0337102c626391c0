import { parse } from 'node:path';
import { type Origin, Problems, type Warning, warningText } from '../io/errors.js';
import { type Cell, matches } from '../results/table.js';
import type { Point } from '../sim/config.js';
import { addsByPresence, type Assignment, flatten, memberOf, PRESENT } from './assignments.js';
import { applyEntries, type Document, documentOf, readDocument } from './document.js';
import { whyExtrapolation } from './envelope.js';
import { checkExtras } from './extras.js';
import { asGiven, type FindFile } from './files.js';
import { openMicrokit } from './microkit/open.js';
import { type MicrokitSystem } from './microkit/system.js';
import { applyOverrides } from './overrides.js';
import { OVERRIDES, valueOf } from './parameters.js';
import type { PlatformFile } from './platform.js';
import { type PlatformUse, warnOfPlatforms } from './platform-warnings.js';
import type { Plugin } from './plugin.js';
import { type NamedPlatform, Resolver, seedFor } from './resolver.js';
import { Settings } from './settings.js';
import { checkPointCount, checkTimelineRows } from './size-rules.js';
import { followingLink } from './usual-loads.js';
import { type Axis, cellOf, type Step } from './sweep.js';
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

interface Choices {
  readonly variant: Variant;
  readonly steps: readonly Step[];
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
  private readonly resolver: Resolver;
  private readonly variants: readonly Variant[];
  private readonly overrides: readonly Assignment[];
  private readonly sources = new WeakMap<Case['swept'], Choices>();

  /** @internal */
  constructor(file: string, { set = [], plugins = [], content, overlay = {}, findFile = asGiven }: SpecSource = {}) {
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
    checkPointCount(this.variants, this.overrides, this.origin, problems);
    const stackInDoubt = [...problems.faultyPaths].some((path) => DECISIVE.test(path));
    this.cases = this.expand(problems);
    if (!stackInDoubt) this.resolver.reportIgnored(problems);
    if (this.cases.length === 0) problems.error(this.origin, '"exclude" leaves no point to run. Narrow it.');
    checkTimelineRows(this.cases, this.origin, problems);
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
   * The point of a case with some settings changed.
   * @internal
   */
  vary(base: Case, changes: Readonly<Record<string, Value>>): Point {
    const problems = new Problems();
    const extra = Object.entries(changes).flatMap(([path, value]) =>
      flatten(path, nodeOf(value, this.file, problems), this.origin, problems),
    );
    const point = this.resolver.resolve(this.settingsOf(base, extra), problems);
    problems.throwIfAny();
    return { ...point, seed: seedFor(point.seed, base.repeat) };
  }

  /**
   * Why a variation of a case lies outside what its platform was fitted on, a phrase each.
   * @internal
   */
  reasonsFor(base: Case, point: Point): string[] {
    const file = this.platformOf(base);
    return whyExtrapolation([point], file, this.unmeasuredIn(this.settingsOf(base), file));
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
  settingsOf(base: Case, extra: readonly Assignment[] = []): Settings {
    const { variant, steps } = this.sourceOf(base);
    return this.settings(variant, steps, extra);
  }

  /**
   * What a case's variant and swept values set, as dotted paths.
   * @internal
   */
  changesOf(base: Case): Record<string, Value> {
    const { variant, steps } = this.sourceOf(base);
    const all = [...variant.own, ...steps.flatMap((step) => step.assignments), ...this.overrides];
    const needed = all.filter(({ path, value }) => value !== PRESENT || addsByPresence(path));
    return Object.fromEntries(needed.map(({ path, value }) => [path, value]));
  }

  /**
   * Each variant's settings and sweep, with `extends` and `--set` applied, for the manifest.
   * @internal
   */
  describeVariants(): Record<string, { settings: Record<string, Value>; sweep: Record<string, Cell[]> }> {
    return Object.fromEntries(
      this.variants.map((variant) => {
        const settings = [...this.settings(variant, []).inForce].map(({ path, value }) => [path, value] as const);
        const sweep = variant.axes.flatMap(({ paths, steps }) =>
          paths.map((path, i) => [path, steps.map(({ cells }) => cells[i])] as const),
        );
        return [variant.name, { settings: Object.fromEntries(settings), sweep: Object.fromEntries(sweep) }];
      }),
    );
  }

  /**
   * For each variant, the value that each swept path would have if the spec did not set it.
   * @internal
   */
  describeDefaults(): Record<string, Record<string, Cell>> {
    return Object.fromEntries(
      this.variants.map((variant) => {
        const settings = this.settings(
          variant,
          variant.axes.map(({ steps }) => steps[0]),
        );
        this.resolver.resolve(settings, new Problems());
        const defaults = this.columns.map((path): [string, Cell] => {
          const parameter = OVERRIDES.get(path);
          if (parameter !== undefined) return [path, valueOf(this.resolver.platformOf(settings).platform, parameter)];
          const [first = ''] = settings.namesIn(memberOf(path)?.section.path ?? '');
          return [path, cellOf(settings.defaults.get(path.replace('*', () => first)) ?? null)];
        });
        return [variant.name, Object.fromEntries(defaults)];
      }),
    );
  }

  /** Every point and its repeats. Warns once for each platform that some of them go beyond. */
  private expand(problems: Problems): Case[] {
    const cases: Case[] = [];
    const resolved: PlatformUse[] = [];
    for (const variant of this.variants) {
      for (const steps of grid(variant.axes)) {
        const swept = this.label(variant, steps);
        if (this.extras.exclude?.some((where) => matches({ variant: variant.name, ...swept }, where))) continue;
        const settings = this.settings(variant, steps);
        const point = this.resolver.resolve(settings, problems);
        const file = this.resolver.platformOrStandIn(settings, problems);
        const unmeasured = this.unmeasuredIn(settings, file);
        const reasons = whyExtrapolation([point], file, unmeasured);
        const shared = { variant: variant.name, swept, reasons, extrapolation: inOneCell(reasons) };
        this.sources.set(swept, { variant, steps });
        resolved.push({ file, point, unmeasured });
        for (let repeat = 1; repeat <= settings.get('repeats', 1); repeat++)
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

  private sourceOf({ swept }: Case): Choices {
    const source = this.sources.get(swept);
    if (source === undefined) throw new Error('the case is from another spec');
    return source;
  }

  private settings(variant: Variant, steps: readonly Step[], extra: readonly Assignment[] = []): Settings {
    return new Settings([
      ...variant.assignments,
      ...steps.flatMap((step) => step.assignments),
      ...this.overrides,
      ...extra,
    ]);
  }

  private label(variant: Variant, steps: readonly Step[]): Record<string, Cell> {
    const cells = new Map(
      variant.axes.flatMap(({ paths }, i) => paths.map((path, j) => [path, steps[i].cells[j]] as const)),
    );
    const fixed = (path: string): Cell => {
      const assignment = [...variant.assignments, ...this.overrides].findLast((each) => each.path === path);
      return assignment === undefined ? null : cellOf(assignment.value);
    };
    return Object.fromEntries(this.columns.map((path) => [path, cells.get(path) ?? fixed(path)]));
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
}

/** Reads, checks and expands a spec. Throws an `InputError` that lists every problem. */
export function loadSpec(file: string, { set, plugins }: SpecOptions = {}): Spec {
  return new Spec(file, { set, plugins });
}

function grid(axes: readonly Axis[]): Step[][] {
  return axes.reduce<Step[][]>((rows, { steps }) => rows.flatMap((row) => steps.map((step) => [...row, step])), [[]]);
}
