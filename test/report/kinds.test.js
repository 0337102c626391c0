// What each kind of chart shows of a few made-up rows.
import { describe, expect, test } from 'vitest';
import { pdColours } from '../../dist/report/charts/components.js';
import { hardwareMarks } from '../../dist/report/charts/lines.js';
import { chartsOf } from '../../dist/report/charts/index.js';
import { liveChart } from '../../dist/report/charts/live.js';
import { bandsOf, chart, LOAD, linesOf, marksOf, resultsOf, row, two } from './support.js';

const lone = (mbps, more, tables) => ({ results: [row('A', mbps, more), row('total', mbps, more)], ...tables });
const loads = (...tables) => tables.map((each, i) => ['v', 100 * (i + 1), each]);
const valuesOf = ({ data }, ...keys) => data.values.map((datum) => keys.map((key) => datum[key]));
const marked = ({ spec }, type) => marksOf(spec).filter(({ mark }) => (mark.type ?? mark) === type);

describe("a report's charts", () => {
  const points = loads(two(10, 20), two(30, 40));

  test('are those of the spec, with its titles and rows, and no two share a file', () => {
    const charts = [
      { type: 'throughput', title: 'Only A', where: { client: 'A' } },
      { type: 'bars', name: 'Throughput' },
      { type: 'rtt', where: { variant: 'none' } },
      { type: 'throughput' },
    ];
    const all = chartsOf(resultsOf(points, { title: 'Trial', charts }));
    expect(all.map(({ name, title }) => [name, title])).toEqual([
      ['throughput', 'Only A'],
      ['Throughput-2', 'Trial: throughput and CPU utilisation'],
      ['throughput-3', 'Trial: throughput and CPU utilisation'],
    ]);
    expect(linesOf(all[0])).toEqual([['Throughput (Mb/s)', 'left', 'solid', [10, 30]]]);
    expect(all[0].spec.title.subtitle).toEqual(['Simulated.']);
  });

  test('show a lone client once and without a legend, and leave an idle one out', () => {
    const idle = (mbps) => ({ results: [row('B', 0, { requested_mbps: 0 }), ...lone(mbps).results] });
    const [line] = marked(chart(resultsOf(loads(idle(5), idle(6))), 'throughput'), 'line');
    expect(valuesOf(line, 'value').flat()).toEqual([5, 6]);
    expect(line.encoding.color.legend).toBe(null);
  });

  test('give each client a colour, and the total black', () => {
    const [{ encoding }] = marked(chart(resultsOf(points), 'throughput'), 'line');
    expect(encoding.color.scale.range).toEqual(['#0072B2', '#D55E00', '#222222']);
  });

  test('draw extrapolated points hollow, and say why', () => {
    const guess = lone(6, { extrapolation: 'small packets' });
    const some = chart(resultsOf(loads(lone(5), guess)), 'throughput');
    expect(some.spec.title.subtitle[1]).toBe('Hollow points are extrapolation: small packets.');
    expect(valuesOf(marked(some, 'circle')[0], 'x', 'note')).toEqual([
      [200, 'total, 200 Mb/s: 6 Mb/s (extrapolation)'],
    ]);
    expect(chart(resultsOf(loads(guess, guess)), 'rtt').spec.title.subtitle[1]).toMatch(/^All points/);
    expect(marked(chart(resultsOf(points), 'throughput'), 'circle')).toEqual([]);
  });

  test('draw markers larger where a later series would hide them, and no line wider', () => {
    const widths = (...points) => {
      const [line] = marked(chart(resultsOf(loads(...points)), 'throughput'), 'line');
      const { A, B, total } = Object.fromEntries(valuesOf(line, 'series', 'size'));
      expect(line.encoding.strokeWidth).toBeUndefined();
      expect(B).toBe(total);
      return A > B ? 'larger' : 'no larger';
    };
    expect(widths(two(100, 101), two(200, 300))).toBe('larger');
    expect(widths(two(100, 120), two(200, 300))).toBe('no larger');
    // Both are near the axis, but one is twice the other.
    expect(widths(two(1, 2), two(200, 300))).toBe('no larger');
  });

  test("draw the hardware's points as crosses, as the caption says, and as rings for a second measure", () => {
    const shape = (second) => hardwareMarks([{}], second, {})[0].mark.shape;
    expect(shape(false)).not.toMatch(/a/i);
    expect(shape(true)).toMatch(/a/i);
  });

  test("put the hardware's points on the axis of their measure, and make room for them", () => {
    const measured = { variant: 'v', [LOAD]: 150, client: 'total', throughput_mbps: 480, cpu_pct: 140 };
    const [drawn] = chartsOf(resultsOf(loads(lone(5, { cpu_pct: 9 }), lone(6))), { results: [measured] });
    const marks = marked(drawn, 'point').filter(({ mark }) => mark.shape);
    expect(marks.map((each) => [...valuesOf(each, 'x', 'value')[0], each.encoding.y.scale.domain[1]])).toEqual([
      [150, 480, 500],
      [150, 140, 150],
    ]);
    expect(drawn.notes[0]).toContain('hardware');
    expect(chart(resultsOf(points), 'throughput').notes[0]).toEqual(expect.not.stringContaining('hardware'));
  });

  test('mark where the generators fell behind, where a point is missing, and many dead clients by their number', () => {
    const results = resultsOf(loads(lone(5), lone(6, { shortfall: 'slow' }), lone(null), lone(0)));
    expect(bandsOf(chart(results, 'throughput'))).toEqual([
      [400, 'DEAD'],
      [200, 'under-loaded'],
      [300, 'not run'],
    ]);
    const dead = (count) => ({ results: [...'ABCDE'].map((name, i) => row(name, i < count ? 0 : 5)) });
    expect(bandsOf(chart(resultsOf(loads(dead(3), dead(4))), 'throughput'))).toEqual([
      [100, 'A, B, C: DEAD'],
      [200, '4 series: DEAD'],
    ]);
  });

  test('do not call a load "not run" that one line merely skips', () => {
    const results = resultsOf([...loads(lone(5), lone(6)), ['w', 100, lone(7)]]);
    expect(bandsOf(chart(results, 'throughput'))).toEqual([]);
  });
});

