// How much load the builtin generator can offer, against the example's echo server on loopback.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execaSync } from 'execa';
import { BIN, scratch } from './process.js';

const LAB = fileURLToPath(new URL('../examples/labs/loopback.yaml', import.meta.url));

export function builtin() {
  const sweep = { 'traffic.transport': ['udp', 'tcp'], 'traffic.load_mbps': [250, 500, 750, 1000, 1500] };
  const spec = join(scratch, 'builtin.yaml');
  writeFileSync(spec, JSON.stringify({ 'system.protocol': 'upstream', 'traffic.samples': 100_000, sweep }));
  const flags = ['--executor', 'board', '--lab', LAB, '--no-charts', '--no-cache', '--json', '--out', scratch];
  const { rows } = JSON.parse(execaSync(process.execPath, [BIN, 'run', spec, ...flags]).stdout).experiments[0];
  console.log('\nThe builtin generator, on loopback');
  console.table(
    rows.filter(({ client }) => client === 'total'),
    ['traffic.transport', 'requested_mbps', 'sent_mbps', 'throughput_mbps', 'rtt_median_us', 'shortfall'],
  );
}
