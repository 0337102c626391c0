import { TOTAL } from '../../results/metrics.js';
import { type Cell, groupBy, type Row } from '../../results/table.js';
import type { HardwareSweep, Quantity } from './sweeps.js';

const COLUMNS: Partial<Record<Quantity, string>> = { throughput: 'throughput_mbps', cpu: 'cpu_pct', rtt: 'rtt_median_us', rttMean: 'rtt_mean_us' };

/** The hardware's figures as rows of `results` and `cores`, for charts to draw over the simulated ones. */
export function overlayRows(sweeps: readonly HardwareSweep[]): { results: Row[]; cores: Row[] } {
  const rows = { results: [] as Row[], cores: [] as Row[] };
  for (const { base, xPath, targets } of sweeps) {
    for (const { x, observations, point } of targets) {
      const labels = { variant: base.variant, ...base.swept, ...(x === null ? {} : { [xPath]: x }) };
      const alone = point.system.clients.length === 1;
      const traffic = observations.filter(({ quantity }) => quantity in COLUMNS);
      for (const [client, own] of groupBy(traffic, ({ of }) => (alone ? TOTAL : of))) {
        const cells = own.map(({ quantity, value }): [string, Cell] => [COLUMNS[quantity] ?? '', value]);
        rows.results.push({ ...labels, client, ...Object.fromEntries(cells) });
      }
      const shares = traffic.filter(({ quantity, of }) => quantity === 'throughput' && of !== TOTAL);
      if (!alone && shares.length === point.system.clients.length) {
        rows.results.push({ ...labels, client: TOTAL, throughput_mbps: shares.reduce((sum, { value }) => sum + value, 0) });
      }
      for (const { quantity, of, value } of observations) if (quantity === 'core') rows.cores.push({ ...labels, core: Number(of), cpu_pct: value });
    }
  }
  return rows;
}
