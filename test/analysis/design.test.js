// From a requirement to a system with a known margin.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { explain } from '../../dist/analysis/explain/explain.js';
import { findBest } from '../../dist/analysis/search/best.js';
import { countCandidates } from '../../dist/analysis/search/plan.js';
import { withDearerWork } from '../../dist/analysis/search/stress.js';
import { winnersText } from '../../dist/report/search/words.js';
import { accuracyOf } from '../../dist/results/caveats.js';
import { measure } from '../../dist/sim/simulate.js';
import { World } from '../../dist/sim/world.js';
import { loadSpec, Spec } from '../../dist/spec/spec.js';
import { folderWith, input, pointOf, resultsOf, runnerHere, simulate, specOf } from '../support.js';

const blank = simulate(pointOf({ 'traffic.samples': 1 }));

/** Searches with figures that are a formula of the point. `points` has all that were asked for. */
async function search(content, figures, count = 1) {
  const points = [];
  const measure = async (batch) =>
    batch.map((point) => {
      points.push(point);
      const facts = { load: point.system.clients[0].loadMbps, cost: 1200 / point.platform.clockMhz, ...point };
      const { cpuPct = 1, p99Us = 100, cores = [], settled = true } = figures(facts);
      const own = { ...blank.total, lossPct: 0, rtt: { ...blank.total.rtt, p99Us } };
      const busy = cores.map((pct, core) => ({ ...blank.cores[0], core, cpuPct: pct }));
      return { ...blank, cpuPct, settled, cores: busy, total: own, clients: [{ ...own, name: 'A' }] };
    });
  const spec = new Spec('s', { content, forSearch: true });
  const found = await findBest(spec, count, { measure });
  return { ...found.best, points, spec, text: winnersText(found) };
}

const within = (us) => [{ metric: 'rtt_p99_us', at_most: us }];

describe('a large space', () => {
  const tens = { from: 1, to: 10, step: 1 };
  const keys = ['A.work', 'A.work_cycles', 'A.priority', 'A.copier.priority', 'A.generators', 'A.load_mbps'];
  const sweep = Object.fromEntries(keys.map((key) => [`system.clients.${key}`, tens]));
  const bowl = ({ system }) => {
    const [{ work, workCycles, priority, copier, generators, loadMbps }] = system.clients;
    const values = [work, workCycles, priority, copier.priority, generators, loadMbps];
    return { cpuPct: values.reduce((sum, value, i) => sum + (value - i - 2) ** 2, 10) };
  };
  const content = (seed) => ({ seed, sweep, search: { max_points: 400 } });

  test('of a million is never listed, and its best is found within max_points', async () => {
    const found = await search(content(1), bowl);
    expect(found).toMatchObject({ candidates: 1e6, exhaustive: false, winners: [{ objective: 10 }] });
    expect(found.spec.cases.length).toBeLessThan(200);
    expect(new Set(found.configurations.map(({ point }) => point)).size).toBe(400);
    expect(found.points.filter(({ seed }) => seed === 1)).toHaveLength(400);
    expect(found.text).toContain('not exhaustive: there are 1,000,000 candidates');
    expect(() => specOf(content(1))).toThrow('this makes 1,000,000 points');
  });

  test('is searched the same way with the same seed, and another way with another', async () => {
    const tried = async (seed) => (await search({ ...content(seed), search: { max_points: 30 } }, bowl)).configurations;
    expect(await tried(1)).toEqual(await tried(1));
    expect(await tried(1)).not.toEqual(await tried(2));
  });

  test('is counted without what is excluded, and with every placement', () => {
    const exclude = [{ 'system.clients.A.work': [1, 2], 'system.clients.A.priority': 3 }];
    expect(countCandidates(new Spec('s', { content: { ...content(1), exclude }, forSearch: true }))).toBe(980_000);
    expect(countCandidates(loadSpec(input('gateway.yaml')))).toBe(54 * 2 ** 8);
  });
});

