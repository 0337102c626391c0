// What a comparison finds, as data. `report/comparison/words.ts` puts it into words.
import type { JudgedMetric } from '../../results/metrics.js';
import type { ClaimOutcome } from '../expect.js';
import type { SystemChange } from './accounting.js';
import type { Mover, SettingChange } from './causes.js';
import type { Difference, Place } from './verdicts.js';

export type Fact =
  /** A figure that moved beyond its threshold. */
  | { readonly kind: 'figure'; readonly difference: Difference }
  | { readonly kind: 'outage' | 'vanished' | 'failed' | 'new-point'; readonly place: Place }
  | { readonly kind: 'lost-metric'; readonly place: Place; readonly metric: JudgedMetric }
  | { readonly kind: 'bad-packets'; readonly place: Place; readonly count: number }
  | { readonly kind: 'new-variant'; readonly variant: string; readonly dead: boolean }
  | { readonly kind: 'experiment-gone' }
  | { readonly kind: 'experiment-new'; readonly sound: boolean }
  /** A claim that held of the base, and does not now. `dropped`: the change has removed or loosened it. */
  | { readonly kind: 'claim'; readonly claim: ClaimOutcome; readonly dropped: boolean }
  /** A figure is within its threshold only because the change raised that. */
  | { readonly kind: 'loosened'; readonly metric: JudgedMetric; readonly from: number; readonly to: number | null }
  | { readonly kind: 'setting'; readonly change: SettingChange }
  | { readonly kind: 'element'; readonly change: SystemChange }
  | { readonly kind: 'renamed'; readonly from: string; readonly to: string }
  | { readonly kind: 'mover'; readonly mover: Mover }
  /** These carry the message of whatever found them, such as a file's reader. */
  | { readonly kind: 'defect' | 'point-error' | 'untested'; readonly text: string }
  /** `gist` is the same, less the points that it is of. */
  | { readonly kind: 'caveat'; readonly text: string; readonly gist?: string };

export function untested(text: string): Fact {
  return { kind: 'untested', text };
}

export function defect(text: string): Fact {
  return { kind: 'defect', text };
}

/** `experiment` is empty for what is of the whole comparison. */
export type Finding = Fact & { readonly experiment: string };

export type Effect = 'fails' | 'undecided' | 'none';

/** What a fact does to the verdict. */
export function effectOf(fact: Fact): Effect {
  switch (fact.kind) {
    case 'figure': {
      const { verdict, undecided, accepted = false } = fact.difference;
      if (accepted) return 'none';
      if (verdict === 'regression') return 'fails';
      return undecided ? 'undecided' : 'none';
    }
    case 'element':
      return ({ failure: 'fails', 'not judged': 'undecided', simulated: 'none', harmless: 'none' } as const)[
        fact.change.status
      ];
    case 'claim':
      return fact.dropped ? 'undecided' : 'fails';
    case 'experiment-new':
      return fact.sound ? 'none' : 'fails';
    case 'outage':
    case 'vanished':
    case 'failed':
    case 'lost-metric':
    case 'bad-packets':
    case 'experiment-gone':
    case 'defect':
    case 'point-error':
      return 'fails';
    case 'new-variant':
    case 'loosened':
    case 'untested':
      return 'undecided';
    case 'new-point':
    case 'setting':
    case 'renamed':
    case 'mover':
    case 'caveat':
      return 'none';
  }
}

export function ofKind<Kind extends Fact['kind']>(
  findings: readonly Finding[],
  ...kinds: Kind[]
): (Finding & { kind: Kind })[] {
  return findings.filter((finding): finding is Finding & { kind: Kind } => kinds.some((kind) => kind === finding.kind));
}
