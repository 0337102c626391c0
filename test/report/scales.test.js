// Ranges, log scales, ratios and widths, on any chart.
import { describe, expect, test } from 'vitest';
import { chartsOf } from '../../dist/report/charts/index.js';
import { draw } from '../../dist/report/render.js';
import { resultsOf as simulated, specOf } from '../support.js';
import { linesOf, LOAD, marksOf, resultsOf, row } from './support.js';

const point = (variant, load, a, b, cpu_pct, more = {}) => [
  variant,
  load,
  {
    results: [
      row('A', a, { requested_mbps: load, loss_pct: 0, ...more }),
      row('B', b, { requested_mbps: load, loss_pct: 100 * (1 - b / load), ...more }),
      row('total', a + b, { requested_mbps: 2 * load, cpu_pct, loss_pct: 0, ...more }),
    ],
    cores: [0, 1].map((core) => ({ core, cpu_pct: cpu_pct / 2 })),
    distribution: ['A', 'B'].flatMap((client) =>
      [0, 1].map((fraction) => ({ client, fraction, rtt_us: 5 + fraction })),
    ),
  },
];
const SWEEP = resultsOf([
  point('old', 100, 100, 100, 20),
  point('old', 200, 200, 68, 40),
  point('new', 100, 100, 100, 30),
  point('new', 200, 200, 200, 50, { extrapolation: 'cores' }),
]);
const OLD = { variant: 'old' };

function chartOf(chart, { results = SWEEP, paper = false, notify } = {}) {
  return chartsOf({ ...results, presentation: { charts: [chart], extra_charts: false } }, {}, paper, notify)[0];
}
const axesOf = ({ spec }, channel) => {
  const all = marksOf(spec).flatMap(({ encoding }) => (encoding[channel]?.scale ? encoding[channel] : []));
  return Object.fromEntries(all.map((position) => [position.axis.orient ?? 'usual', position]));
};

describe('range', () => {
  test('sets each of three axes, and the total load runs along the top', async () => {
    const chart = chartOf({ type: 'throughput', where: OLD, range: { x: [0, 500], y: [0, 1700], cpu: [0, 170] } });
    expect(axesOf(chart, 'y').usual.scale.domain).toEqual([0, 1700]);
    expect(axesOf(chart, 'y').right.scale.domain).toEqual([0, 170]);
    const { svg } = await draw({ chart });
    const labels = (title) =>
      svg
        .split(`X-axis titled '${title}`)[1]
        .split(/[XY]-axis titled/)[0]
        .match(/(?<=>)[\d,]+(?=<)/g);
    expect(labels('Requested')).toEqual(['0', '100', '200', '300', '400', '500']);
    expect(labels('Total')).toEqual(['0', '200', '400', '600', '800', '1,000']);
  });

  test('for the CPU adds its line to a chart of RTTs', () => {
    expect(linesOf(chartOf({ type: 'rtt', where: OLD, range: { cpu: [0, 100] } }))).toEqual([
      ['Median round-trip time (µs)', 'left', 'solid', [1000, 1000, 1000, 1000]],
      ['CPU utilisation (% of one core)', 'right', 'dashed', [20, 40]],
    ]);
  });

  test('that cuts points off says so, and points at them', () => {
    const [cut, whole] = [250, 268].map((top) => chartOf({ type: 'throughput', where: OLD, range: { y: [0, top] } }));
    expect(cut.notes).toContain('Some points lie beyond the axes.');
    expect(marksOf(cut.spec).find(({ mark }) => mark.shape === 'arrow').data.values).toMatchObject([{ value: 268 }]);
    expect(whole.notes.join()).not.toContain('beyond');
  });

  test.each([
    [{ range: { y: [5, 5] } }, /range.y is \[5, 5\]. Give the least value first/],
    [{ range: { y: [0, 5] }, log: ['y'] }, /a log scale cannot reach 0/],
    [{ relative_to: OLD }, /takes no "relative_to"/],
  ])('%j is refused', (keys, message) => {
    expect(() => specOf({ charts: [{ type: 'rtt', ...keys }] })).toThrow(message);
  });
});

const REAL = await simulated({
  system: { clients: { A: {} }, others: { loop: { priority: 1, every_us: 1000, work_us: 50 } } },
  traffic: { samples: 300 },
  sweep: { [LOAD]: [100, 200, 400, 800] },
});

