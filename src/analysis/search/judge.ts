import { brief } from '../../io/text.js';
import { isLatency } from '../../results/metrics.js';
import { sum } from '../../results/table.js';
import { type Runner } from '../../run/runner.js';
import { simulatedRows } from '../../run/tabulate.js';
import type { Point } from '../../sim/config.js';
import type { Measurement } from '../../sim/measurement.js';
import { type Spec } from '../../spec/spec.js';
import { longEnoughForLoss } from './loss.js';
import {
  appliesTo,
  breach,
  figureOf,
  goalName,
  goalsOf,
  type Requirement,
  requirementsOf,
  roomLeft,
} from './requirements.js';
import type { Candidate } from './space.js';
import { inState, withDearerWork } from './stress.js';

/** A candidate, perhaps changed, under one condition. */
export interface Trial {
  readonly candidate: Candidate;
  readonly point: Point;
  /** Such as "with nic.irq stuck". Empty for the candidate as it is. */
  readonly condition: string;
}

export interface Verdict {
  readonly condition: string;
  readonly objective: number | null;
  readonly other: number | null;
  /** For each requirement. Null where it was not measured, or does not apply. */
  readonly figures: readonly (number | null)[];
  readonly breaks: readonly string[];
  /** 0 where nothing is broken. It grows with how far the requirements are missed. */
  readonly shortfall: number;
}

/** What a figure that was not measured adds to a shortfall: as much as missing a limit 20,000 times over. */
const UNMEASURED = 10;

/** An overloaded system can take ten times this to fill its queues, and mostly breaks a requirement long before. */
const SHORT_WARM_UP_US = 500_000;

/** Simulates trials, and holds them to a search's requirements. */
export class Judge {
  readonly requirements: readonly Requirement[];
  readonly goals: ReturnType<typeof goalsOf>;
  /** The factor by which a winner's work must be able to grow. */
  readonly margin: number;

  constructor(
    { extras: { search = {} } }: Spec,
    private readonly runner: Runner,
  ) {
    this.requirements = requirementsOf(search);
    this.goals = goalsOf(search);
    this.margin = 1 + (search.margin_pct ?? 0) / 100;
  }

  /** A point as it is, and then in the other state of its board. */
  inEachState(candidate: Candidate, point = candidate.point, condition = ''): Trial[] {
    const { state } = candidate;
    if (state === undefined || this.requirements.length === 0) return [{ candidate, point, condition }];
    const settings = Object.entries(state.nic).map(([key, value]) => `nic.${key} ${value}`);
    const both = [condition, `with ${settings.join(' and ')}`].filter(Boolean).join(', ');
    return [
      { candidate, point, condition },
      { candidate, point: inState(point, state), condition: both },
    ];
  }

  /** All that a candidate must hold under, the plainest first. */
  trialsOf(candidate: Candidate): Trial[] {
    const dearer = withDearerWork(candidate.point, this.margin);
    const condition = `with work ${brief(100 * (this.margin - 1))}% dearer`;
    return [...this.inEachState(candidate), ...(this.margin > 1 ? this.inEachState(candidate, dearer, condition) : [])];
  }

  async run(trials: readonly Trial[]): Promise<Verdict[]> {
    const measurements = await this.measure(trials.map(({ point }) => point));
    return trials.map((trial, i) => this.verdictOf(trial, measurements[i]));
  }

  /** As `run`, but it does not wait for the queues of a trial that already breaks a requirement. */
  async runBriefly(trials: readonly Trial[]): Promise<Verdict[]> {
    const early = await this.measure(trials.map(({ point }) => ({ ...point, maxWarmUpUs: SHORT_WARM_UP_US })));
    const verdicts = trials.map((trial, i) => this.verdictOf(trial, { ...early[i], settled: true }));
    const open = trials.filter((_, i) => !early[i].settled && verdicts[i].breaks.length === 0);
    const later = await this.run(open);
    return trials.map((trial, i) => later[open.indexOf(trial)] ?? verdicts[i]);
  }

  private measure(points: readonly Point[]): Promise<Measurement[]> {
    const losses = this.requirements.filter(({ metric, maximise }) => metric === 'loss_pct' && !maximise);
    return this.runner.measure(
      points.map((point) => losses.reduce((longer, { limit }) => longEnoughForLoss(limit, longer), point)),
    );
  }

  private verdictOf({ candidate: { base }, point, condition }: Trial, measurement: Measurement): Verdict {
    const { requirements, goals } = this;
    const run = { tables: simulatedRows(point, measurement), labels: { variant: base.variant, ...base.swept } };
    const figures = requirements.map((each) => figureOf(each, run));
    const faults = requirements.flatMap((each, i) => {
      const figure = figures[i];
      const text = appliesTo(each, run.labels) ? breach(each, figure) : null;
      const size = figure === null ? UNMEASURED : Math.log1p(-roomLeft(each, figure) / (Math.abs(each.limit) || 1));
      return text === null ? [] : [{ text, size }];
    });
    const objective = figureOf(goals.objective, run);
    if (objective === null) faults.push({ text: `${goalName(goals.objective)} is not measured`, size: UNMEASURED });
    // A queue that is still filling has not yet lost, or delayed, all that it will.
    if (!measurement.settled && requirements.some(({ metric }) => metric === 'loss_pct' || isLatency(metric)))
      faults.push({ text: 'a queue is still filling', size: 1 });
    return {
      condition,
      objective,
      other: figureOf(goals.other, run),
      figures,
      breaks: faults.map(({ text }) => [text, condition].filter(Boolean).join(', ')),
      shortfall: sum(faults.map(({ size }) => size)),
    };
  }
}
