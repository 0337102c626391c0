import { columnFacts } from '../../results/metrics.js';
import { round } from '../../results/table.js';
import type { KnownError } from '../../spec/platform.js';
import { costHeadroom, loadHeadroom } from './headroom.js';
import { type Judge, type Verdict } from './judge.js';
import { type Requirement, roomLeft } from './requirements.js';
import type { Candidate } from './space.js';

/** How near a system is to breaking its requirements. */
export interface Margin {
  readonly margins: readonly RequirementMargin[];
  /** The factor by which all loads, or all work, can grow. Null where there is no requirement to break. */
  readonly headroom: Readonly<Record<'load' | 'cost', number | null>>;
  /** What breaks beyond each. Null where nothing did, so that the factor is only the largest that was tried. */
  readonly breaks_first: Readonly<Record<'load' | 'cost', string | null>>;
  /** The platform's mean errors. Null where none is known for this system. */
  readonly error_pct: KnownError | null;
  /** Whether an error of that size could break a requirement. */
  readonly within_error: boolean | null;
}

export interface RequirementMargin extends Requirement {
  /** The worst of all seeds and states. */
  readonly figure: number;
  /** The state that it was found in, or empty for the usual one. */
  readonly condition: string;
  /** Its distance from the limit, in percent of the limit. Null for a limit of 0. */
  readonly margin_pct: number | null;
}

/** `verdicts` are the candidate's in each state, and all hold. */
export async function marginOf(judge: Judge, candidate: Candidate, verdicts: readonly Verdict[]): Promise<Margin> {
  const margins = judge.requirements.flatMap((requirement, i): RequirementMargin[] => {
    const measured = verdicts.flatMap(({ figures, condition }) => {
      const figure = figures[i];
      return figure === null ? [] : [{ figure, condition, room: roomLeft(requirement, figure) }];
    });
    return measured
      .sort((a, b) => a.room - b.room)
      .slice(0, 1)
      .map(({ figure, condition, room }) => ({
        ...requirement,
        figure: round(figure) ?? figure,
        condition,
        margin_pct: requirement.limit === 0 ? null : round((100 * room) / Math.abs(requirement.limit)),
      }));
  });
  const load = margins.length === 0 ? undefined : await loadHeadroom(judge, candidate);
  const cost = margins.length === 0 ? undefined : await costHeadroom(judge, candidate);
  const { error } = candidate;
  const isTight = ({ metric, margin_pct: pct }: RequirementMargin): boolean => {
    const quantity = columnFacts(metric).error;
    return Boolean(quantity && error && pct !== null && pct <= error[quantity]);
  };
  return {
    margins,
    headroom: { load: load?.factor ?? null, cost: cost?.factor ?? null },
    breaks_first: { load: load?.breaks ?? null, cost: cost?.breaks ?? null },
    error_pct: error,
    within_error: error && cost ? 100 * (cost.factor - 1) <= error.cpu || margins.some(isTight) : null,
  };
}
