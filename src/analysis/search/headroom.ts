// How far a system's loads, or the cost of its work, can grow before a requirement breaks.
import { linkRates } from '../../sim/composition.js';
import { loadedTrafficOf } from '../../sim/events.js';
import { type Judge, type Trial } from './judge.js';
import type { Candidate } from './space.js';
import { withDearerWork, withMoreLoad } from './stress.js';

export interface Headroom {
  /** The largest factor up to which every one that was tried holds. 1 means none. */
  readonly factor: number;
  /** What breaks just beyond it. Null where nothing did, up to the largest factor that is tried. */
  readonly breaks: string | null;
}

/** Small steps where a margin is in doubt, and larger ones beyond twice the start. */
const STEP = { near: 1.03, far: 1.1 };
const RESOLUTION = 1.005;
const AT_ONCE = 4;
export const MAX_COST_FACTOR = 10;

/** It goes on until the busiest load alone is half as much again as its link carries. */
export function loadHeadroom(judge: Judge, candidate: Candidate): Promise<Headroom> {
  const { point } = candidate;
  const busiest = Math.max(...loadedTrafficOf(point).map(({ loadMbps }) => loadMbps ?? 0));
  const most = busiest === 0 ? 1 : Math.max(2, (1.5 * Math.max(...linkRates(point))) / busiest);
  return scan(judge, ladder(most), (factor) => judge.inEachState(candidate, withMoreLoad(point, factor)));
}

/** Real-time analysis calls this the system's slack, or its critical scaling factor. */
export function costHeadroom(judge: Judge, candidate: Candidate): Promise<Headroom> {
  const factors = [...new Set([...ladder(MAX_COST_FACTOR), judge.margin])].filter((factor) => factor > 1);
  return scan(
    judge,
    factors.sort((a, b) => a - b),
    (factor) => judge.inEachState(candidate, withDearerWork(candidate.point, factor)),
  );
}

function ladder(most: number): number[] {
  const factors = [1];
  for (let last = 1; last < most; factors.push(last))
    last = Math.min(most, tidy(last * (last < 2 ? STEP.near : STEP.far)));
  return factors.slice(1);
}

function tidy(factor: number): number {
  return Number(factor.toFixed(3));
}

/**
 * Batching makes figures rise and fall, so a requirement may break and then hold again. So this climbs in small steps to
 * the first break, and bisects only the last step.
 */
async function scan(
  judge: Judge,
  factors: readonly number[],
  trialsAt: (factor: number) => Trial[],
): Promise<Headroom> {
  let holds = 1;
  let broken: { factor: number; breaks: string } | undefined;
  const attempt = async (some: readonly number[]): Promise<void> => {
    const trials = some.map(trialsAt);
    const verdicts = await judge.runBriefly(trials.flat());
    for (const [i, factor] of some.entries()) {
      const breaks = verdicts.splice(0, trials[i].length).flatMap((verdict) => verdict.breaks);
      if (breaks.length > 0) {
        broken = { factor, breaks: breaks[0] };
        return;
      }
      holds = factor;
    }
  };
  for (let at = 0; broken === undefined && at < factors.length; at += AT_ONCE)
    await attempt(factors.slice(at, at + AT_ONCE));
  while (broken !== undefined && broken.factor / holds > RESOLUTION)
    await attempt([tidy(Math.sqrt(holds * broken.factor))]);
  return { factor: holds, breaks: broken?.breaks ?? null };
}
