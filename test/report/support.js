import { chartsOf } from '../../dist/report/charts/index.js';
import { TableBuilder } from '../../dist/results/builder.js';

export const LOAD = 'traffic.load_mbps';
/** A custom chart. */
export const BARS = {
  mark: 'bar',
  encoding: { x: { field: LOAD, type: 'ordinal' }, y: { field: 'cpu_pct', type: 'quantitative', aggregate: 'mean' } },
};

/** Results from points of `[variant, swept value, tables]`. */
export function resultsOf(points, spec = {}, path = LOAD, neighbours = false) {
  const builder = new TableBuilder([path], (metric) => neighbours && metric !== 'filtered_pct');
  for (const [variant, x, tables] of points)
    builder.add({ experiment: 'e', variant, [path]: x, repeat: 1, seed: 1 }, tables);
  return { name: 'e', manifest: { source: 'simulated', spec }, tables: builder.build() };
}
export const row = (client, throughput_mbps, more) => ({
  client,
  requested_mbps: 500,
  throughput_mbps,
  rtt_median_us: throughput_mbps ? 1000 : null,
  ...more,
});
export const two = (a, b, cpu_pct = 80) => ({ results: [row('A', a), row('B', b), row('total', a + b, { cpu_pct })] });
export const chart = (results, name, paper) => chartsOf(results, {}, paper).find((each) => each.name === name);
export const marksOf = (view) => (view.concat ?? view.layer)?.flatMap(marksOf) ?? [view];
export const linesOf = ({ spec }) =>
  marksOf(spec)
    .filter(({ mark }) => mark.type === 'line')
    .map(({ mark, encoding, data }) => [
      encoding.y.axis.title,
      encoding.y.axis.orient ?? 'left',
      mark.strokeDash ? 'dashed' : 'solid',
      data.values.map(({ value }) => value),
    ]);
export const bandsOf = ({ spec }) =>
  marksOf(spec).flatMap(({ mark, data }) =>
    mark.type === 'text' ? data.values.map(({ x, label }) => [x, label]) : [],
  );
