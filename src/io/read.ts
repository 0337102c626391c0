import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { InputError, type Notify, reasonOf } from './errors.js';

/** Reads a user's file, however it was saved, as text with `\n` line ends. `onGuess` hears if its encoding was in doubt. */
export function readText(file: string, maxMib: number, onGuess?: Notify): string {
  const bytes = readBytes(file, maxMib);
  if (bytes.subarray(0, 4).equals(Buffer.from('PK\x03\x04', 'latin1'))) {
    throw new InputError(`${file}: this is a workbook or an archive, not text. Save it as CSV or plain text.`);
  }
  return decode(bytes, onGuess);
}

export function readBytes(file: string, maxMib: number): Buffer {
  const tooLarge = new InputError(`${file}: larger than the limit of ${maxMib} MiB. Is it the right file?`);
  let bytes: Buffer;
  try {
    const stats = statSync(file);
    if (stats.size > maxMib * 2 ** 20 || stats.isCharacterDevice()) throw tooLarge;
    bytes = readFileSync(file);
    // A pipe has no size until it has been read.
    if (bytes.length > maxMib * 2 ** 20) throw tooLarge;
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError(`${file}: cannot read it: ${reasonOf(error)}. Check the path.`);
  }
  return bytes;
}

export function decode(bytes: Buffer, onGuess?: Notify): string {
  return decodeCharacters(bytes, onGuess)
    .replaceAll('\uFEFF', '')
    .replace(/\r+\n?/g, (run) => (run.endsWith('\n') ? '\n' : '\n'.repeat(run.length)))
    .replace(/\cZ\s*$/, '');
}

/** Windows-1252's characters from 0x80, where it differs from Latin-1. Node 20's own decoder gets these wrong. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ';

function decodeCharacters(bytes: Buffer, onGuess?: Notify): string {
  const zeros = (parity: number): number =>
    bytes.subarray(0, 200).filter((byte, i) => i % 2 === parity && byte === 0).length;
  const looksWide = (parity: number): boolean =>
    zeros(parity) > Math.min(bytes.length, 200) / 4 && zeros(1 - parity) < 3;
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || looksWide(1)) return bytes.toString('utf16le');
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || looksWide(0)) return new TextDecoder('utf-16be').decode(bytes);
  if (isUtf8(bytes)) return bytes.toString('utf8');
  onGuess?.('this is not UTF-8, so it is read as Windows-1252. If its text looks wrong, save it as UTF-8.');
  // What is valid UTF-8 stays so: one stray byte must not garble the rest.
  return bytes.toString('latin1').replace(/[\xc2-\xf4][\x80-\xbf]{1,3}|[\x80-\x9f]/g, (run) => {
    const own = Buffer.from(run, 'latin1');
    return isUtf8(own)
      ? own.toString('utf8')
      : run.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80]);
  });
}
