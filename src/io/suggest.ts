import { distance } from 'fastest-levenshtein';

/** The candidate that `typed` was probably meant to be. */
export function closest(typed: string, candidates: readonly string[]): string | undefined {
  const plain = (text: string): string => text.toLowerCase().replace(/[-_ ]/g, '');
  const wanted = plain(typed).slice(0, 200);
  // Two letters swapped are two edits.
  const mostEdits = wanted.length < 4 ? 1 : Math.max(2, wanted.length / 3);
  const scored = candidates.map((candidate) => {
    const edits = distance(wanted, plain(candidate));
    const contained = wanted.length >= 3 && plain(candidate).includes(wanted);
    if (edits <= mostEdits) return { candidate, score: edits };
    return { candidate, score: contained ? 100 + edits : Infinity };
  });
  return scored.filter(({ score }) => score < Infinity).sort((a, b) => a.score - b.score)[0]?.candidate;
}

/** A remedy for a wrong name: the likely one, or else the choices. */
export function suggest(typed: string, candidates: readonly string[]): string {
  const likely = closest(typed, candidates);
  if (likely !== undefined) return `Did you mean "${likely}"?`;
  return candidates.length === 0 ? 'There are none.' : `Choose from: ${candidates.slice(0, 50).join(', ')}.`;
}
