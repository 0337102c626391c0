/** The candidate that `typed` was probably meant to be. */
export function closest(typed: string, candidates: readonly string[]): string | undefined {
  const plain = (text: string): string => text.toLowerCase().replace(/[-_ ]/g, '');
  const wanted = plain(typed).slice(0, 200);
  const scored = candidates.map((candidate) => {
    const edits = distance(wanted, plain(candidate));
    const contained = wanted.length >= 3 && plain(candidate).includes(wanted);
    return { candidate, score: edits <= Math.max(1, wanted.length / 3) ? edits : contained ? 100 + edits : Infinity };
  });
  return scored.filter(({ score }) => score < Infinity).sort((a, b) => a.score - b.score)[0]?.candidate;
}

/** A remedy for a wrong name: the likely one, or else the choices. */
export function suggest(typed: string, candidates: readonly string[]): string {
  const likely = closest(typed, candidates);
  if (likely !== undefined) return `Did you mean "${likely}"?`;
  return candidates.length === 0 ? 'There are none.' : `Choose from: ${candidates.slice(0, 50).join(', ')}.`;
}

/** Insertions, deletions, changes and swaps of neighbours. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1])
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}
