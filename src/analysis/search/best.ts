import { brief } from '../../io/text.js';
import { inOneCell } from '../../results/caveats.js';
import { meanOf, round } from '../../results/table.js';
import { type Runner } from '../../run/runner.js';
import { seedFor } from '../../spec/resolver.js';
import { type Spec } from '../../spec/spec.js';
import type { Value } from '../../spec/validate.js';
import { whyTooClose } from '../trust.js';
import { climb } from './climb.js';
import { Judge, type Trial, type Verdict } from './judge.js';
import { type Margin, marginOf } from './margin.js';
import type { Goal, Requirement } from './requirements.js';
import { type Candidate, Space } from './space.js';

export interface Configuration {
  readonly point: string;
  /** What to lay over the spec to get it. */
  readonly set: Readonly<Record<string, Value>>;
  readonly feasible: boolean;
  /** The constraints that it breaks, each with the figure that it has. */
  readonly breaks: readonly string[];
  /** Why it lies outside what the platform was fitted on, or null. */
  readonly extrapolation: string | null;
  readonly objective: number | null;
  /** What the objective is traded against. */
  readonly other: number | null;
  /** For each requirement, with the board in its usual state. */
  readonly figures: readonly (number | null)[];
}

export interface Winner extends Configuration, Margin {
  /** The candidates that differ from it in one setting. One that was not simulated has no configuration. */
  readonly neighbours: readonly {
    readonly setting: string;
    readonly value: string;
    readonly configuration?: Configuration;
  }[];
}

export interface BestConfigurations {
  readonly objective: Goal;
  readonly other: Goal;
  readonly requirements: readonly Requirement[];
  /** How many there are to choose from. */
  readonly candidates: number;
  readonly exhaustive: boolean;
  /** Those that were simulated. */
  readonly configurations: readonly Configuration[];
  /** Why any of them lies outside what the platform was fitted on, a phrase each. */
  readonly extrapolation: readonly string[];
  /** How many more only renamed the cores of those. */
  readonly skipped: number;
  /** Best first. Their figures are means over the fresh seeds. */
  readonly winners: readonly Winner[];
  /** Why the first winner might not beat the next best on a board, or null. */
  readonly doubt: string | null;
  /** Those that looked better, but broke a constraint with a fresh seed, or on the way to the margin. */
  readonly unconfirmed: readonly Configuration[];
  /** No configuration beats one of these on both counts. */
  readonly front: readonly Configuration[];
  /** Where there is no winner, the one that came nearest. */
  readonly nearest: Configuration | null;
}

/** What was found, and the candidate behind each winner. */
export interface Found {
  readonly best: BestConfigurations;
  readonly chosen: readonly Candidate[];
}

interface Scored {
  readonly candidate: Candidate;
  readonly configuration: Configuration;
  /** How many of its trials it did not get through, and how far it missed in the first of those. */
  readonly unpassed: number;
  readonly shortfall: number;
}

/** Scores that differ by no more than this share are the same, give or take the noise. */
const ALIKE = 0.002;

export const FRESH_SEEDS = 3;
/** Beyond any repeat that a spec can ask for. */
const FIRST_FRESH_REPEAT = 1_000_001;

/** The best `count` configurations of a spec's sweep under its `search`. */
export async function findBest(spec: Spec, count: number, runner: Runner): Promise<Found> {
  const judge = new Judge(spec, runner);
  const space = new Space(spec);
  const { objective, other } = judge.goals;
  const byGoals = (a: Configuration, b: Configuration): number =>
    badness(a.objective, objective) - badness(b.objective, objective) ||
    badness(a.other, other) - badness(b.other, other);
  const bestFirst = (a: Scored, b: Scored): number =>
    a.unpassed - b.unpassed || a.shortfall - b.shortfall || byGoals(a.configuration, b.configuration);

  const most = spec.extras.search?.max_points ?? Infinity;
  const all = space.size <= most && !spec.sampled ? space.all() : undefined;
  const score = (candidates: readonly Candidate[]): Promise<Scored[]> =>
    screen(spec, judge, candidates, all === undefined);
  const scored = await (all
    ? score(all.candidates)
    : climb(space, { most, seed: spec.cases[0].point.seed }, score, { bestFirst, alike }));
  const ranked = scored.toSorted(bestFirst);
  const configurations = scored.map(({ configuration }) => configuration);
  const byKey = new Map(scored.map(({ candidate, configuration }) => [candidate.key, configuration]));

  const queue = ranked.filter(({ configuration }) => configuration.feasible);
  const confirmed: { candidate: Candidate; winner: Winner }[] = [];
  const unconfirmed: Configuration[] = [];
  for (let next; confirmed.length < count && (next = queue.shift());) {
    const { candidate } = next;
    const { configuration, margin } = await confirm(spec, judge, candidate);
    if (margin === undefined) unconfirmed.push(configuration);
    else
      confirmed.push({
        candidate,
        winner: { ...configuration, ...margin, neighbours: neighboursOf(space, candidate, byKey) },
      });
  }
  confirmed.sort((a, b) => byGoals(a.winner, b.winner));

  const front: Configuration[] = [];
  for (const each of configurations.filter((it) => it.objective !== null && it.other !== null).sort(byGoals))
    if (badness(each.other, other) < badness(front.at(-1)?.other ?? null, other)) front.push(each);
  const order = [...confirmed.map(({ candidate, winner }) => ({ candidate, configuration: winner })), ...queue];
  const best = {
    objective,
    other,
    requirements: judge.requirements,
    candidates: all?.candidates.length ?? space.size,
    exhaustive: all !== undefined,
    configurations,
    extrapolation: [...new Set(scored.flatMap(({ candidate }) => candidate.reasons))],
    skipped: all?.skipped ?? 0,
    winners: confirmed.map(({ winner }) => winner),
    doubt: order.length < 2 ? null : whyCloseCall(objective, order[0], order[1]),
    unconfirmed,
    front,
    nearest: confirmed.length > 0 ? null : (unconfirmed.at(0) ?? ranked.at(0)?.configuration ?? null),
  };
  return { best, chosen: confirmed.map(({ candidate }) => candidate) };
}

