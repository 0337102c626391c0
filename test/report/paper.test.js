import { expect, test } from 'vitest';
import { chartsOf } from '../../dist/report/charts/index.js';
import { finishForPaper } from '../../dist/report/charts/paper.js';
import { chart, LOAD, marksOf, resultsOf, row, two } from './support.js';

const points = [1, 2].map((x) => ['v', x, two(x, 2 * x)]);
const lightness = (colour) =>
  [0.299, 0.587, 0.114].reduce((sum, weight, i) => sum + weight * parseInt(colour.slice(1 + 2 * i, 3 + 2 * i), 16), 0);

test('the axes say what the title did: the source, and which lines are dashed', () => {
  const titles = (name) =>
    marksOf(chart(resultsOf(points), name, true).spec).map(({ encoding }) => encoding.y.axis.title);
  expect(new Set(titles('throughput').flat())).toEqual(
    new Set(['Simulated throughput (Mb/s)', 'CPU (% of one core), dashed']),
  );
  const bars = chart(resultsOf(points, { charts: [{ type: 'bars' }] }), 'bars', true);
  expect(marksOf(bars.spec)[1].encoding.y.axis.title).toBe('CPU (% of one core)');
});

test("the hardware's marks and extrapolation are explained under the x axis", () => {
  const guesses = [1, 2].map((x) => ['v', x, { results: [row('total', x, { extrapolation: 'why' })] }]);
  const measured = { variant: 'v', [LOAD]: 1, client: 'total', rtt_median_us: 5 };
  const { spec } = chartsOf(resultsOf(guesses), { results: [measured] }, true).find(({ name }) => name === 'rtt');
  expect(marksOf(spec)[0].encoding.x.axis.title).toEqual([
    'Requested load per client (Mb/s)',
    'Crosses: hardware',
    'All points are extrapolation',
  ]);
});

test('panels stand in one column, and neighbouring series differ in grey', () => {
  const results = [...'ABCDEFGH'].map((name, i) => row(name, i + 1));
  const { spec } = chart(
    resultsOf(['v', 'w'].flatMap((name) => [1, 2].map((x) => [name, x, { results }]))),
    'throughput',
    true,
  );
  const { scale, legend } = marksOf(spec)[0].encoding.color;
  const greys = scale.range.map(lightness);
  expect(Math.min(...greys.slice(1).map((grey, i) => Math.abs(grey - greys[i])))).toBeGreaterThan(50);
  expect(spec.concat.length).toBe(2);
  expect(spec.columns).toBe(1);
  expect(legend.columns).toBe(8);
});

test('long names stand upright, and get a legend of fewer columns', () => {
  const names = [...'abcd'].map((letter) => letter.repeat(25));
  const { spec } = chart(
    resultsOf(
      names.map((name) => ['v', name, two(1, 2)]),
      {},
      'a.b',
    ),
    'throughput',
    true,
  );
  const { x, color } = marksOf(spec)[0].encoding;
  expect(x.axis.labelAngle).toEqual(-90);
  expect(color.legend.columns).toBe(1);
  expect(spec.concat[0].width).toBeLessThan(400);
});

const svgOf = (role) =>
  `<svg width="300" height="200" viewBox="0 0 300 200">${['#1B4F9C', '#E69F00', '#0B8A5F'].map((fill) => `<path aria-roledescription="${role}" fill="${fill}"/>`).join('')}`;

test('a narrow chart is centred in the column, and a wide one shrunk to it', () => {
  expect(finishForPaper(svgOf('point'), 300, 200)).toContain('width="85mm" height="42.50mm" viewBox="-50 0 400 200"');
  expect(finishForPaper(svgOf('point'), 800, 200)).toContain('width="85mm" height="21.25mm" viewBox="0 0 800 200"');
});

test('bars but the first are hatched, dark ones in white, and markers are not', () => {
  const bars = finishForPaper(svgOf('bar'), 300, 200);
  expect([...bars.matchAll(/"bar" fill="(.+?)"/g)].map(([, fill]) => fill)).toEqual([
    '#1B4F9C',
    'url(#hatch-E69F00)',
    'url(#hatch-0B8A5F)',
  ]);
  expect([...bars.matchAll(/id="hatch-(\w+)".*?stroke="(.+?)"/g)].map(([, ...found]) => found.join())).toEqual([
    'E69F00,#333',
    '0B8A5F,white',
  ]);
  expect(finishForPaper(svgOf('point'), 300, 200)).not.toContain('hatch');
});