test("names on the x axis get bars: each client's throughput on the left, and the CPU in grey on the right", () => {
  const points = ['a', 'b'].map((name, i) => ['v', name, two(300 + i, 400, 60)]);
  const drawn = chart(resultsOf(points, {}, 'system.tx_mux.policy'), 'throughput');
  const [throughput, cpu] = marked(drawn, 'bar');
  expect(valuesOf(throughput, 'x', 'value').join(' ')).toBe('a,300 a,400 b,301 b,400');
  expect(throughput.encoding.y.axis.title).toBe('Throughput (Mb/s)');
  expect(cpu.encoding.y.axis.orient).toBe('right');
  expect(valuesOf(cpu, 'value').flat()).toEqual([60, 60]);
  expect(cpu.encoding.color.scale).toEqual({
    domain: ['A: throughput (left axis)', 'B: throughput (left axis)', 'CPU (right axis)'],
    range: ['#0072B2', '#D55E00', '#BBBBBB'],
  });
  const [alone] = marked(chart(resultsOf([['v', 1, lone(5)]]), 'throughput'), 'bar');
  expect(valuesOf(alone, 'series', 'value')).toEqual([['Throughput (left axis)', 5]]);
});

describe('the chart of RTTs', () => {
  const rtt = (...tables) => chart(resultsOf(loads(...tables)), 'rtt');

  test("has each client's median, and the mean only where no median was measured", () => {
    const both = two(1, 1);
    both.results.forEach((each) => (each.rtt_mean_us = 1200));
    expect(linesOf(rtt(both, both))).toEqual([['Median round-trip time (µs)', 'left', 'solid', Array(4).fill(1000)]]);
    const mean = lone(1, { rtt_median_us: null, rtt_mean_us: 700 });
    expect(linesOf(rtt(mean, mean))).toEqual([['Mean round-trip time (µs)', 'left', 'solid', [700, 700]]]);
  });

  test('is left out where nothing replies, unless that is because it is dead', () => {
    expect(rtt(lone(5, { rtt_median_us: null }))).toBe(undefined);
    expect(bandsOf(rtt(lone(0)))).toEqual([['v', 'DEAD']]);
  });

  test('has room for its bars, which never reach 0', () => {
    const wide = lone(1, { rtt_stddev_us: 2000 });
    const [{ data, layer }] = rtt(wide, wide).spec.concat;
    expect(data.values[0].value).toBe(100);
    expect(layer[0].encoding.y.scale.domain[1]).toBeGreaterThanOrEqual(3000);
  });
});

