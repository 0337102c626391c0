import { expect, test } from 'vitest';
import { twinAxes, yForTimes, yFromZero } from '../../dist/report/charts/axes.js';
import { Layout } from '../../dist/report/charts/layout.js';
import { scatterChart } from '../../dist/report/charts/scatter.js';
import { colourBy, figure } from '../../dist/report/charts/theme.js';

const RTT = { name: 'RTT', unit: 'µs' };

test('twin axes share their gridlines, as 1000 Mb/s and 100% do in the thesis', () => {
  const ticks = (left, right) =>
    Object.values(twinAxes({ values: left, title: RTT }, { values: right, title: RTT })).map(({ axis, scale }) => [
      axis.values.length,
      ...scale.domain,
    ]);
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
  expect(yForTimes([100, 1100], [1500], RTT).scale).toEqual(yFromZero([1500], RTT).scale);
  expect(yFromZero([50, 100], RTT).scale.domain).toEqual([0, 103]);
  expect(yForTimes([110, 1400], [60, 2100], RTT).scale).toMatchObject({ type: 'log', domain: [50, 5000] });
  expect(yForTimes([100, 2000], [], RTT).scale.domain).toEqual([100, 2000]);
});

function layoutOf(values, variants = ['v'], more = {}) {
  const rows = variants.flatMap((variant) =>
    values.flatMap((x) => [1, 2].map((k) => ({ variant, client: 'total', 'a.x': x, 'a.k': more.k ? k : 1 }))),
  );
  return new Layout({ rows, hardware: [], swept: ['a.k', 'a.x'], labels: () => undefined }, 'client');
}

test('the path with the most values takes the x axis, variants the colours, and the rest the panels', () => {
  const { x, series, panels, xValues } = layoutOf([3, 1, 2], ['v', 'w'], { k: true });
  expect(x).toBe('a.x');
  expect(xValues).toEqual([1, 2, 3]);
  expect(series).toEqual(['v', 'w']);
  expect(panels.map(({ heading }) => heading)).toEqual(['a.k 1', 'a.k 2']);
});

test('an axis with a name among its numbers is one of names', () => {
  expect(
    [
      [1, 2],
      [1, 'none'],
    ].map((values) => layoutOf(values).xChannel().type),
  ).toEqual(['quantitative', 'ordinal']);
});

test('on a log scale, labels collide by their ratio and not by their difference', () => {
  const dots = [1, 10, 1000, 1100].map((x) => ({ x, y: 5, series: 's', label: `${x}` }));
  const { layer } = scatterChart('n', 't', [], new Map([['s', 'red']]), [{ dots, line: [] }]).spec.concat[0];
  expect(layer.slice(1).map(({ data }) => data.values.map(({ label }) => label))).toEqual([['10', '1'], ['1100 (+1)']]);
});

test('a path that only moves with the x axis gets no panels of its own', () => {
  const rows = [1, 2].map((x) => ({ variant: 'v', client: 'total', 'a.x': x, 'a.y': 2 * x }));
  const { panels, series } = new Layout(
    { rows, hardware: [], swept: ['a.x', 'a.y'], labels: () => undefined },
    'client',
  );
  expect(panels.length).toBe(1);
  expect(series).toEqual(['total']);
});

test('a geometric sweep gets a log axis, and of too many series the first and last are kept', () => {
  expect(
    [
      [2, 4, 8, 16],
      [2, 4, 6, 8],
    ].map((values) => layoutOf(values).xChannel().scale.type),
  ).toEqual(['log', 'linear']);
  const { series, thinned } = layoutOf([1, 2], [...'abcdefghijklmnopqrs']);
  expect(series.join('')).toBe('acegikmoqs');
  expect(thinned).toEqual([expect.stringContaining('10 of 19 series')]);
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
  expect(encoding.y.scale).toEqual(encoding.x.scale);
  expect(data.values).toHaveLength(2);
  for (const { x, y } of data.values) expect(y).toBe(x);
});

test('a scatter takes a log scale where its values span over thirty times, and never shows a negative one', () => {
  const scaleOf = (xs, more = { line: [] }) => {
    const dots = xs.map((x) => ({ x, y: x, series: 's' }));
    return scatterChart('n', 't', [], new Map([['s', 'red']]), [{ dots, ...more }]).spec.concat[0].layer[0].encoding.x;
  };
  const log = scaleOf([13, 1000]);
  expect(log.scale.type).toBe('log');
  expect(log.scale.domain).toEqual([10, 1300]);
  expect(log.axis.values.slice(4, 9)).toEqual([1, 3, 10, 30, 100]);
  expect(
    [
      [10, 290],
      [0, 1000],
      [50, 50],
      [0, 0],
    ].map((xs) => scaleOf(xs).scale.domain.map(Math.round)),
  ).toEqual([
    [0, 307],
    [0, 1060],
    [47, 53],
    [0, 1],
  ]);
  expect(scaleOf([100, 200], {}).scale.domain).toEqual([0, 206]);
});

test('of too many dots the last series are kept and drawn on top, and the chart says so', () => {
  const dots = Array.from({ length: 2500 }, (_, i) => ({ x: i, y: 1, series: i < 10 ? 'best' : 'rest' }));
  const colours = new Map(Object.entries({ rest: 'grey', best: 'red' }));
  const { spec, notes } = scatterChart('n', 't', [], colours, [{ dots, line: [] }]);
  const { values } = spec.concat[0].layer[0].data;
  expect(values.length).toBe(2000);
  expect(values.at(-10).series).toBe('best');
  expect(notes).toEqual(['Showing at most 2000 points in a panel.']);
  expect(scatterChart('n', 't', [], colours, [{ dots: dots.slice(0, 2000) }]).notes).toEqual([]);
});

