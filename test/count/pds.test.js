import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkBlock } from '../../dist/count/counters.js';
import { loadSpec } from '../../dist/spec/spec.js';
import { ROOT } from '../support.js';

const { microkit } = loadSpec(join(ROOT, 'examples/echo_server.system'));
const names = [...microkit.pds.values()].map(({ name }) => name);
const check = (printed, cores = 1) =>
  checkBlock({ cores: Array(cores).fill({}), components: printed.map((name) => ({ name })) }, microkit);

test("an image that has its file's PDs is taken", () => {
  expect(() => check(names)).not.toThrow();
});

test.each(names)('one that lacks only %s is of another build', (lacking) => {
  expect(() => check(names.filter((name) => name !== lacking))).toThrow(`it counts no ${lacking}, which`);
});

test('so is one that has a single PD more, and one on two cores is refused', () => {
  expect(() => check([...names, 'stranger'])).toThrow('it has stranger, which');
  expect(() => check(names, 2)).toThrow('it runs on 2 cores');
});
