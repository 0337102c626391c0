import { describe, expect, test } from 'vitest';
import { loadSpec } from '../../dist/index.js';
import { liveChart } from '../../dist/report/charts/live.js';
import { draw } from '../../dist/report/render.js';
import { describeSetting, labelsOf } from '../../dist/report/labels.js';
import { leadOf } from '../../dist/report/pages/lead.js';
import { outageNotesOf } from '../../dist/report/pages/findings.js';
import { bundledSpecs } from '../../dist/spec/bundled.js';
import { findSpecs } from '../../dist/spec/find.js';
import { specOf } from '../support.js';
import { bandsOf, chart, linesOf, LOAD, marksOf, resultsOf, row, two } from './support.js';

describe('charts', () => {
  const cores = (a, b) => [a, b].map((cpu_pct, core) => ({ core, cpu_pct }));
  const sweep = resultsOf(
    [
      ['v', 100, { ...two(100, 100, 30), cores: cores(20, 10) }],
      ['v', 200, { ...two(200, 150, 55), cores: cores(35, 20) }],
    ],
    { labels: { A: 'Web', [LOAD]: 'Offered' } },
  );

  test('throughput is solid and on the left, and CPU dashed and on the right', () => {
    expect(linesOf(chart(sweep, 'throughput'))).toEqual([
      ['Throughput (Mb/s)', 'left', 'solid', [100, 100, 200, 200, 150, 350]],
      ['CPU utilisation (% of one core)', 'right', 'dashed', [30, 55]],
    ]);
    expect(linesOf(chart(sweep, 'cores'))).toEqual([
      ['Throughput (Mb/s)', 'left', 'solid', [200, 350]],
      ['Core utilisation (%)', 'right', 'dashed', [20, 10, 35, 20]],
    ]);
  });

  test('labels name the series and the axis, and a line that would be hidden has larger markers', () => {
    const [{ encoding, data }] = marksOf(chart(sweep, 'throughput').spec);
    expect(encoding.color.scale.domain).toEqual(['Web', 'B', 'total']);
    expect(encoding.x.axis.title).toBe('Offered (Mb/s)');
    for (const key of ['size']) expect(data.values[0][key]).toBeGreaterThan(2 * data.values[1][key]);
  });

  test('two names with one label stay apart', () => {
    const labels = labelsOf(resultsOf([['v', 1, two(1, 1)]], { labels: { A: 'B' } }));
    expect(labels('A')).toBe('B (A)');
    expect(labels('B')).toBe(undefined);
  });

  test("an RTT's bars are one deviation each way, but stop at its least", () => {
    const point = (x, rtt_min_us) => ['v', x, { results: [row('total', 1, { rtt_stddev_us: 300, rtt_min_us })] }];
    const { values } = chart(resultsOf([point(1, 100), point(2, 900)]), 'rtt').spec.concat[0].data;
    expect(values.map(({ value, high }) => [value, high])).toEqual([
      [700, 1300],
      [900, 1300],
    ]);
  });

  test('a client that stops only itself is told from one that kills its neighbour', () => {
    const faults = resultsOf(
      [
        ['v', 'none', two(9, 9)],
        ['v', 'mild', two(9, 0)],
        ['v', 'grave', two(0, 0)],
      ],
      {},
      'system.clients.B.fault',
    );
    expect(bandsOf(chart(faults, 'throughput'))).toEqual([
      ['grave', 'A: DEAD'],
      ['mild', 'B: stops itself'],
    ]);
    expect(outageNotesOf(faults, () => undefined).map(({ tone, text }) => [tone, text[0]])).toEqual([
      ['bad', 'A'],
      ['', 'B'],
    ]);
  });

  test('a component keeps its colour, and a load that was not run is marked among the stacks', () => {
    const point = (variant, x, ...names) => [
      variant,
      x,
      { ...two(1, 1), components: names.map((component) => ({ component, cycles_per_packet: 500 })) },
    ];
    const [full, part] = [
      [point('v', 1, 'driver', 'rx_mux', 'A.copier', 'B.copier'), point('v', 2, 'driver'), point('w', 1, 'driver')],
      [point('v', 1, 'B.copier', 'A')],
    ].map((points) => chart(resultsOf(points), 'cycles'));
    const colourOf = ({ spec }) => {
      const { domain, range } = marksOf(spec)[0].encoding.color.scale;
      return range[domain.indexOf('Copier')];
    };
    expect(colourOf(part)).toBe(colourOf(full));
    expect(marksOf(full.spec)[0].data.values.find(({ series }) => series === 'Copier').value).toBe(1000);
    expect(bandsOf(full)).toEqual([[2, 'not run']]);
    expect(liveChart(full).leastWidth).toBe(2 * 15);
  });

  test('a point that failed is marked among the stacks of the others', () => {
    const components = [{ component: 'driver', cycles_per_packet: 500 }];
    const results = resultsOf([
      ['v', 1, { ...two(1, 1), components }],
      ['v', 2, { results: [{ client: 'total' }] }],
    ]);
    expect(bandsOf(chart(results, 'cycles'))).toEqual([[2, 'not run']]);
  });

  test('an SVG is the same whatever was drawn before it, and shares no id with another chart on its page', async () => {
    const clipped = async (name) => (await draw({ chart: liveChart(chart(sweep, name)), pdf: false })).svg;
    const found = (svg, pattern) => new Set([...svg.matchAll(pattern)].map(([, id]) => id));
    const first = await clipped('throughput');
    const other = await clipped('cores');
    expect(await clipped('throughput')).toBe(first);
    const ids = found(first, / id="([^"]*)"/g);
    expect(ids.size).toBeGreaterThan(1);
    expect(found(first, /url\(#([^)]*)\)/g)).toEqual(ids);
    for (const id of ids) expect(other).not.toContain(id);
  });

  test('the wheel zooms only with a modifier, and markers at the edge of a live panel have room', () => {
    expect(marksOf(liveChart(chart(sweep, 'throughput')).spec)[0]).toMatchObject({
      mark: { clip: true },
      encoding: { y: { scale: { padding: 8 } } },
    });
    expect(JSON.stringify(liveChart(chart(sweep, 'throughput')).spec)).toContain('"zoom":"wheel![event.ctrlKey');
  });

  test("a paper's figure is 85 mm wide, has text of 7 pt and no title, and says that it is simulated", async () => {
    const { svg, pdf } = await draw({ chart: chart(sweep, 'throughput', true), pdf: true });
    const px = Number(/width="85mm".*?viewBox="\S+ 0 (\d+)/.exec(svg)[1]);
    const sizes = [...svg.matchAll(/font-size="([\d.]+)px"/g)].map(([, size]) => (size * 85 * 72) / 25.4 / px);
    expect(Math.min(...sizes)).toBeGreaterThan(7);
    expect(svg).toContain('>Offered (Mb/s)<');
    expect(svg).toContain('>Simulated throughput (Mb/s)<');
    expect(svg).not.toContain('role-title');
    expect(pdf.toString('latin1')).toMatch(/MediaBox \[0 0 240\.9[^]*FontFile2/);
    expect((await draw({ chart: chart(sweep, 'throughput', true), pdf: true })).pdf.equals(pdf)).toBe(true);
  });
});

describe("a page's lead", () => {
  const point = (variant, load, mbps, cpu_pct, rtt_median_us) => {
    const own = {
      requested_mbps: load,
      sent_mbps: load,
      throughput_mbps: mbps,
      loss_pct: 100 - (100 * mbps) / load,
      rtt_median_us,
    };
    return [
      variant,
      load,
      {
        results: [
          { client: 'A', ...own },
          { client: 'total', ...own, cpu_pct },
        ],
      },
    ];
  };
  const lead = (...points) => leadOf(resultsOf(points).tables.results, (name) => ({ a: 'Small' })[name]);

  test('has the highest lossless load, and the peak at the first load that reaches it, with the best marked', () => {
    const { rows, best } = lead(
      ...[point('a', 100, 100, 20, 400), point('a', 200, 150, 50, 900), point('a', 300, 150, 90, 950)],
      ...[point('b', 100, 100, 20, 400), point('b', 200, 200, 60, 14_700), point('dead', 100, 0, 1, null)],
    );
    expect(rows).toEqual([
      ['Small', '100', '150', '50', '900 µs'],
      ['b', '200', '200', '60', '14.7 ms'],
      ['dead', '–', '0', '1', '–'],
    ]);
    expect(best).toEqual([[3, 4], [1, 2], []]);
  });

  test('marks nothing where all are equal', () => {
    expect(lead(point('a', 100, 100, 20, 400), point('b', 100, 100, 20, 400)).best).toEqual([[], []]);
  });

  test('marks alike the figures that read alike', () => {
    const points = [1460, 1540, 1560].map((rttUs) => point(`at ${rttUs}`, 100, 100, 20, rttUs));
    expect(lead(...points).best).toEqual([[3], [3], []]);
  });
});

test.each([
  ['Swap', 17, 'Swap = 17 µs'],
  ['Swap (µs)', 17, 'Swap (µs) = 17'],
  ['Swap', 'default', 'Swap = default'],
])('a setting labelled %s, at %s, has its unit once', (label, value, text) => {
  const path = 'events.limit.cost_us';
  expect(describeSetting(path, value, (name) => ({ [path]: label })[name])).toBe(text);
});

describe('a clean run', () => {
  test.each(bundledSpecs())('%s has no warnings', (file) => {
    const spec = loadSpec(file);
    const shorter = spec.cases[0].point.timeline ? spec : loadSpec(file, { set: ['traffic.samples=100'] });
    expect(spec.warnings).toEqual([]);
    expect(shorter.warnings).toEqual([]);
  });

  test('a bare name needs no notice, and a path one that is no complaint', () => {
    const notices = [];
    findSpecs(['multicore', 'exp/overload.yaml'], (text) => notices.push(text));
    expect(notices).toEqual(['Using the bundled experiment "overload" for exp/overload.yaml.']);
  });

  test('on_purpose silences its own rules alone, and a stray label is remarked on', () => {
    const spec = { system: { driver: { budget_us: 10 } }, labels: { a: 'x' } };
    expect(specOf({ ...spec, on_purpose: 'extrapolation' }).warnings).toEqual([
      expect.stringMatching(/cannot be built/),
      expect.stringMatching(/labels: there is no .* "a"/),
    ]);
  });
});