test('a log scale has ticks at 1, 2 and 5, or at the powers of ten over a wide range, and says what it is', () => {
  expect(yForTimes([15, 400], [], RTT).axis).toMatchObject({
    title: 'RTT (µs, log scale)',
    values: [10, 20, 50, 100, 200, 500],
  });
  expect(yForTimes([2, 9000], [0], RTT).axis.values).toEqual([0.1, 1, 10, 100, 1000, 10_000]);
  expect(yForTimes([], [], RTT).scale.domain).toEqual([0, 1]);
  expect(yFromZero([0], RTT).scale.domain).toEqual([0, 1]);
});

function layoutOfRows(rows, more) {
  const swept = Object.keys(rows[0]).filter((column) => column.includes('.'));
  const full = rows.map((row) => ({ variant: 'v', client: 'total', ...row }));
  return new Layout({ rows: full, hardware: [], swept, labels: () => undefined, ...more }, 'client');
}

test('the load takes the x axis before a longer sweep, and a path that some variant lacks never does', () => {
  const grid = (path) => [1, 2, 3].flatMap((k) => [10, 20].map((x) => ({ 'a.k': k, [path]: x })));
  expect(layoutOfRows(grid('traffic.load_mbps')).x).toBe('traffic.load_mbps');
  expect(layoutOfRows(grid('a.b')).x).toBe('a.k');
  expect(layoutOfRows(grid('a.b'), { x: 'a.b' }).x).toBe('a.b');
  const { x, numeric, series } = layoutOfRows([{ 'a.k': 1 }, { 'a.k': 2 }, { variant: 'w', 'a.k': null }]);
  expect(x).toBe('variant');
  expect(numeric).toBe(false);
  expect(series).toEqual(['a.k 1', 'a.k 2', 'a.k default']);
});

test.each([
  ['system.driver.budget_us', undefined, 'driver.budget_us (µs)'],
  ['system.clients.A.queues.rx_used', undefined, 'A.rx_used (queue size)'],
  ['traffic.packet_bytes', 'Size', 'Size (bytes)'],
  ['traffic.packet_bytes', 'Size (B)', 'Size (B)'],
  ['system.cores', 'Cores', 'Cores'],
])('the axis of %s, labelled %s, is titled %s', (path, label, title) => {
  const layout = layoutOfRows([{ [path]: 1 }, { [path]: 2 }], {
    labels: (name) => (name === path ? label : undefined),
  });
  expect(layout.xChannel().axis.title).toBe(title);
});

test('a short sweep in even steps has a tick at each value, and a log axis needs four values above 0', () => {
  const many = Array.from({ length: 13 }, (_, i) => i);
  const channels = [[10, 20, 30], [1, 2, 4, 8], [1, 2, 4], [0, 1, 3, 7], many].map((xs) => layoutOf(xs).xChannel());
  expect(channels.map(({ scale, axis }) => [scale.type, axis.values?.length])).toEqual([
    ['linear', 3],
    ['log', 4],
    ...Array(3).fill(['linear', undefined]),
  ]);
});

test('names are slanted only where they would collide, and many of them widen the panel', () => {
  const names = (count) => layoutOf(Array.from({ length: count }, (_, i) => `name-${i}`));
  expect([4, 30].map((count) => names(count).xChannel().axis.labelAngle)).toEqual([0, -45]);
  expect(names(40).size.width).toBeGreaterThan(names(4).size.width);
  expect(names(40).thinned).toEqual([]);
  expect(names(41).thinned).toEqual(['Showing 40 of 41 x values']);
});

test('too many panels or values are thinned out, and a panel has only its own rows and hardware', () => {
  const grid = (xs, ks) =>
    Array.from({ length: 2 * xs * ks }, (_, i) => ({
      variant: 'vw'[i % 2],
      'a.x': (i >> 1) % xs,
      'a.k': Math.floor(i / 2 / xs),
    }));
  expect([grid(20, 17), grid(201, 1), grid(100, 10)].map((rows) => layoutOfRows(rows).thinned[0])).toEqual([
    'Showing 16 of 17 panels',
    'Showing 200 of 201 x values',
    'Showing 75 of 100 x values',
  ]);
  expect(layoutOfRows(grid(201, 1)).panels[0].rows).toHaveLength(400);
  const hardware = ['v', 'other'].map((variant) => ({ variant, client: 'total', 'a.x': 0.5, 'a.k': 1 }));
  const { panels } = layoutOfRows(grid(3, 2), { hardware });
  expect(panels.map((panel) => [panel.rows.length, panel.hardware])).toEqual([
    [6, []],
    [6, [hardware[0]]],
  ]);
});

test('a title wraps to the width of its panels, of which there are two abreast, or three of many', () => {
  const of = (count) =>
    figure('n', 'word '.repeat(20).trim(), [], Array(count).fill({ width: 200, heading: 'h' })).spec;
  expect([1, 4, 5].map((count) => [of(count).columns, of(count).title.text.length])).toEqual([
    [2, 4],
    [2, 2],
    [3, 2],
  ]);
  expect(of(1).concat[0].title.text).toEqual(['h']);
});

test('a legend has as many columns as fit', () => {
  const columns = (length) => colourBy([...'abcdef'].map((letter) => letter.repeat(length))).legend.columns;
  expect([1, 20, 200].map(columns)).toEqual([6, 3, 1]);
});
