// Which functions' code has changed, and whether the change was run.
import { sha256 } from '../io/hash.js';
import { type CodeChanges, type CodeRow, KERNEL } from '../results/count-files.js';
import { groupBy } from '../results/table.js';
import { withoutAddresses, wordsOf } from './log/aarch64.js';
import type { Programs } from './log/programs.js';
import type { Reached } from './log/tally.js';

/** These tell a program's addresses apart, and fit a number. */
const LOW_BITS = 0xffff_ffffn;

/** A fingerprint of each function, and one of the part of it that ran. Neither depends on where the function lies. */
export function codeOf({ pds, kernel }: Programs, reached: readonly Reached[]): CodeRow[] {
  const blocks = groupBy(reached, ({ component }) => component);
  return [...pds, ...(kernel ? [[KERNEL, kernel] as const] : [])].flatMap(([component, elf]) => {
    const ran = new Set(
      blocks
        .get(component)
        ?.flatMap(({ instructions }) => instructions.map(({ address }) => Number(address & LOW_BITS))),
    );
    const prints = elf.symbols.map(({ name, address, bytes }) => {
      const code = withoutAddresses(wordsOf(bytes), (index) => elf.functionAt(address + BigInt(4 * index)));
      const start = Number(address & LOW_BITS);
      // Code that is added off the path moves the targets of the branches on it.
      return {
        name,
        code: JSON.stringify(code),
        ran: code
          .filter((_, i) => ran.has(start + 4 * i))
          .map(({ text }) => text)
          .join(),
      };
    });
    return [...groupBy(prints, ({ name }) => name)].map(([name, copies]) => {
      const printOf = (part: 'code' | 'ran'): string => {
        const texts = copies
          .map((copy) => copy[part])
          .filter(Boolean)
          .sort();
        return texts.length === 0 ? '' : `h${sha256(texts.join(';')).slice(0, 12)}`;
      };
      return { component, name, code: printOf('code'), ran: printOf('ran') };
    });
  });
}

/** Undefined where a side was stored without its fingerprints. Of a PD that the base lacks, or has stripped, only what ran is told. */
export function codeChanges(
  before: readonly CodeRow[] | undefined,
  after: readonly CodeRow[] | undefined,
): CodeChanges | undefined {
  if (before === undefined || after === undefined) return undefined;
  const keyOf = ({ component, name }: CodeRow): string => JSON.stringify([component, name]);
  const earlier = new Map(before.map((row) => [keyOf(row), row]));
  const known = new Set(before.map(({ component }) => component));
  const changed = after.filter((row) => known.has(row.component) && earlier.get(keyOf(row))?.code !== row.code);
  // Twins and libraries have the same code in several PDs, and it needs to run in only one.
  const tested = changed.filter((row) => row.ran !== (earlier.get(keyOf(row))?.ran ?? ''));
  const isTested = ({ name, code }: CodeRow): boolean => tested.some((row) => row.name === name && row.code === code);
  const namesOf = (rows: readonly CodeRow[]): string[] => [...new Set(rows.map(({ name }) => name))];
  const newcomers = after.filter((row) => !known.has(row.component) && row.ran !== '');
  return { ran: namesOf([...tested, ...newcomers]), unreached: namesOf(changed.filter((row) => !isTested(row))) };
}
