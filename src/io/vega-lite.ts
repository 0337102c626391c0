// Checks a user's Vega-Lite. It may come from a stranger. It must read no file, reach no URL and run no script.

/** By their keys: all of Vega-Lite's ways to anything but the table that it is given. */
const FORBIDDEN = new Map([
  ['url', 'would read a file or a URL'],
  ['href', 'would link to a URL'],
  ['usermeta', 'would configure the page'],
  ['bind', 'would add controls to the page'],
]);

/** Null where a spec asks for none of those. */
export function whyUnsafe(part: unknown): string | null {
  if (typeof part !== 'object' || part === null) return null;
  for (const [key, value] of Object.entries(part)) {
    const harm = (key === 'mark' || key === 'type') && value === 'image' ? 'would load an image' : FORBIDDEN.get(key);
    const why =
      harm === undefined ? whyUnsafe(value) : `"${key}" ${harm}. Remove it: a custom chart has only its table`;
    if (why !== null) return why;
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

/** At any depth. */
function valuesAt(part: unknown, wanted: string): unknown[] {
  if (typeof part !== 'object' || part === null) return [];
  return Object.entries(part).flatMap(([key, value]: [string, unknown]) =>
    key === wanted ? [value] : valuesAt(value, wanted),
  );
}