describe('the margin', () => {
  test('of one system is its distance from each limit, and how far load and work can grow', async () => {
    const figures = ({ load, cost }) => ({ p99Us: 4 * load, cpuPct: 50 * cost });
    const require = [...within(600), { metric: 'cpu_pct', at_most: 60 }];
    const { winners, text } = await search({ search: { require } }, figures);
    expect(winners[0].margins).toMatchObject([
      { figure: 400, margin_pct: 33.333 },
      { figure: 50, margin_pct: 16.667 },
    ]);
    expect(winners[0].headroom).toEqual({ load: expect.closeTo(1.496, 2), cost: expect.closeTo(1.197, 2) });
    expect(winners[0].breaks_first).toEqual({
      load: expect.stringContaining('p99 RTT'),
      cost: expect.stringContaining('CPU'),
    });
    expect(text).toContain("outside the model's error for this platform (4.1% on CPU, 7.5% on RTT)");
  });

  test('ends at the first break, though the requirement holds again beyond it', async () => {
    const bump = ({ load, cost }) => ({ p99Us: [load / 100, cost].some((by) => by > 1.1 && by < 1.15) ? 900 : 100 });
    const { headroom } = (await search({ search: { require: within(600) } }, bump)).winners[0];
    expect(headroom).toEqual({ load: expect.closeTo(1.097, 2), cost: expect.closeTo(1.097, 2) });
    const { winners, unconfirmed } = await search({ search: { require: within(600), margin_pct: 20 } }, bump);
    expect(winners).toEqual([]);
    expect(unconfirmed).toHaveLength(1);
  });

  test('is inside the error where a figure, or the work, has less room than that', async () => {
    const trust = async (figures, more) => (await search({ search: { require: within(600) }, ...more }, figures)).text;
    expect(await trust(() => ({ p99Us: 570 }))).toContain("inside the model's error");
    expect(await trust(({ cost }) => ({ p99Us: cost > 1.03 ? 900 : 100 }))).toContain("inside the model's error");
    const composed = {
      'system.forwarders.f': {},
      'system.clients.A.rx_via': ['f'],
      'sweep.system.clients.A.work': [1, 2],
    };
    const text = await trust(() => ({}), composed);
    expect(text).toContain('No error is known for this system');
    expect(text).not.toMatch(/can be off by|% on CPU/);
  });

  test('margin_pct passes over a cheaper system that has too little', async () => {
    const content = (margin_pct) => ({
      'sweep.system.clients.A.work': [1, 2],
      search: { require: within(1000), margin_pct },
    });
    const figures = ({ system, cost }) => ({
      cpuPct: system.clients[0].work,
      p99Us: cost * [930, 634][system.clients[0].work - 1],
    });
    expect((await search(content(0), figures)).winners[0].other).toBe(930);
    const { winners, configurations } = await search(content(15), figures);
    expect(winners[0].other).toBe(634);
    expect(winners[0].neighbours).toMatchObject([{ setting: 'A.work', value: '1', configuration: { figures: [930] } }]);
    expect(configurations[0].breaks).toEqual(['p99 RTT is 1069.5 µs, above 1000, with work 15% dearer']);
  });

  test("dearer work is a neighbour's too", () => {
    const point = withDearerWork(pointOf({ 'system.others.n': { work_us: 100, every_us: 1000 } }), 1.5);
    expect(point.platform.clockMhz).toBe(800);
    expect(point.system.others[0]).toMatchObject({ workUs: 150, everyUs: 1000 });
  });
});

describe('a requirement', () => {
  const sweep = { 'system.clients.A.work': [1, 2, 3] };
  const works = ({ configurations }) =>
    configurations.filter(({ feasible }) => feasible).map(({ set }) => set['system.clients.A.work']);

  test('on a table holds of every row that it selects, and a swept setting can be the goal', async () => {
    const figures = ({ system }) => ({ cores: [10, 35 * system.clients[0].work] });
    const of = (where) =>
      search(
        {
          sweep,
          search: {
            require: [{ table: 'cores', metric: 'cpu_pct', at_most: 80, where }],
            maximise: 'system.clients.A.work',
          },
        },
        figures,
      );
    expect((await of()).winners[0].objective).toBe(2);
    expect(works(await of({ core: 0 }))).toEqual([1, 2, 3]);
    expect(works(await of({ core: 7 }))).toEqual([]);
    expect(works(await of({ 'system.clients.A.work': 1 }))).toEqual([1, 2, 3]);
  });

  test('is broken by a queue that is still filling', async () => {
    const figures = ({ system }) => ({ settled: system.clients[0].work < 3 });
    expect(works(await search({ sweep, search: { require: within(600) } }, figures))).toEqual([1, 2]);
  });

  test.each([
    [{ require: [{ table: 'cores', metric: 'loss_pct', at_most: 1 }] }, 'there is no metric "loss_pct"'],
    [{ minimise: 'system.clients.A.wrok' }, 'Did you mean "system.clients.A.work"'],
    [{ margin_pct: 5 }, 'there is no requirement'],
    [{ cores: ['system.driver'] }, 'needs the SMP kernel'],
  ])('%j is refused before anything is simulated', (search, message) => {
    expect(() => countCandidates(specOf({ sweep, search }))).toThrow(message);
  });

  test('max_rtt_us counts beside "require"', async () => {
    const { best } = await findBest(loadSpec(input('search-limit-ignored.yaml')), 1, runnerHere());
    expect(best.winners).toEqual([]);
    expect(best.nearest.breaks).toEqual([expect.stringMatching(/^p99 RTT is .*above 100$/)]);
  });

  test('a system that cannot be built never wins', async () => {
    const spec = loadSpec(input('search-unbuildable.yaml'), { set: ['traffic.samples=200'] });
    const { best } = await findBest(spec, 3, runnerHere());
    expect(best.winners.map(({ set }) => Object.values(set))).toEqual([[100, 512, 200]]);
  });
});

