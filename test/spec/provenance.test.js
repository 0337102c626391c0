import { expect, test } from 'vitest';
import { fitRecord, readFitRecord, readProvenance } from '../../dist/spec/provenance.js';

test.each([
  ['fitted', 'fitted'],
  ['fitted to our own board', 'fitted'],
  ['carried over from an earlier fit', 'guess'],
  ['estimate: half of a copy', 'guess'],
  ['assumed', 'known'],
  ['the data sheet, not fitted', 'known'],
])('the origin "%s" is %s', (text, kind) => {
  expect(readProvenance(text)).toEqual({ text, kind });
});

test.each(['5-comp', 'run (2)', 'day 2 from 300'])('the sweep "%s" is read back from its line', (sweep) => {
  const record = fitRecord(sweep, 'echo', 'tuned (new)', 10);
  expect(readFitRecord(record.text)).toEqual(record);
});

test('a remark among the sweeps names none', () => {
  expect(readFitRecord('at 10,000 samples a point').sweep).toBeNull();
});
