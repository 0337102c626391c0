import stringWidth from 'string-width';
import wrapAnsi from 'wrap-ansi';

/** How wide text may be: `COLUMNS`, or else the terminal's width. A pipe has no limit. */
export function widthOf(stream: NodeJS.WriteStream = process.stdout): number {
  const given = Number(process.env.COLUMNS);
  if (given >= 1) return Math.max(20, Math.floor(given));
  return stream.isTTY && stream.columns > 0 ? stream.columns : Infinity;
}

/** Breaks long lines between words. The rest of a line keeps its indent, and a comment stays one. Paths and numbers stay whole. */
export function fit(text: string, width: number): string {
  if (width === Infinity) return text;
  return text.replace(/^( *(?:# )?)(.*)$/gm, (line, indent: string, rest: string) =>
    stringWidth(line) <= width ? line : wrapAnsi(rest, Math.max(10, width - indent.length)).replace(/^/gm, indent),
  );
}