/** Takes each candidate through its trials, as far as it holds. */
async function screen(spec: Spec, judge: Judge, candidates: readonly Candidate[], briefly: boolean): Promise<Scored[]> {
  const all = candidates.map((candidate) => ({
    candidate,
    left: judge.trialsOf(candidate),
    verdicts: [] as Verdict[],
  }));
  for (let open = all; open.length > 0;) {
    const trials = open.map(({ left }) => left[0]);
    const verdicts = await (briefly ? judge.runBriefly(trials) : judge.run(trials));
    open = open.filter((each, i) => {
      each.verdicts.push(verdicts[i]);
      if (verdicts[i].breaks.length > 0 || each.candidate.unbuildable.length > 0) return false;
      each.left.shift();
      return each.left.length > 0;
    });
  }
  return all.map(({ candidate, left, verdicts }) => ({
    candidate,
    configuration: configurationOf(spec, candidate, verdicts),
    unpassed: left.length,
    shortfall: verdicts.at(-1)?.shortfall ?? 0,
  }));
}

/** Runs a candidate again with fresh seeds, so that it does not win by luck. It has a margin only if it holds. */
async function confirm(
  spec: Spec,
  judge: Judge,
  candidate: Candidate,
): Promise<{ configuration: Configuration; margin?: Margin }> {
  const reseeded = (trial: Trial): Trial[] =>
    Array.from({ length: FRESH_SEEDS }, (_, n) => ({
      ...trial,
      point: { ...trial.point, seed: seedFor(trial.point.seed, FIRST_FRESH_REPEAT + n) },
    }));
  const verdicts = await judge.run(judge.trialsOf(candidate).flatMap(reseeded));
  const configuration = configurationOf(spec, candidate, verdicts);
  if (!configuration.feasible) return { configuration };
  const margin = await marginOf(judge, candidate, verdicts.slice(0, FRESH_SEEDS * judge.inEachState(candidate).length));
  if ((margin.headroom.cost ?? Infinity) >= judge.margin) return { configuration, margin };
  const breaks = [`${margin.breaks_first.cost}, with work ${brief(100 * ((margin.headroom.cost ?? 1) - 1))}% dearer`];
  return { configuration: { ...configuration, feasible: false, breaks } };
}

function configurationOf(spec: Spec, candidate: Candidate, verdicts: readonly Verdict[]): Configuration {
  const usual = verdicts.filter(({ condition }) => condition === '');
  const mean = (of: (verdict: Verdict) => number | null): number | null =>
    round(meanOf(usual.flatMap((each) => of(each) ?? [])));
  const breaks = [...candidate.unbuildable, ...(verdicts.find((each) => each.breaks.length > 0)?.breaks ?? [])];
  return {
    point: candidate.label,
    set: { ...spec.changesOf(candidate.base), ...candidate.pinning },
    feasible: breaks.length === 0,
    breaks,
    extrapolation: inOneCell(candidate.reasons),
    objective: mean(({ objective }) => objective),
    other: mean(({ other }) => other),
    figures: usual[0].figures.map((_, i) => mean(({ figures }) => figures[i])),
  };
}

function neighboursOf(
  space: Space,
  { choice, key }: Candidate,
  known: ReadonlyMap<string, Configuration>,
): Winner['neighbours'] {
  const seen = new Set([key]);
  return space.neighbours(choice).flatMap(({ setting, value, choice: moved }) => {
    const neighbour = space.at(moved);
    if (neighbour === undefined || seen.has(neighbour.key)) return [];
    seen.add(neighbour.key);
    const configuration = known.get(neighbour.key);
    return configuration === undefined && neighbour.unbuildable.length > 0 ? [] : [{ setting, value, configuration }];
  });
}

function whyCloseCall({ metric }: Goal, ...[a, b]: Pick<Scored, 'candidate' | 'configuration'>[]): string | null {
  const error = b.candidate.error && a.candidate.error;
  return whyTooClose(metric, a.configuration.objective ?? 0, b.configuration.objective ?? 0, error);
}

function alike(a: Scored, b: Scored): boolean {
  const near = (x: number | null, y: number | null): boolean =>
    Math.abs(Number(x) - Number(y)) <= ALIKE * Math.abs(Number(y));
  return (
    a.unpassed === b.unpassed &&
    near(a.shortfall, b.shortfall) &&
    near(a.configuration.objective, b.configuration.objective)
  );
}

function badness(value: number | null, { maximise }: Goal): number {
  if (value === null) return Number.MAX_VALUE;
  return maximise ? -value : value;
}
