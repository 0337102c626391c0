import { briefTime } from '../../io/text.js';
import { isDead } from '../../results/clients.js';
import { TOTAL } from '../../results/metrics.js';
import { type Cell, type Row, shortPath } from '../../results/table.js';
import { yForTimes } from './axes.js';
import { Layout, type Panel, PERCENTILE, type Source } from './layout.js';
import { type Caption, chartOf, lossCaveat, measureLines, valuesOf } from './lines.js';
import { outages } from './outages.js';
import type { Chart } from './theme.js';
import type { Layer } from './vega-lite.js';

/** Each client's RTT by percentile. Of a long sweep it shows the first, the middle and the last value. */
export function percentilesChart(source: Source, caption: Caption): Chart {
  const dead = source.results.filter((row) => isDead(row) && row.client !== TOTAL);
  const all = [...source.rows, ...dead.map((row): Row => ({ ...row, percentile: 90, rtt_us: null }))];
  const picks = source.swept.flatMap((path): { path: string; values: Cell[] }[] => {
    const values = [...new Set(all.map((row) => row[path]))];
    if (values.length <= 3 || !values.every((value) => typeof value === 'number')) return [];
    values.sort((a, b) => a - b);
    return [{ path, values: [values[0], values[Math.floor(values.length / 2)], values[values.length - 1]] }];
  });
  const picked = all.filter((row) => picks.every(({ path, values }) => values.includes(row[path])));
  const rows = picked.length > 0 ? picked : all;
  const layout = new Layout({ ...source, rows, x: PERCENTILE }, 'client');
  const y = yForTimes(valuesOf(layout, 'rtt_us'), [], { name: 'Round-trip time', unit: 'µs' }, layout.asked('y'));
  const draw = (panel: Panel): Layer => ({
    layer: [
      ...measureLines(layout, panel, { column: 'rtt_us', tell: briefTime }, y),
      ...outages(layout, panel, layout.xChannel()),
    ],
  });
  const key =
    picks.length === 0 ? '' : `percentiles.csv has every ${picks.map(({ path }) => shortPath(path)).join(' and ')}.`;
  return chartOf(layout, caption, draw, { key, caveat: lossCaveat(source) });
}
