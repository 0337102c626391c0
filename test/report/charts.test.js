import { expect, test } from 'vitest';
import { twinAxes } from '../../dist/report/charts/axes.js';
import { chartsOf } from '../../dist/report/charts/index.js';
import { draw } from '../../dist/report/render.js';
import { runSpecs } from '../../dist/run/experiment.js';
import { runnerHere, specOf } from '../support.js';

/** A function that draws one of a spec's charts, by name. */
async function charts(content, hardware) {
  const [results] = await runSpecs([specOf({ 'traffic.samples': 200, ...content })], runnerHere());
  return (name) => draw({ chart: chartsOf(results, hardware).find((chart) => chart.name === name) });
}

test('a client that delivers nothing is marked dead on every chart, which "not run" is not', async () => {
  const chart = await charts({
    variants: { all: {}, some: { 'sweep.system.clients.A.fault': ['rx-used-tail'] } },
    'sweep.system.clients.A.fault': ['none', 'rx-used-tail'],
  });
  for (const name of ['throughput', 'rtt', 'percentiles', 'rtt-parts', 'cycles'])
    expect((await chart(name)).svg, name).toContain('DEAD');
  expect((await chart('rtt')).svg).toMatch(/fill="#D00000"[^>]*>all, some: DEAD<.*fill="#777777"[^>]*>some: not run</);
});

test('no client is dropped, each has its own RTT parts, and the hardware has a mark for each measure', async () => {
  const measured = { variant: 'default', 'traffic.load_mbps': 10, client: 'total', throughput_mbps: 99, cpu_pct: 33 };
  const chart = await charts(
    { 'system.clients.C.count': 12, 'sweep.traffic.load_mbps': [10, 20] },
    { results: [measured] },
  );
  const { svg } = await chart('throughput');
  expect(new Set(svg.match(/aria-label="C\d+,/g)).size).toBe(12);
  for (const text of ['99 Mb/s', '33% CPU']) expect(svg).toContain(`${text} on the hardware`);
  expect((await chart('rtt-parts')).spec.concat).toHaveLength(12);
});

test('the panels of cycles share a scale', async () => {
  const chart = await charts({
    variants: { a: {}, b: { 'system.stack': 'linux' } },
    'sweep.traffic.load_mbps': [100, 200],
  });
  const [a, b] = (await chart('cycles')).spec.concat.map(({ layer }) => layer[0].encoding.y.scale.domain);
  expect(a).toEqual(b);
});

test.each([
  [957, 100, [0, 200, 400, 600, 800, 1000], [0, 20, 40, 60, 80, 100]],
  [1000.4, 140, [0, 200, 400, 600, 800, 1000], [0, 30, 60, 90, 120, 150]],
  [380, 100, [0, 100, 200, 300, 400], [0, 25, 50, 75, 100]],
])('%d Mb/s and %d%% share their gridlines', (mbps, cpu, ...ticks) => {
  const title = { name: 'any', unit: '' };
  expect(
    Object.values(twinAxes({ values: [mbps], title }, { values: [cpu], title })).map(({ axis }) => axis.values),
  ).toEqual(ticks);
});
