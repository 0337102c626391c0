// The general charts, a user's own Vega-Lite, and tables.
import { expect, test } from 'vitest';
import { chartsOf } from '../../dist/report/charts/index.js';
import { drawApart } from '../../dist/report/draw-apart.js';
import { outageNotesOf } from '../../dist/report/pages/findings.js';
import { leadOf } from '../../dist/report/pages/lead.js';
import { draw } from '../../dist/report/render.js';
import { tableFiles, tablesOf } from '../../dist/report/tables.js';
import { resultsOf, specOf } from '../support.js';
import { BARS, LOAD, marksOf } from './support.js';

const SLOTS = 'system.clients.A.queues.rx_used';
const SPEC = { traffic: { samples: 1500 }, repeats: 2, sweep: { [SLOTS]: [512, 4, 16, 32, 64], [LOAD]: [200, 900] } };
const RESULTS = await resultsOf(SPEC);
const shown = (presentation) => ({ ...RESULTS, presentation });
const chartOf = (chart, paper) => chartsOf(shown({ charts: [chart] }), {}, paper)[0];
const layerOf = ({ spec }, type) => marksOf(spec).find(({ mark }) => (mark.type ?? mark) === type);
const meanAt = (column, slots, load) => {
  const rows = RESULTS.tables.results.rows.filter(
    (row) => row.client === 'total' && row[SLOTS] === slots && row[LOAD] === load,
  );
  return expect.closeTo((rows[0][column] + rows[1][column]) / 2, 6);
};

test('a line of one measure against another follows the load, with a ramp for a numeric setting, and intervals', () => {
  const drawn = chartOf({ type: 'line', x: 'throughput_mbps', y: 'rtt_p99_us', log: ['y'] });
  const { data, encoding } = layerOf(drawn, 'line');
  expect(data.values.find(({ series, x }) => series === 'A.rx_used 4' && x === 900)).toMatchObject({
    across: meanAt('throughput_mbps', 4, 900),
    value: meanAt('rtt_p99_us', 4, 900),
  });
  expect(encoding.order.field).toBe('x');
  expect(encoding.y.scale.type).toBe('log');
  expect(encoding.color.scale.scheme.name).toBe('viridis');
  expect(encoding.color.scale.domain).toEqual([4, 16, 32, 64, 512].map((slots) => `A.rx_used ${slots}`));
  expect(layerOf(drawn, 'rule').data.values.some(({ low, value, high }) => low < value && value < high)).toBe(true);
});

test("a chart over time marks each of its series' events, once", async () => {
  const at = (at_ms) => ({ 'events.reboot': { at_ms, restart: 'A' } });
  const variants = { quiet: {}, early: at(2), twin: at(2), late: at(7) };
  const results = await resultsOf({ 'traffic.duration_ms': 10, variants });
  const chart = chartsOf(results).find(({ name }) => name === 'cpu-over-time');
  expect(layerOf(chart, 'text').data.values.map(({ x, name }) => [name, x])).toEqual([
    ['reboot', 2],
    ['reboot', 7],
  ]);
});

test("a page's table says so where its load is the sum of several clients', and whose RTT it gives", async () => {
  const clients = { A: { priority: 97 }, B: { priority: 95, work: 20 } };
  const two = await resultsOf({ traffic: { samples: 300 }, system: { clients }, sweep: { [LOAD]: [50, 100] } });
  const [alone, summed] = [RESULTS, two].map(({ tables }) => leadOf(tables.results, () => undefined));
  expect(alone.head.join()).not.toMatch(/total|slowest/);
  expect(summed.head[0]).toContain('total load');
  expect(summed.rows[0][0]).toBe('200');
  expect(summed.rows[0].at(-1)).toBe('B');
});

