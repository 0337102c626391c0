import { expect, test } from 'vitest';
import * as library from '../../dist/index.js';

test('the library exports what it promises, and its parts fit together', async () => {
  expect(Object.keys(library).sort()).toEqual([
    'InputError',
    'checkClaims',
    'compare',
    'loadPlugin',
    'loadSpec',
    'parseSpec',
    'readResults',
    'runSpec',
    'simulate',
    'writeReport',
    'writeResults',
  ]);
  const spec = library.loadSpec('single-client', { set: ['traffic.samples=500', 'traffic.load_mbps=200'] });
  const results = await library.runSpec(spec, { cache: false, jobs: 1 });
  expect(results.tables.results.rows[1].cpu_pct).toBeCloseTo(library.simulate(spec.cases[0].point).cpuPct, 2);
  expect(library.compare(results, results).passed).toBe(true);
  expect(() => library.loadSpec('nope')).toThrow(library.InputError);
});

test.each([
  [{ traffic: { load_mbps: NaN } }, 'experiment: traffic.load_mbps: "NaN" is not a number'],
  [{ trafic: {} }, 'Did you mean "traffic"?'],
  ['a.yaml', 'not "key: value" lines'],
  [undefined, 'is empty'],
])('the object %j is refused', (value, message) => {
  expect(() => library.parseSpec(value)).toThrow(message);
});

test.each([0, 1.5, NaN])('%d jobs are bad input', async (jobs) => {
  await expect(library.runSpec(library.parseSpec({}), { jobs })).rejects.toThrow(library.InputError);
});

test('a point without the fields that later releases added gives the same measurement', () => {
  const [{ point }] = library.parseSpec({ 'traffic.samples': 300 }).cases;
  const newer = /^(handler|doorbell|dma|irqGapUs|timeoutCycles|others|forwarders|flows|[rt]xVia|workCyclesPerByte)$/;
  const older = JSON.parse(JSON.stringify(point, (key, value) => (newer.test(key) ? undefined : value)));
  expect(library.simulate(older)).toEqual(library.simulate(point));
});
