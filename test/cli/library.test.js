import { expect, test } from 'vitest';
import * as library from '../../dist/index.js';

test('the library exports what it promises, and its parts fit together', async () => {
  expect(Object.keys(library).sort()).toEqual([
    'InputError',
    'compare',
    'loadPlugin',
    'loadSpec',
    'readResults',
    'runSpec',
    'simulate',
  ]);
  const spec = library.loadSpec('single-client', { set: ['traffic.samples=500', 'traffic.load_mbps=200'] });
  const results = await library.runSpec(spec, { cache: false, jobs: 1 });
  expect(results.tables.results.rows[1].cpu_pct).toBeCloseTo(library.simulate(spec.cases[0].point).cpuPct, 2);
  expect(library.compare(results, results).passed).toBe(true);
  expect(() => library.loadSpec('nope')).toThrow(library.InputError);
});
