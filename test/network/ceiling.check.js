// Needs root, iproute2 and network namespaces. Both ends are in namespaces of the test's own.
import { execaSync } from 'execa';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { BIN, folderWith, readCsv, ROOT, start } from '../support.js';

const [HOST, BOARD] = ['host', 'board'].map((name) => `sddf-bench-${process.pid}-${name}`);
const LIMIT_MBPS = 40;
const ip = (line) => execaSync('ip', line.split(' '));

beforeAll(() => {
  for (const name of [HOST, BOARD]) ip(`netns add ${name}`);
  ip(`-n ${HOST} link add wire type veth peer name wire netns ${BOARD}`);
  [HOST, BOARD].forEach((name, i) => {
    ip(`-n ${name} address add 192.0.2.${i + 1}/24 dev wire`);
    ip(`-n ${name} link set wire up`);
  });
  ip(`netns exec ${BOARD} tc qdisc add dev wire root tbf rate ${LIMIT_MBPS}mbit burst 64kb latency 10ms`);
});
afterAll(() => [HOST, BOARD].forEach((name) => execaSync('ip', ['netns', 'delete', name], { reject: false })));

test('the ceiling of an echo server behind a token bucket is measured within 5%', async () => {
  const ports = { udp: 1235, tcp: 1236, utilisation: 1237 };
  const board = JSON.stringify({ ports, clients: { client0: '192.0.2.2' } });
  const folder = folderWith({
    's.yaml': { 'traffic.samples': 6000, 'sweep.traffic.load_mbps': [20, 60] },
    'lab.yaml': {
      boot: `ip netns exec ${BOARD} '${process.execPath}' '${ROOT}/test/board/stand-in-board.js' '${board}'`,
      ...{ generators: 'builtin', warmup_s: 1, cooldown_s: 0, point_timeout_s: 30 },
    },
  });
  const args = ['run', 's.yaml', '--executor', 'board', '--lab', 'lab.yaml', '--no-charts'];
  const { code, stderr } = await start(folder, args, { command: ['ip', 'netns', 'exec', HOST, process.execPath, BIN] })
    .done;
  expect(code, stderr).toBe(0);
  const [below, above] = readCsv(folder, 'results/s/results.csv').filter(({ client }) => client === 'total');
  expect(Math.abs(below.throughput_mbps / 20 - 1)).toBeLessThan(0.05);
  // The bucket counts whole frames, of which 97.2% is payload.
  expect(Math.abs(above.throughput_mbps / LIMIT_MBPS - 1)).toBeLessThan(0.05);
  expect(Number(above.loss_pct)).toBeGreaterThan(25);
  expect(above.shortfall).toBe('');
});
