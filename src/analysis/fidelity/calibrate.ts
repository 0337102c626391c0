import { InputError, type Notify } from '../../io/errors.js';
import { suggest } from '../../io/suggest.js';
import { plural } from '../../io/text.js';
import { meanOf } from '../../results/table.js';
import type { Runner } from '../../run/runner.js';
import type { Point } from '../../sim/config.js';
import type { Platform } from '../../sim/platform.js';
import type { Measurement } from '../../sim/measurement.js';
import { envelopeOf } from '../../spec/envelope.js';
import { type Parameter, PARAMETERS, valueOf, withValues } from '../../spec/parameters.js';
import { type KnownError, type PlatformFile, USUAL_ERROR } from '../../spec/platform.js';
import { dot, type Problem, solve } from './least-squares.js';
import { errorPct, errorsOf, pairUp, simulatedValue } from './score.js';
import type { Quantity } from './readings.js';
import type { HardwareSweep, Target } from './targets.js';
import { CARRIED_OVER, FITTED, fitRecord } from '../../spec/provenance.js';

export interface CalibrationOptions {
  /** Parameters' names; by default, those that the platform marks as fitted. */
  readonly fit: readonly string[];
  readonly samples: number;
  readonly rounds: number;
  /** Sweeps that are not fitted, on which the result is scored. */
  readonly checks?: readonly HardwareSweep[];
}

export interface Calibration {
  readonly file: PlatformFile;
  readonly changes: readonly {
    readonly name: string;
    readonly unit: string;
    readonly from: number;
    readonly to: number;
  }[];
  readonly warnings: readonly string[];
}

/** The relative error that counts as one unit of misfit. */
const TOLERANCE: Record<Quantity, number> = {
  throughput: 0.012,
  cpu: 0.015,
  rtt: 0.06,
  rttMean: 0.12,
  rttStddev: 0.6,
  core: 0.04,
  component: 0.06,
  tracked: 0.06,
};

/** Two parameters whose effects are this nearly parallel can stand in for each other. */
const ALIKE = 0.93;
/** A parameter is left loose if doubling it would move the residuals by less than about this much in all. */
const WEAK = 2;

/** Fits a platform's parameters to hardware sweeps. The same inputs always give the same file. */
export async function calibrate(
  sweeps: readonly HardwareSweep[],
  options: CalibrationOptions,
  runner: Runner,
  notify: Notify,
): Promise<Calibration> {
  const base = commonPlatform(sweeps);
  const targets = sweeps.flatMap((sweep) => sweep.targets);
  const parameters = chooseParameters(base, options.fit).filter(({ path, usedBy }) => {
    const used = targets.some(({ point }) => usedBy(point));
    if (!used && options.fit.length > 0) notify(`No sweep exercises ${path}: it stays as it is.`);
    return used;
  });
  if (parameters.length === 0)
    throw new InputError('there is nothing to fit. Name costs that these sweeps exercise with --fit.');
  const fit = new Fit(base.platform, parameters, targets, options.samples, runner, (round, misfit) => {
    notify(`Round ${round} of at most ${options.rounds}: mean misfit ${misfit.toFixed(3)} tolerances.`);
  });
  notify(
    `Fitting ${plural(parameters.length, 'parameter')} to ${plural(targets.length, 'point')} of ${plural(sweeps.length, 'sweep')}.`,
  );
  const { values, jacobian } = await solve(fit, options.rounds);

  const sizes = jacobian.map((column) => Math.sqrt(dot(column, column)));
  const fitted = fit.valuesAt(values).filter((_, i) => sizes[i] > 0);
  const origins = new Map(
    [...base.origins].map(([path, origin]) => [path, origin.kind === 'fitted' ? CARRIED_OVER : origin]),
  );
  for (const [{ path }] of fitted) origins.set(path, FITTED);
  // Where the specs all give the board another clock, the costs are for that one.
  const clocks = [...new Set(targets.map(({ point }) => point.platform.clockMhz))];
  const clockMhz = clocks.length === 1 ? clocks[0] : base.platform.clockMhz;
  const fittedTo = sweeps.map(({ name, spec, base, targets }) =>
    fitRecord(name, spec.name, base.variant, targets.length),
  );
  return {
    file: {
      ...base,
      platform: withValues({ ...base.platform, clockMhz }, fitted),
      origins,
      fittedOn: envelopeOf(targets.map(({ point }) => point)),
      errorPct: { throughput: fit.errorPct('throughput'), cpu: fit.errorPct('cpu'), rtt: fit.errorPct('rtt') },
      unfittedErrorPct: await fit.errorOn(options.checks ?? [], values),
      fittedTo: [...fittedTo, { sweep: null, text: `at ${plural(options.samples, 'sample')} a point` }],
    },
    changes: fitted.map(([parameter, to]) => ({
      name: parameter.path,
      unit: parameter.unit,
      from: valueOf(base.platform, parameter),
      to,
    })),
    warnings: parameters.flatMap(({ path, bounds }, i) => {
      if (sizes[i] === 0) return [`${path} has no effect on these sweeps, and stays as it was.`];
      if (sizes[i] * Math.LN2 < WEAK) return [`the data barely constrain ${path}: it stays near where it started.`];
      const alike = parameters.filter(
        (_, j) => j > i && Math.abs(dot(jacobian[i], jacobian[j])) > ALIKE * sizes[i] * sizes[j],
      );
      return [
        ...(alike.length > 0
          ? [
              `the data cannot tell ${path} apart from ${alike.map((each) => each.path).join(', ')}: only their sum is fitted.`,
            ]
          : []),
        ...(values[i] === fit.lower[i] || values[i] === fit.upper[i]
          ? [`${path} ended at a bound of its range, ${bounds?.low} to ${bounds?.high}.`]
          : []),
      ];
    }),
  };
}

