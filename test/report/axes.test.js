import { expect, test } from 'vitest';
import { twinAxes, yForTimes, yFromZero } from '../../dist/report/charts/axes.js';
import { Layout } from '../../dist/report/charts/layout.js';
import { scatterChart } from '../../dist/report/charts/scatter.js';

test('twin axes share their gridlines, as 1000 Mb/s and 100% do in the thesis', () => {
  const ticks = (left, right) =>
    twinAxes({ values: left }, { values: right }).map(({ axis, scale }) => [axis.values.length, ...scale.domain]);
  expect(ticks([100, 957], [100, 83])).toEqual([
    [6, 0, 1000],
    [6, 0, 100],
  ]);
  expect(ticks([790], [365])).toEqual([
    [5, 0, 800],
    [5, 0, 400],
  ]);
});

test('times get a log scale once they span more than twelve times, which then holds them all', () => {
  expect(yForTimes([100, 1100], [1500], 't').scale).toEqual(yFromZero([1500], 't').scale);
  expect(yFromZero([50, 100], 't').scale.domain).toEqual([0, 103]);
  expect(yForTimes([110, 1400], [60, 2100], 't').scale).toMatchObject({ type: 'log', domain: [50, 5000] });
});

function layoutOf(values, variants = ['v'], more = {}) {
  const rows = variants.flatMap((variant) =>
    values.flatMap((x) => [1, 2].map((k) => ({ variant, client: 'total', 'a.x': x, 'a.k': more.k ? k : 1 }))),
  );
  return new Layout({ rows, hardware: [], swept: ['a.k', 'a.x'], labels: () => undefined }, 'client');
}

test('the path with the most values takes the x axis, variants the colours, and the rest the panels', () => {
  const { x, series, panels, xValues } = layoutOf([3, 1, 2], ['v', 'w'], { k: true });
  expect([x, xValues, series, panels.map(({ heading }) => heading)]).toEqual([
    'a.x',
    [1, 2, 3],
    ['v', 'w'],
    ['a.k 1', 'a.k 2'],
  ]);
});

test('a path that only moves with the x axis gets no panels of its own', () => {
  const rows = [1, 2].map((x) => ({ variant: 'v', client: 'total', 'a.x': x, 'a.y': 2 * x }));
  const { panels, series } = new Layout(
    { rows, hardware: [], swept: ['a.x', 'a.y'], labels: () => undefined },
    'client',
  );
  expect([panels.length, series]).toEqual([1, ['total']]);
});

test('a geometric sweep gets a log axis, and of too many series the first and last are kept', () => {
  expect(
    [
      [2, 4, 8, 16],
      [2, 4, 6, 8],
    ].map((values) => layoutOf(values).xChannel().scale.type),
  ).toEqual(['log', 'linear']);
  const { series, notes } = layoutOf([1, 2], [...'abcdefghijklmnopqrs']);
  expect([series.join(''), notes]).toEqual(['acegikmoqs', [expect.stringContaining('10 of 19 series')]]);
});

test('a scatter holds every dot, and labels that would collide become one, pointing inwards', () => {
  const dots = [
    [100, 'a'],
    [101, 'b'],
    [200, 'c'],
  ].map(([x, label]) => ({ x, y: 5, series: 's', label }));
  const panel = (more) => scatterChart('n', 't', [], new Map([['s', 'red']]), [{ dots, ...more }]).spec.concat[0].layer;
  const layers = panel({ line: [] });
  expect(layers[0].encoding.x.scale.domain).toEqual([94, 206]);
  expect(layers.slice(1).map(({ mark, data }) => [mark.align, data.values.map(({ label }) => label)])).toEqual([
    ['left', ['b (+1)']],
    ['right', ['c']],
  ]);
  const [{ encoding, data }] = panel();
  expect([encoding.y.scale, data.values.map(({ x, y }) => x === y)]).toEqual([encoding.x.scale, [true, true]]);
});