test('the chart of one core has its utilisation on the left, and says nothing new', () => {
  const results = resultsOf(loads(...[20, 40].map((cpu_pct) => lone(5, {}, { cores: [{ core: 0, cpu_pct }] }))));
  const drawn = chart(results, 'cores');
  expect(linesOf(drawn)).toEqual([['Core utilisation (%)', 'left', 'dashed', [20, 40]]]);
  const [{ encoding }] = marked(drawn, 'line');
  expect(encoding.y.scale.domain).toEqual([0, 40]);
  expect(encoding.color.scale.domain).toEqual(['core 0']);
  expect(drawn.dull).toBe(true);
});

test('a neighbour has its p99 on the left and its missed periods on the right, and is on no chart of traffic', () => {
  const point = (response_p99_us, missed_pct) => ({
    results: [
      ...lone(5).results,
      { client: 'loop', requested_mbps: 0, missed_periods: 0, missed_pct, response_p99_us },
    ],
  });
  const results = resultsOf(loads(point(300, 0), point(900, 40)), {}, LOAD, true);
  expect(linesOf(chart(results, 'response'))).toEqual([
    ['p99 response time (µs)', 'left', 'solid', [300, 900]],
    ['Periods missed (%)', 'right', 'dashed', [0, 40]],
  ]);
  expect(marked(chart(results, 'response'), 'line')[1].encoding.y.scale.domain[1]).toBeCloseTo(41, 0);
  expect(linesOf(chart(results, 'throughput'))[0][3]).toEqual([5, 5]);
});

test('percentiles are placed by their nines, for the first, middle and last of a long sweep', () => {
  const percentiles = [0, 90, 99, 99.9].map((percentile, i) => ({ client: 'A', percentile, rtt_us: 100 + i }));
  const of = (count) => chart(resultsOf(loads(...Array(count).fill(lone(5, {}, { percentiles })))), 'percentiles');
  const [{ data, encoding }] = marked(of(5), 'line');
  expect(data.values.slice(0, 4).map(({ x, value }) => `${x} ${value}`)).toEqual(['0 100', '1 101', '2 102', '3 103']);
  expect(encoding.color.scale.domain).toEqual(['100 Mb/s', '300 Mb/s', '500 Mb/s']);
  expect(of(5).notes[0]).toBe('percentiles.csv has every load_mbps.');
  expect(of(3).notes[0]).toBe('');
  const unordered = [300, 500, 100, 200, 400].map((load) => ['v', load, lone(5, {}, { percentiles })]);
  expect(marked(chart(resultsOf(unordered), 'percentiles'), 'line')[0].encoding.color.scale.domain.toSorted()).toEqual(
    encoding.color.scale.domain,
  );
  expect(encoding.x.axis.values).toEqual([0, 0.301, 1, 2, 3]);
});

