import { parseXml, XmlElement, XmlError } from '@rgrove/parse-xml';
import { InputError, locate, type Origin } from '../../io/errors.js';

export const MAX_DEPTH = 32;

export type Locate = (element: XmlElement) => Origin;

export function parse(text: string, file: string): XmlElement {
  try {
    // Blank lines before the declaration are harmless, and blanking that too keeps every offset.
    const body = text.replace(/^\s*<\?xml [^>]*\?>/, (head) => head.replace(/[^\n]/g, ' '));
    const { root } = parseXml(body, { includeOffsets: true });
    if (root !== null) return root;
  } catch (error) {
    if (error instanceof RangeError)
      throw new InputError(`${file}: its elements nest far beyond the limit of ${MAX_DEPTH}. Is it the right file?`);
    if (!(error instanceof XmlError)) throw error;
    const cause = error.message.split(' (line ')[0].slice(0, 200);
    const remedy = /entity/i.test(cause)
      ? 'Entities are not expanded: write the value out.'
      : 'Give the file that the build wrote, with any template filled in.';
    throw new InputError(locate({ file, line: error.line }, `not valid XML: ${cause}. ${remedy}`));
  }
  throw new InputError(`${file}: there is no <system> here.`);
}

export function locator(text: string, file: string): Locate {
  const lines = new Uint32Array(text.length + 1);
  for (let i = 0, line = 1; i <= text.length; line += Number(text[i++] === '\n')) lines[i] = line;
  return ({ start }) => ({ file, line: lines[start] });
}

export function elements(parent: XmlElement, name?: string): XmlElement[] {
  return parent.children
    .filter((child) => child instanceof XmlElement)
    .filter((child) => child.name === (name ?? child.name));
}

export function attribute({ attributes }: XmlElement, name: string): string | undefined {
  return attributes[name];
}

/** As any Microkit has read numbers: underscores anywhere, and Python's prefixes. */
export function microkitNumber(text: string): number | null {
  const plain = text.trim().replaceAll('_', '');
  return /^(\+?\d+|0x[\da-f]+|0o[0-7]+|0b[01]+)$/i.test(plain) ? Number(plain) : null;
}

export function numberOf(element: XmlElement, key: string, at: Locate): number | null {
  const text = attribute(element, key);
  if (text === undefined) return null;
  const value = microkitNumber(text);
  if (value !== null) return value;
  throw new InputError(
    locate(
      at(element),
      `${key}="${text.slice(0, 60)}" is not a number. Write one such as 400, 1_000 or 0x190, with no unit.`,
    ),
  );
}