test.each(['throughput', 'bars', 'rtt', 'cores', 'percentiles', 'response', 'rtt-parts', 'cycles'])(
  'a %s chart takes a range, and a log scale',
  async (type) => {
    const chart = chartOf({ type, range: { y: [1, 50_000] }, log: ['y'] }, { results: REAL });
    expect(axesOf(chart, 'y').usual.scale).toMatchObject({ type: 'log', domain: [1, 50_000] });
    expect((await draw({ chart })).svg).not.toMatch(/NaN|Infinity/);
  },
);

test('an empty list of log scales makes linear what would be logarithmic', () => {
  const typeOf = (log) => axesOf(chartOf({ type: 'rtt', log }, { results: REAL }), 'x').usual.scale.type;
  expect(typeOf(undefined)).toBe('log');
  expect(typeOf([])).toBe('linear');
});

test('the total load can be the x axis', () => {
  const [{ data }] = marksOf(chartOf({ type: 'cores', where: OLD, x: 'requested_mbps' }).spec);
  expect(data.values.map(({ x }) => x)).toEqual([200, 400]);
});

test('a ratio finds its reference outside "where", and its axis names it', () => {
  const chart = chartOf({ type: 'line', y: 'cpu_pct', where: { variant: 'new' }, relative_to: OLD });
  expect(linesOf(chart)).toEqual([['CPU relative to old (×)', 'left', 'solid', [1.5, 1.25]]]);
});

test('a CDF ends at 1, and says how much was lost', () => {
  const chart = chartOf({ type: 'cdf', where: { ...OLD, client: 'B', [LOAD]: 200 } });
  expect(axesOf(chart, 'y').usual.scale.domain).toEqual([0, 1]);
  expect(chart.essentials).toEqual(['Only packets that came back are counted: 66% were lost.']);
  expect(chartOf({ type: 'cdf', where: { variant: 'new' } }).essentials).toEqual([]);
});

test('only a chart with hollow points speaks of them', () => {
  const subtitle = (chart) => chartOf(chart).spec.title.subtitle.join(' ');
  expect(subtitle({ type: 'throughput' })).toContain('Hollow points are extrapolation');
  expect(subtitle({ type: 'bars' })).not.toContain('Hollow');
  expect(subtitle({ type: 'throughput', where: OLD })).not.toContain('Hollow');
});

describe('on a log scale', () => {
  const custom = (mark, field) => ({
    type: 'custom',
    where: { ...OLD, client: 'B' },
    vega_lite: {
      mark,
      encoding: { x: { field: LOAD, type: 'ordinal' }, y: { field, type: 'quantitative', scale: { type: 'log' } } },
    },
  });

  test('custom bars are drawn, under a title with no backslash', async () => {
    const { svg } = await draw({ chart: chartOf(custom('bar', 'throughput_mbps')) });
    const heights = [...svg.matchAll(/aria-roledescription="bar" d="[^v]*v([\d.]+)/g)].map(([, px]) => Number(px));
    expect(heights).toHaveLength(2);
    expect(Math.min(...heights)).toBeGreaterThan(10);
    expect(svg).toContain('>Requested load per client (Mb/s)<');
  });

  test('zeros are left out of a custom chart, with a warning', () => {
    const said = [];
    const chart = chartOf(custom('point', 'loss_pct'), { notify: (text) => said.push(text) });
    expect(chart.spec.concat[0].data.values).toHaveLength(1);
    expect(said).toEqual([expect.stringContaining('has values of 0')]);
  });

  test('a chart of nothing but zeros blames the scale', () => {
    const said = [];
    chartOf({ type: 'line', y: 'loss_pct', log: ['y'], where: { client: 'A' } }, { notify: (text) => said.push(text) });
    expect(said).toEqual([expect.stringContaining('a log scale has no place for them')]);
  });
});

test.each([true, false])('width_mm sets the width of a PDF (paper style: %s)', async (paper) => {
  const { pdf } = await draw({ chart: chartOf({ type: 'throughput', width_mm: 170 }, { paper }), pdf: true });
  const [, points] = /MediaBox \[0 0 ([\d.]+)/.exec(Buffer.from(pdf).toString('latin1'));
  expect((points * 25.4) / 72).toBeCloseTo(170);
});