describe('stacks', () => {
  test("group an RTT's stages in the order of the path, with a scale for each client", () => {
    const stages = (client, scale) =>
      Object.entries({ service: 10, wire: 20, switch: 30, testbed: 40 }).map(([stage, us]) => ({
        client,
        stage,
        mean_us: scale * us,
      }));
    const point = { ...two(1, 1), rtt: [...stages('A', 1), ...stages('B', 10), ...stages('total', 5)] };
    const drawn = chart(resultsOf(loads(point, point)), 'rtt-parts');
    const bars = marked(drawn, 'bar');
    expect(valuesOf(bars[0], 'order', 'series', 'value').slice(0, 3)).toEqual([
      [2, 'Service', 10],
      [1, 'Wire and switch', 50],
      [0, 'Test bed', 40],
    ]);
    expect(bars.map(({ encoding }) => encoding.y.scale.domain[1])).toEqual([103, 1030]);
    expect(drawn.notes).toEqual(['Each panel has its own scale.']);
  });

  test('name the kind of each component, and pool those under half a percent', () => {
    const cycles = { driver: 8000, A: 1000, 'A.tx_copier': 500, loop: 400, timer: 60, arp: 25, tx_mux: 15 };
    const components = Object.entries(cycles).map(([component, each]) => ({ component, cycles_per_packet: each }));
    const drawn = chart(resultsOf(loads(lone(5, {}, { components }))), 'cycles');
    expect(Object.fromEntries(valuesOf(marked(drawn, 'bar')[0], 'series', 'value'))).toEqual({
      Driver: 8000,
      Client: 1000,
      'Tx copier': 500,
      'Other PDs': 400,
      Timer: 60,
      Other: 40,
    });
    expect(drawn.spec.title.subtitle).toEqual(['Simulated.']);
  });

  test('the first PD of a kind has its colour, and no two PDs share one', () => {
    const pds = ['client0', 'ethernet_driver', 'client1', 'net_virt_rx', 'client2'];
    const colours = pds.map(pdColours(pds));
    expect(colours[0]).toBe('#E69F00');
    expect(colours[1]).toBe('#0072B2');
    expect(colours[3]).toBe('#D55E00');
    expect(new Set(colours).size).toBe(5);
    const crowded = [...pds, 'net_virt_tx', 'timer_driver', 'serial'];
    expect(new Set(crowded.map(pdColours(crowded))).size).toBe(crowded.length);
  });
});

describe('in a browser', () => {
  const live = (points, path) => liveChart(chart(resultsOf(points, {}, path), 'throughput'));

  test('the legend isolates a series, and a quantity zooms', () => {
    const { spec, leastWidth } = live(loads(two(1, 2), two(3, 4)));
    const marks = marksOf(spec);
    expect(marks[0].params.map(({ bind, select }) => [bind, select.encodings])).toEqual([
      ['legend', undefined],
      ['scales', ['x']],
    ]);
    for (const { opacity } of marks.map(({ encoding }) => encoding)) {
      expect(opacity.condition.value).toBe(1);
      expect(opacity.value).toBeLessThan(0.2);
    }
    expect(leastWidth).toBe(0);
    expect(spec.title).toBe(undefined);
  });

  test('a zoomed panel clips its marks, and leaves room for those at the top and the bottom', () => {
    for (const { mark, encoding } of marksOf(live(loads(two(1, 2), two(3, 4))).spec)) {
      expect(mark.clip).toBe(true);
      expect(encoding.y.scale.padding).toBeGreaterThan(0);
      expect(encoding.y.scale.nice).toBe(false);
    }
  });

  test('a panel keeps room for each of its names', () => {
    const widthFor = (names) =>
      live(
        [...names].map((name) => ['v', name, two(1, 2)]),
        'a.b',
      ).leastWidth;
    expect(widthFor('abcdef') / widthFor('ab')).toBe(3);
  });

  test('names do not zoom, and a lone series has no legend to click', () => {
    const bindings = ({ spec }) => marksOf(spec).flatMap(({ params = [] }) => params.map(({ bind }) => bind));
    expect(
      bindings(
        live(
          ['a', 'b'].map((name) => ['v', name, two(1, 2)]),
          'a.b',
        ),
      ),
    ).toEqual(['legend']);
    expect(bindings(live(loads(lone(1), lone(2))))).toEqual(['scales']);
  });
});
