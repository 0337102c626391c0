import { expect, test } from 'vitest';
import { readSweep } from '../../dist/results/hardware/ipbench.js';
import { input, read } from '../support.js';

const rowsOf = (text) => readSweep('f', text, () => undefined);
const BANNER = read(input('load-list-banner.txt'));

test.each([5, 9, 11, 13])('a banner that lists %d loads is no row', (count) => {
  const loads = Array.from({ length: count }, (_, i) => (i + 1) * 1e7).join(', ');
  for (const line of [`loads: ${loads}`, loads])
    expect(rowsOf(BANNER.replace(/loads.*/, line)).map(({ requestedMbps }) => requestedMbps)).toEqual([10, 20]);
});

test('of two columns of cycles, the active ones are taken', () => {
  expect(rowsOf(read(input('idle-in-cycles.csv'))).map(({ cyclesPerPacket }) => cyclesPerPacket)).toEqual([
    40_000, 38_000,
  ]);
});

test.each([
  ['with a header', BANNER],
  ['without', BANNER.split('\n').slice(3).join('\n')],
])('a sweep %s that is cut off anywhere in its second row has one row', (_, text) => {
  const whole = text.trimEnd();
  for (let end = whole.lastIndexOf('\n') + 1; end < whole.length; end++)
    expect(
      rowsOf(whole.slice(0, end)).map(({ throughputMbps, busyShare }) => [throughputMbps, busyShare.toFixed(2)]),
      whole.slice(0, end),
    ).toEqual([[10, '0.10']]);
  expect(rowsOf(whole)).toHaveLength(2);
});
