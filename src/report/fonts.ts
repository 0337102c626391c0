import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import opentype from 'opentype.js';

const { resolve } = createRequire(import.meta.url);

export const FONT_FILES = {
  regular: resolve('@expo-google-fonts/arimo/400Regular/Arimo_400Regular.ttf'),
  bold: resolve('@expo-google-fonts/arimo/700Bold/Arimo_700Bold.ttf'),
};

const REGULAR = readFont(FONT_FILES.regular);
const BOLD = readFont(FONT_FILES.bold);

function readFont(file: string): opentype.Font {
  return opentype.parse(new Uint8Array(readFileSync(file)).buffer, { lowMemory: true });
}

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
