import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import opentype from 'opentype.js';

/** Regular, and bold. */
export const FONT_FILES = ['400Regular/Arimo_400Regular.ttf', '700Bold/Arimo_700Bold.ttf'].map((file) =>
  createRequire(import.meta.url).resolve(`@expo-google-fonts/arimo/${file}`),
);

const [REGULAR, BOLD] = FONT_FILES.map((file) =>
  opentype.parse(new Uint8Array(readFileSync(file)).buffer, { lowMemory: true }),
);

export function lacksLetter(letter: string): boolean {
  return REGULAR.charToGlyphIndex(letter) === 0;
}

export function textWidth(
  { fontSize = 11, fontWeight }: { fontSize?: number; fontWeight?: string | number },
  text: unknown,
): number {
  const font = fontWeight === 'bold' ? BOLD : REGULAR;
  const units = Array.from(String(text), (character) => font.charToGlyph(character).advanceWidth ?? font.unitsPerEm);
  return (units.reduce((sum, width) => sum + width, 0) * fontSize) / font.unitsPerEm;
}
