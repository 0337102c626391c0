// Whatever a reader is given, it answers or refuses it as bad input, in time that is linear in its size.
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readHistory } from '../../dist/analysis/history/log.js';
import { readLab } from '../../dist/board/lab/lab.js';
import { InputError } from '../../dist/io/errors.js';
import { readText } from '../../dist/io/read.js';
import { fromCsv } from '../../dist/results/csv.js';
import { readHardwareFile } from '../../dist/results/hardware/files.js';
import { loadSpec } from '../../dist/spec/spec.js';
import { folderWith, input, read, ROOT } from '../support.js';

const quiet = () => undefined;
const released = (name) => read(ROOT, 'test/compatibility/released', name);
const READERS = {
  'sweep.csv': [(file) => readHardwareFile(file, quiet), read(input('console.txt'))],
  'serial.log': [(file) => readHardwareFile(file, quiet), read(input('kernel-entries.log'))],
  'results.csv': [(file) => fromCsv(file, readText(file, 1), 'results'), released('results/small/results.csv')],
  'history.jsonl': [(file) => readHistory(file, quiet), released('history.jsonl')],
  'a.system': [(file) => loadSpec(file), read(input('echo.system'))],
  'lab.yaml': [(file) => readLab(file), read(ROOT, 'examples/labs/machine-queue.yaml')],
  'spec.yaml': [(file) => loadSpec(file), read(input('two-needs.yaml'))],
};
const PIECES = [
  ...' \t\n\r,;"\'0.:#([{<&*-=e',
  '1,',
  ', ',
  '\t\n',
  '\x1b[',
  'a: ',
  '- ',
  'KernelEntries ',
  'variant',
  '<a>',
];
/** A linear reader needs milliseconds for these sizes, and a quadratic one minutes. */
const MAX_CPU_MS = 4000;

function cpuMsToRead(name, content) {
  const file = join(folderWith({ [name]: content }), name);
  const before = process.cpuUsage();
  try {
    READERS[name][0](file);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return process.cpuUsage(before).user / 1000;
}

describe.each(Object.keys(READERS))('%s', (name) => {
  const sample = READERS[name][1];
  const check = (times, numRuns) => {
    const edits = fc.array(fc.tuple(fc.nat(sample.length), fc.nat(8), fc.constantFrom(...PIECES), times), {
      minLength: 1,
      maxLength: 2,
    });
    const property = fc.property(edits, (all) => {
      const content = all.reduce(
        (text, [at, cut, piece, count]) =>
          text.slice(0, at) + piece.repeat(count / piece.length) + text.slice(at + cut),
        sample,
      );
      expect(cpuMsToRead(name, content)).toBeLessThan(MAX_CPU_MS);
    });
    fc.assert(property, { seed: 5, numRuns: numRuns * Number(process.env.FUZZ_FACTOR ?? 1), endOnFailure: true });
  };

  test('with small damage', () => check(fc.nat(4), 100));
  test('with long runs of one thing', () => check(fc.constant(100_000), 15));
});

test.each([
  ['unknown keys', (i) => `k${i}: 1`],
  ['clients', (i) => `system.clients.c${i}: {}`],
  ['aliases', (i) => (i === 0 ? 'x-a: &a 1' : `x-${i}: *a`)],
  ['hardware files', (i) => `measured.v${i}: f`],
])('a spec with 30,000 %s', (_, line) => {
  expect(cpuMsToRead('spec.yaml', Array.from({ length: 30_000 }, (_, i) => line(i)).join('\n'))).toBeLessThan(
    MAX_CPU_MS,
  );
});