describe('a state in which a board is often found', () => {
  const odroid = { platform: 'odroidc4', 'system.protocol': 'upstream' };

  test('is named by a run, unless the spec chooses the state', async () => {
    expect(specOf(odroid).warnings).toEqual([expect.stringContaining('hardware.nic.irq: stuck')]);
    expect(accuracyOf(await resultsOf(odroid, 'traffic.samples=100'))).toContain("its NIC's interrupt sticks");
    for (const irq of ['normal', 'stuck']) expect(specOf(odroid, `hardware.nic.irq=${irq}`).warnings).toEqual([]);
    const folder = folderWith({ 'mine.yaml': { extends: 'odroidc4' } });
    expect(specOf({ ...odroid, platform: join(folder, 'mine.yaml') }).warnings).toHaveLength(1);
  });

  test('is one that a winner must hold in', async () => {
    const content = { ...odroid, 'sweep.system.clients.A.work': [1, 2], search: { require: within(600) } };
    const figures = ({ system, platform }) => ({
      cpuPct: system.clients[0].work,
      p99Us: platform.nic.irq === 'stuck' ? 1000 / system.clients[0].work : 150,
    });
    const { winners, configurations } = await search(content, figures);
    expect(winners[0]).toMatchObject({
      objective: 2,
      other: 150,
      margins: [{ figure: 500, condition: 'with nic.irq stuck' }],
    });
    expect(configurations[0].breaks).toEqual([expect.stringContaining('with nic.irq stuck')]);
  });
});

test('buffer_kib is every pool at 2 KiB a buffer, in a last column', async () => {
  const clients = { A: { 'queues.tx_free': 64 }, B: { copier: 'none' } };
  const { results } = (await resultsOf({ system: { protocol: 'upstream', clients }, 'traffic.samples': 10 })).tables;
  expect(results.columns.at(-1)).toBe('buffer_kib');
  expect(results.rows.map(({ buffer_kib }) => buffer_kib)).toEqual([null, null, 2 * (512 + 512 + 64 + 512)]);
});

describe('explain', () => {
  const advice = async (spec) => (await explain(spec, spec.cases.slice(0, 1), runnerHere()))[0].suggestion;

  test('tries a shorter period', async () => {
    const { set, after } = await advice(loadSpec(input('explain-period.yaml')));
    expect(set).toEqual({ 'system.driver.budget_us': 50, 'system.driver.period_us': 200 });
    expect(after.clients[0].rtt_median_us).toBeLessThan(420);
  });

  test("tries the neighbours of the spec's own search, but never less load", async () => {
    const sweep = { 'system.clients.A.work': [400, 0], 'traffic.load_mbps': [300, 1] };
    const spec = specOf({ sweep, 'traffic.samples': 500, 'search.minimise': 'cpu_pct' });
    expect((await advice(spec)).set).toEqual({ 'system.clients.A.work': 0 });
  });
});

describe('a trial whose queues are slow to fill', () => {
  const content = {
    sweep: { 'traffic.load_mbps': [100, 200, 300] },
    search: { require: [{ metric: 'rtt_p99_us', at_most: 500 }], maximise: 'traffic.load_mbps', max_points: 2 },
  };
  const waitedFor = ({ points }) => points.filter(({ maxWarmUpUs }) => maxWarmUpUs === undefined);

  test('is not waited for once it breaks a requirement', async () => {
    const found = await search(content, () => ({ settled: false, p99Us: 900 }));
    expect(found.winners).toEqual([]);
    expect(waitedFor(found)).toEqual([]);
  });

  test('is otherwise judged by its full warm-up', async () => {
    const late = (p99Us) => search(content, ({ maxWarmUpUs }) => (maxWarmUpUs ? { settled: false } : { p99Us }));
    expect((await late(400)).winners).toHaveLength(1);
    expect((await late(900)).configurations.map(({ figures }) => figures[0])).toEqual([900, 900]);
  });

  // 958 Mb/s is a thousandth more than the wire carries, so the switch's buffer fills for about a second.
  test.each([{ samples: 20_000 }, { precision_pct: 1 }])('stops at its own limit, with %j', (length) => {
    const point = pointOf({ traffic: { load_mbps: 958, generators: 1, ...length } });
    const untilUs = (limit) => {
      const world = new World({ ...point, ...limit });
      measure(world);
      return world.nowUs;
    };
    expect(untilUs({ maxWarmUpUs: 50_000 })).toBeLessThan(untilUs({}) / 2);
  });
});
