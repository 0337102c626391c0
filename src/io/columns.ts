import wrapAnsi from 'wrap-ansi';

/** How wide text may be: `COLUMNS`, or else the terminal's width. A pipe has no limit. */
export function widthOf(stream: NodeJS.WriteStream = process.stdout): number {
  const given = Number(process.env.COLUMNS);
  if (given >= 1) return Math.max(20, Math.floor(given));
  return stream.isTTY && stream.columns > 0 ? stream.columns : Infinity;
}

/** Breaks a line between words, and indents the rest as far as the first. Paths and numbers stay whole. */
export function wrap(line: string, width: number): string {
  if (line.length <= width) return line;
  const indent = line.slice(0, line.length - line.trimStart().length);
  return indent + wrapAnsi(line.trimStart(), Math.max(10, width - indent.length)).replaceAll('\n', `\n${indent}`);
}