function commonPlatform(sweeps: readonly HardwareSweep[]): PlatformFile {
  const files = sweeps.map(({ spec, base }) => spec.platformOf(base));
  const other = files.findIndex(({ platform }) => JSON.stringify(platform) !== JSON.stringify(files[0].platform));
  if (other < 0) return files[0];
  throw new InputError(
    `${sweeps[0].spec.file} and ${sweeps[other].spec.file} use different platforms. Calibrate one board's specs at a time.`,
  );
}

function chooseParameters(base: PlatformFile, names: readonly string[]): Parameter[] {
  const fittable = PARAMETERS.filter(({ bounds }) => bounds !== undefined);
  if (names.length === 0) return fittable.filter(({ path }) => base.origins.get(path)?.kind !== 'known');
  return [...new Set(names)].map((name) => {
    const found = fittable.find(({ path, key }) => name === path || name === key);
    if (found !== undefined) return found;
    throw new InputError(
      `--fit ${name}: no such parameter can be fitted. ${suggest(
        name,
        fittable.map(({ key }) => key),
      )}`,
    );
  });
}

/** The least-squares problem, in the logarithms of the parameters. */
class Fit implements Problem {
  readonly start: number[];
  readonly lower: number[];
  readonly upper: number[];
  readonly groups: number[];
  /** For each parameter, the targets that it has been seen to leave exactly as they were, and so need no probing. */
  private readonly unaffected: Set<Target>[];
  private accepted: Measurement[] = [];
  private readonly tried = new Map<readonly number[], Measurement[]>();

  constructor(
    private readonly base: Platform,
    private readonly parameters: readonly Parameter[],
    private readonly targets: readonly Target[],
    private readonly samples: number,
    private readonly runner: Runner,
    private readonly onRound: (round: number, misfit: number) => void,
  ) {
    this.groups = targets.flatMap(({ observations }, t) => observations.map(() => t));
    this.lower = parameters.map(({ bounds }) => Math.log(bounds?.low ?? 1));
    this.upper = parameters.map(({ bounds }) => Math.log(bounds?.high ?? 1));
    this.start = parameters.map((parameter, i) => Math.max(this.lower[i], Math.log(valueOf(base, parameter))));
    this.unaffected = parameters.map(({ usedBy }) => new Set(targets.filter(({ point }) => !usedBy(point))));
  }