test('a run with one load has no highest load, no peak, and no chart of one dot on its page', async () => {
  const one = await resultsOf({ traffic: { samples: 300, load_mbps: 100 } });
  expect(leadOf(one.tables.results, () => undefined).head).toEqual([
    'Throughput (Mb/s)',
    'CPU (% of a core)',
    'Median RTT',
  ]);
  expect(
    chartsOf(one)
      .filter(({ dull }) => dull)
      .map(({ name }) => name),
  ).toEqual(['throughput', 'rtt', 'cores']);
});

test('long times are labelled in ms', async () => {
  const rows = [8000, 38_000].map((rtt_p99_us, i) => ({
    variant: 'v',
    [LOAD]: i + 1,
    repeat: 1,
    client: 'total',
    rtt_p99_us,
  }));
  const tables = { results: { columns: Object.keys(rows[0]), rows } };
  const [chart] = chartsOf({ name: 'a', tables, presentation: { charts: [{ type: 'line', y: 'rtt_p99_us' }] } });
  expect((await draw({ chart, pdf: false })).svg).toMatch(/>40<\/text><\/g>[^]*>p99 RTT \(ms\)</);
});

test('a heat map has a cell for each point', () => {
  const [{ data }] = chartOf({ type: 'heatmap', x: LOAD, y: SLOTS, color: 'loss_pct' }).spec.concat;
  expect(data.values.length).toBe(10);
  expect(data.values.find(({ x, y }) => x === 900 && y === 4).value).toEqual(meanAt('loss_pct', 4, 900));
});

test('a CDF rises from the least RTT, through the median, to the greatest', () => {
  const { values } = layerOf(chartOf({ type: 'cdf', where: { [LOAD]: 200, [SLOTS]: 512 } }), 'line').data;
  const at = (fraction) => values.find(({ value }) => value === fraction).across;
  expect([at(0), at(0.5), at(1)]).toEqual(
    ['rtt_min_us', 'rtt_median_us', 'rtt_max_us'].map((column) => meanAt(column, 512, 200)),
  );
});

test('beyond four series, throughput and CPU are drawn apart, unless the CPU is given a range', () => {
  expect(chartOf({ type: 'throughput' }).spec.concat).toHaveLength(2);
  expect(chartOf({ type: 'throughput', range: { cpu: [0, 100] } }).spec.concat).toHaveLength(1);
});

test.each([
  { type: 'scatter', x: 'cpu_pct', y: 'loss_pct', color: 'rtt_median_us' },
  { type: 'line', table: 'queues', y: 'occupancy_max', color: SLOTS, where: { queue: 'A.rx_used' } },
  { type: 'heatmap', x: 'throughput_mbps', y: SLOTS, color: 'cpu_pct', log: ['color'] },
  { type: 'cdf', color: SLOTS, panel: LOAD },
  { type: 'custom', table: 'cores', vega_lite: BARS },
])('%j is drawn for a paper', async (chart) => {
  expect((await draw({ chart: chartOf(chart, true), pdf: false })).svg).toMatch(/width="85mm"[^]*role-mark[^]*<path/);
});

test.each([
  [{ data: { url: '/etc/passwd' } }, /"url" would read a file/],
  [{ layer: [{ mark: { type: 'image' } }] }, /would load an image/],
  [{ encoding: { href: { value: 'x' } } }, /would link/],
  [{ usermeta: { embedOptions: {} } }, /would configure the page/],
])('the Vega-Lite %j is refused', (vega_lite, message) => {
  expect(() => specOf({ charts: [{ type: 'custom', vega_lite }] })).toThrow(message);
});

test.each([
  [
    { ...BARS, mark: { type: 'bar', fill: { expr: "'ur' + 'l(http:' + '/' + '/127.0.0.1/x)'" } } },
    /refers to a file or a URL/,
  ],
  [{ ...BARS, transform: [{ calculate: 'globalThis.process.exit(3)', as: 'a' }] }, /cannot be drawn/],
  [{ ...BARS, width: 1e6 }, /over 5000 pixels/],
])('what only drawing shows of %j is refused', async (vega_lite, message) => {
  await expect(drawApart({ chart: chartOf({ type: 'custom', vega_lite }), pdf: false })).rejects.toThrow(message);
});

