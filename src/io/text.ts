/** A name as one component of a path, on any system. One that has to change gets a suffix that keeps it distinct. */
export function fileName(name: string): string {
  const safe = Array.from(name.slice(0, 500).replace(/[\p{Cc}/\\:*?"<>|]+|^[.\s=-]+|[.\s]+$/gu, '_'))
    .slice(0, 55)
    .join('');
  if (safe === name && name !== '') return name;
  const hash = Array.from(name).reduce((sum, character) => (sum * 31 + (character.codePointAt(0) ?? 0)) % 36 ** 5, 7);
  return `${safe}-${hash.toString(36)}`;
}

/** Text without the control characters that could drive a terminal or break XML. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\uFFFE\uFFFF]/gu, ' ');
}

/** Removes a terminal's colour and cursor codes. */
export function stripEscapes(text: string): string {
  // eslint-disable-next-line no-control-regex
  return text.replace(/\x1b\[[\d;?]*[A-Za-z]|\0/g, '');
}

export function escapeXml(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function shellQuote(word: string): string {
  return /^[\w./=:@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

export function plural(count: number, noun: string): string {
  return `${count.toString().replace(/\B(?=(\d{3})+$)/g, ',')} ${noun}${count === 1 ? '' : 's'}`;
}

/** About three significant digits, for people. */
export function brief(value: number): string {
  const size = Math.abs(value);
  if (size < 1) return String(Number(value.toPrecision(2)));
  return String(Number(value.toFixed(size < 100 ? 1 : 0)));
}

/** With this many digits after the point, or with more where it would otherwise read as 0. */
export function fixed(value: number, digits: number): string {
  const text = value.toFixed(digits);
  return value !== 0 && Number(text) === 0 ? value.toLocaleString('en', { maximumSignificantDigits: 2 }) : text;
}

export function withUnit(amount: string, unit: string): string {
  return unit === '%' || unit === '' ? amount + unit : `${amount} ${unit}`;
}

/** Once a table's column or a chart's axis reaches this, all of its times are given in ms. */
export const LONG_US = 5000;

/** A time in the unit that suits it. */
export function briefTime(us: number): string {
  return us < 1000 ? `${brief(us)} µs` : `${brief(us / 1000)} ms`;
}

export function duration(ms: number): string {
  const seconds = ms / 1000;
  if (seconds < 90) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function capitalised(text: string): string {
  return text.replace(/^(?!p\d)./, (letter) => letter.toUpperCase());
}

/** The first few of some names, and how many more there are. */
export function someOf(names: readonly string[], most = 5, separator = ', '): string {
  return names.slice(0, most).join(separator) + (names.length > most ? ` and ${names.length - most} more` : '');
}

/** Sorts by the figure that a title starts with. Titles with none come last. */
export function byFigure(a: { readonly title: string }, b: { readonly title: string }): number {
  const place = (title: string): number => {
    const figure = /^Figures? (\d+)\.(\d+)/.exec(title);
    return figure === null ? 1e9 : 1000 * Number(figure[1]) + Number(figure[2]);
  };
  return place(a.title) - place(b.title);
}
