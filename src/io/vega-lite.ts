// Checks a user's Vega-Lite. It may come from a stranger. It must read no file, reach no URL and run no script.

/** By their keys: all of Vega-Lite's ways to anything but the table that it is given. */
const FORBIDDEN = new Map([
  ['url', 'would read a file or a URL'],
  ['href', 'would link to a URL'],
  ['usermeta', 'would configure the page'],
  ['bind', 'would add controls to the page'],
]);

/** Null where a spec asks for none of those. */
export function whyUnsafe(spec: unknown): string | null {
  for (const [key, value] of entriesIn(spec)) {
    const harm = (key === 'mark' || key === 'type') && value === 'image' ? 'would load an image' : FORBIDDEN.get(key);
    if (harm !== undefined) return `"${key}" ${harm}. Remove it: a custom chart has only its table`;
  }
  return null;
}

/** Expressions can work out a colour or a style, so what was drawn is checked too. Its text has been escaped. */
export function refersOutside(svg: string): boolean {
  const tags = svg.match(/<[^>]*>/g) ?? [];
  return tags.some((tag) => {
    const rest = tag.replace(/ (aria-label|xmlns|xmlns:xlink)="[^"]*"/g, '').replaceAll(/url\(#[\w-]+\)/g, '');
    return /^<(a|image|script|style|foreignObject|use)\b|href=|\son\w+=|url\s*\(|image-set|\\|\/\//i.test(rest);
  });
}

export const MARKS: ReadonlySet<string> = new Set(
  'arc area bar boxplot circle errorband errorbar geoshape line point rect rule square text tick trail'.split(' '),
);

/** The types of a spec's marks. Vega-Lite fails on a wrong one, without naming it. */
export function marksIn(spec: unknown): string[] {
  return valuesAt(spec, 'mark')
    .map((mark) => (typeof mark === 'object' && mark !== null && 'type' in mark ? mark.type : mark))
    .filter((type) => typeof type === 'string');
}

/** The fields that a spec must find in its table. Vega-Lite draws a missing one as nothing. None if it can make its own. */
export function tableFieldsIn(spec: unknown): string[] {
  if (valuesAt(spec, 'transform').length + valuesAt(spec, 'data').length > 0) return [];
  return valuesAt(spec, 'field')
    .filter((field) => typeof field === 'string')
    .map((field) => field.replaceAll('\\.', '.').replace(/_ci95$/, ''));
}

function valuesAt(spec: unknown, wanted: string): unknown[] {
  return entriesIn(spec)
    .filter(([key]) => key === wanted)
    .map(([, value]) => value);
}

/** Every key with its value, at any depth, in the order in which they are written. */
function entriesIn(part: unknown): [string, unknown][] {
  if (typeof part !== 'object' || part === null) return [];
  return Object.entries(part).flatMap((entry: [string, unknown]) => [entry, ...entriesIn(entry[1])]);
}