test.each([
  [{ charts: [{ type: 'heatmap', x: LOAD, y: SLOTS }] }, /needs "color"/],
  [{ charts: [{ type: 'rtt', y: 'cpu_pct' }] }, /takes no "y"/],
  [{ charts: [{ type: 'line', y: 'los_pct' }] }, /no column of results.csv "los_pct".*loss_pct/],
  [{ charts: [{ type: 'custom', vega_lite: { ...BARS, mark: { type: 'pint' } } }] }, /mark "pint".*"point"/],
  [{ charts: [{ type: 'custom', table: 'queues', vega_lite: { layer: [BARS] } }] }, /queues.csv "cpu_pct"/],
  [{ tables: [{ name: 'a', columns: ['drops'] }] }, /no column of results.csv "drops"/],
])('%j is refused', (extras, message) => {
  expect(() => specOf({ ...SPEC, ...extras })).toThrow(message);
});

test('a custom chart may use a field that it works out itself', () => {
  const vega_lite = { ...BARS, transform: [{ calculate: 'datum.drops', as: 'cpu_pct' }] };
  expect(specOf({ ...SPEC, charts: [{ type: 'custom', table: 'queues', vega_lite }] }).cases).toHaveLength(20);
});

test('a table has the rows that it asks for, sensible digits, and text that stays text', () => {
  const tables = [
    { name: 'peak', columns: ['variant', SLOTS, 'throughput_mbps', 'cpu_pct'], where: { [LOAD]: 200, [SLOTS]: 512 } },
  ];
  const files = tableFiles(tablesOf(shown({ tables, labels: { default: '[50%] a_b | \\x' } })), 'simulated');
  expect(files.get('peak.tex')).toMatch(
    /\n\{\[\}50\\%\] a\\_b \\textbar\{\} \\textbackslash\{\}x & 512 & \d{3} & \d\d\.\d \\\\\n\\bottomrule/,
  );
  expect(files.get('peak.md')).toContain('| \\[50%\\] a_b \\| \\\\x | 512 |');
});

test.each([
  [{ columns: [SLOTS, 'cpu_pct'] }, [LOAD]],
  [{ columns: [SLOTS, 'cpu_pct'], where: { [LOAD]: 200 } }, []],
  [{ columns: [SLOTS, 'requested_mbps', 'cpu_pct'] }, []],
  [{ table: 'components', columns: [SLOTS, LOAD, 'cpu_pct'] }, ['component, core']],
])('the table %j hides what tells its rows apart: %j', (table, unshown) => {
  const warnings = [];
  tablesOf(shown({ tables: [{ name: 't', ...table }] }), (warning) => warnings.push(warning));
  expect(warnings).toEqual(unshown.map((columns) => expect.stringContaining(`differ in ${columns}.`)));
});

test('a log scale says so where it leaves points at 0 out', () => {
  const saysSo = (y) => JSON.stringify(chartOf({ type: 'line', y, log: ['y'] }).spec).includes('Points at 0');
  expect(saysSo('loss_pct')).toBe(true);
  expect(saysSo('cpu_pct')).toBe(false);
});

test('clients that deliver nothing at the same points share one alarm', () => {
  const row = (client, load, throughput_mbps) => ({
    variant: 'default',
    [LOAD]: load,
    repeat: 1,
    client,
    throughput_mbps,
  });
  const rows = [row('A', 1, 1), row('B', 1, 1), row('C', 1, 0), row('A', 2, 0), row('B', 2, 0), row('C', 2, 0)];
  const results = { tables: { results: { columns: Object.keys(rows[0]), rows } } };
  expect(outageNotesOf(results, () => undefined).map(({ text }) => text)).toEqual([
    expect.stringMatching(/^C .*1 Mb.s; 2 Mb.s/),
    expect.stringMatching(/A, B .*\(2 Mb.s\)/),
  ]);
});
