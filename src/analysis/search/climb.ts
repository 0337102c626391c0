// Best-first local search: some random starts, and then the neighbours of the best candidate whose own are untried.
import { Random } from '../../sim/engine/random.js';
import { type Candidate, type Choice, type Space } from './space.js';

/** The share of the points that goes to random starts. */
const RANDOM_SHARE = 0.2;
/** The share at the end that goes to the very best alone, so that the winners' neighbours are known. */
const CLOSING_SHARE = 0.15;
/** It gives up drawing after this many tries for each candidate that it wants, as the rest may all be invalid. */
const DRAWS = 30;

export interface Ranking<Scored> {
  readonly bestFirst: (a: Scored, b: Scored) => number;
  /** Two that score alike probably differ only in a setting that does not matter, and so have alike neighbours. */
  readonly alike: (a: Scored, b: Scored) => boolean;
}

/** Scores at most `most` distinct candidates that can be built, and gives them in the order in which they were tried. */
export async function climb<Scored extends { readonly candidate: Candidate }>(
  space: Space,
  { most, seed }: { readonly most: number; readonly seed: number },
  score: (candidates: readonly Candidate[]) => Promise<Scored[]>,
  { bestFirst, alike }: Ranking<Scored>,
): Promise<Scored[]> {
  const random = new Random(seed);
  const seen = new Set<string>();
  const tried: Scored[] = [];
  const expanded: Scored[] = [];

  const unseen = (choices: Iterable<Choice>, wanted: number): Candidate[] => {
    const found: Candidate[] = [];
    for (const choice of choices) {
      if (found.length >= Math.min(wanted, most - tried.length)) break;
      const candidate = space.at(choice);
      if (candidate === undefined || candidate.unbuildable.length > 0 || seen.has(candidate.key)) continue;
      seen.add(candidate.key);
      found.push(candidate);
    }
    return found;
  };
  const starts = Math.ceil(RANDOM_SHARE * most);
  function* draws(): Generator<Choice> {
    for (let i = 0; i < DRAWS * starts; i++) yield space.draw(random);
  }

  while (tried.length < most) {
    const closing = tried.length >= (1 - CLOSING_SHARE) * most;
    const ranked = tried.toSorted(bestFirst);
    const open = ranked.filter((each) => !expanded.includes(each));
    const isNew = (each: Scored): boolean => each === ranked[0] || !expanded.some((other) => alike(each, other));
    const best = (closing ? undefined : open.find(isNew)) ?? open.at(0);
    if (best) expanded.push(best);
    const batch = best
      ? unseen(
          space.neighbours(best.candidate.choice).map(({ choice }) => choice),
          Infinity,
        )
      : unseen(draws(), starts);
    if (best === undefined && batch.length === 0) break;
    tried.push(...(await score(batch)));
  }
  return tried;
}
