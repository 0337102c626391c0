import { isIdle } from '../../results/clients.js';
import { LOAD, PACKET_BYTES, TOTAL, TRANSPORT } from '../../results/metrics.js';
import type { Results } from '../../results/store.js';
import { type Cell, groupBy, type Row, sweptColumns } from '../../results/table.js';
import { type openMeasured, QUANTITY_COLUMNS as COLUMNS, sourcesOf } from './readings.js';

/** Measured rows of the result tables. */
export type HardwareRows = Partial<Readonly<Record<'results' | 'cores' | 'percentiles', readonly Row[]>>>;

/** The hardware's figures as rows of `results` and `cores`, for charts to draw over the simulated ones. */
export function overlayRows({ manifest, tables }: Results, read: ReturnType<typeof openMeasured>): HardwareRows {
  const rows = { results: [] as Row[], cores: [] as Row[] };
  for (const { variant, source } of sourcesOf(manifest?.spec.measured)) {
    const own = tables.results.rows.filter((row) => row.variant === variant);
    if (own.length === 0) continue;
    const clients = [...new Set(own.filter((row) => !isIdle(row)).map(({ client }) => String(client)))].filter(
      (name) => name !== TOTAL,
    );
    const cores =
      new Set(tables.cores?.rows.filter((row) => row.variant === variant).map(({ core }) => core)).size || 1;
    const swept = Object.fromEntries(sweptColumns(tables.results).map((column) => [column, own[0][column]]));
    for (const { x, packetBytes, transport, observations } of read(source, { clients, cores })) {
      const told = Object.entries({ [source.x ?? LOAD]: x, [PACKET_BYTES]: packetBytes, [TRANSPORT]: transport });
      const labels = { variant, ...swept, ...Object.fromEntries(told.filter(([, cell]) => cell !== null)) };
      const traffic = observations.filter(({ quantity }) => quantity in COLUMNS);
      for (const [client, seen] of groupBy(traffic, ({ of }) => (clients.length === 1 ? TOTAL : of))) {
        const cells = seen.map(({ quantity, value }): [string, Cell] => [COLUMNS[quantity] ?? '', value]);
        rows.results.push({ ...labels, client, ...Object.fromEntries(cells) });
      }
      const shares = traffic.filter(({ quantity, of }) => quantity === 'throughput' && of !== TOTAL);
      if (clients.length > 1 && shares.length === clients.length) {
        rows.results.push({
          ...labels,
          client: TOTAL,
          throughput_mbps: shares.reduce((sum, { value }) => sum + value, 0),
        });
      }
      for (const { quantity, of, value } of observations)
        if (quantity === 'core') rows.cores.push({ ...labels, core: Number(of), cpu_pct: value });
    }
  }
  return rows;
}