  valuesAt(logarithms: readonly number[]): [Parameter, number][] {
    return this.parameters.map((parameter, i) => [parameter, Math.round(Math.exp(logarithms[i]))]);
  }

  async residuals(candidates: Parameters<Problem['residuals']>[0]): Promise<number[][]> {
    const plans = candidates.map(({ values, varied }) =>
      this.targets.map((target) =>
        varied !== undefined && this.unaffected[varied].has(target) ? null : this.pointAt(target, values),
      ),
    );
    const results = await this.runner.measure(plans.flat().filter((point) => point !== null));
    const residuals: number[][] = [];
    let next = 0;
    for (const [c, { values, varied }] of candidates.entries()) {
      const measurements = [...this.accepted];
      for (const [t, point] of plans[c].entries()) if (point !== null) measurements[t] = results[next++];
      if (varied === undefined) this.tried.set(values, measurements);
      // Where a small value rounds to itself, nothing has been learnt.
      else if (Math.exp(values[varied]) > 20) this.noteUnaffected(varied, measurements);
      residuals.push(this.misfitOf(measurements));
    }
    return residuals;
  }

  private noteUnaffected(varied: number, measurements: readonly Measurement[]): void {
    for (const [t, target] of this.targets.entries())
      if (JSON.stringify(measurements[t]) === JSON.stringify(this.accepted[t])) this.unaffected[varied].add(target);
  }

  /** Each observation's error, in tolerances. */
  private misfitOf(measurements: readonly Measurement[]): number[] {
    const seen = this.targets.flatMap(({ observations }, t) =>
      observations.map((each) => ({
        ...each,
        error: Math.log(Math.max(0.01, simulatedValue(measurements[t], each) / each.value)),
      })),
    );
    // The kernel's own CPU figure is on another scale than the idle thread's, so only its ratios count.
    const scale = meanOf(seen.filter(({ quantity }) => quantity === 'tracked').map(({ error }) => error)) ?? 0;
    return seen.map(({ quantity, error }) => (quantity === 'tracked' ? error - scale : error) / TOLERANCE[quantity]);
  }

  /** The mean relative error of the values last accepted. */
  errorPct(quantity: keyof KnownError): number {
    const errors = this.targets.flatMap(({ observations }, t) =>
      observations
        .filter((each) => each.quantity === quantity)
        .map((each) => errorPct({ ...each, simulated: simulatedValue(this.accepted[t], each) })),
    );
    return meanOf(errors) ?? USUAL_ERROR[quantity];
  }

  /** The mean relative errors on other sweeps, if there are any. */
  async errorOn(sweeps: readonly HardwareSweep[], values: readonly number[]): Promise<KnownError | undefined> {
    if (sweeps.length === 0) return undefined;
    const refitted = sweeps.map((sweep) => ({
      ...sweep,
      targets: sweep.targets.map((target) => ({ ...target, point: this.pointAt(target, values) })),
    }));
    const errors = errorsOf(await pairUp(refitted, this.runner));
    const of = (quantity: keyof KnownError): number => errors[quantity] ?? this.errorPct(quantity);
    return { throughput: of('throughput'), cpu: of('cpu'), rtt: of('rtt') };
  }

  accept(values: readonly number[], round: number, misfit: number): void {
    this.accepted = this.tried.get(values) ?? this.accepted;
    this.tried.clear();
    this.onRound(round, misfit);
  }

  /** A cost that the spec itself overrides is left alone. */
  private pointAt({ point }: Target, logarithms: readonly number[]): Point {
    const values = this.valuesAt(logarithms).filter(
      ([each]) => valueOf(point.platform, each) === valueOf(this.base, each),
    );
    // A fixed length, so that a probe differs from its base in the parameter alone.
    const samples = Math.min(point.samples, this.samples);
    return { ...point, samples, precision: null, platform: withValues(point.platform, values) };
  }
}
