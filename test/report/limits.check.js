// A stranger's chart cannot take the machine.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, folderWith } from '../support.js';

const numbers = (stop) => ({ sequence: { start: 0, stop, as: 'n' } });
/** Its backtracking takes for ever, and no memory. */
const SLOW = `test(/^(a+)+$/, '${'a'.repeat(60)}!')`;

test.each([
  [{ data: numbers(1e9), mark: 'point' }, 'needs over the limit of 600 MiB'],
  [{ data: numbers(1), transform: [{ filter: SLOW }], mark: 'point' }, 'takes over the limit of 20 s'],
])('%j fails by its name, and the results are kept', async (layer, why) => {
  const charts = [{ type: 'custom', name: 'big', vega_lite: { layer: [layer] } }];
  const folder = folderWith({ 'a.yaml': { traffic: { samples: 100 }, charts, extra_charts: false } });
  expect(await cli(folder, 'run', 'a.yaml')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(`the chart "big" cannot be drawn: it ${why}`),
  });
  expect(existsSync(join(folder, 'results/a/results.csv'))).toBe(true);
});
