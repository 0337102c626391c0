// How often a search with `max_points` comes near the best, on spaces whose best is known by trying all.
import { availableParallelism } from 'node:os';
import { findBest } from '../dist/analysis/search/best.js';
import { parseSpec } from '../dist/index.js';
import { Cache, defaultCacheFolder, pointKey } from '../dist/run/cache.js';
import { LocalExecutor } from '../dist/run/local.js';
import { Runner } from '../dist/run/runner.js';

const SEEDS = 100;
const SHARE = 0.15;
const NEAR = 0.03;

const upstream = { platform: 'maaxboard', 'system.protocol': 'upstream', 'traffic.samples': 1000 };
const driver = {
  'system.driver.budget_us': [30, 45, 60, 80, 100, 140],
  'system.driver.period_us': [150, 200, 300, 400, 600, 800],
};
const twoClients = {
  ...upstream,
  'system.kernel': 'smp',
  'system.clients': { A: { load_mbps: 60, packet_bytes: 400 }, B: { load_mbps: 450, work: 10 } },
  sweep: { ...driver, 'system.clients.A.priority': [94, 97, 100] },
};
const cores = ['system.rx_mux', 'system.clients.A', 'system.clients.B'];
const latency = (us) => [
  { client: 'A', metric: 'rtt_p99_us', at_most: us },
  { metric: 'loss_pct', at_most: 0.1 },
];

const SPACES = {
  'two clients, least CPU': { ...twoClients, search: { cores, require: latency(900) } },
  'two clients, a tight limit': { ...twoClients, search: { cores, require: latency(290) } },
  'two clients, least latency': {
    ...twoClients,
    search: {
      cores,
      require: [{ table: 'cores', metric: 'cpu_pct', at_most: 60 }],
      minimise: { client: 'A', metric: 'rtt_p99_us' },
    },
  },
  'queues, least memory': {
    ...upstream,
    'traffic.load_mbps': 800,
    sweep: {
      'system.driver.budget_us': [50, 100, 200],
      'system.driver.queues.rx_free': [16, 32, 64, 128, 256, 512, 1024],
      'system.clients.A.queues.client_rx': [8, 16, 32, 64, 128, 256, 512],
      together: Object.fromEntries(
        ['tx_free', 'tx_used'].map((key) => [`system.clients.A.queues.${key}`, [8, 16, 32, 64, 128, 256, 512]]),
      ),
    },
    search: {
      require: [
        { metric: 'loss_pct', at_most: 0.1 },
        { metric: 'cpu_pct', at_most: 62 },
      ],
      minimise: 'buffer_kib',
    },
  },
  'a control loop beside the network, least CPU': {
    ...upstream,
    'traffic.load_mbps': 500,
    'system.others.loop': { work_us: 300, every_us: 1000 },
    sweep: {
      ...driver,
      'system.others.loop.priority': [90, 97, 99, 100, 101, 105],
      'system.clients.A.priority': [92, 95, 97],
      'system.rx_mux.priority': [96, 99],
    },
    search: { require: [{ metric: 'response_p99_us', at_most: 600 }, ...latency(1000)] },
  },
  'TCP on a board with two states, least latency': {
    ...upstream,
    platform: 'odroidc4',
    traffic: { transport: 'tcp', load_mbps: 500 },
    sweep: {
      ...driver,
      'system.tcp.window_bytes': [8760, 17_520, 35_040, 64_240],
      'system.tcp.clock': ['timer', 'counter'],
      'system.tcp.push': ['on-data', 'on-ack'],
      'system.clients.A.priority': [97, 100],
    },
    search: {
      require: [
        { metric: 'cpu_pct', at_most: 85 },
        { metric: 'throughput_mbps', at_least: 490 },
      ],
      minimise: 'rtt_p99_us',
    },
  },
  'two NICs, most throughput': {
    ...upstream,
    'hardware.cores': 3,
    system: {
      kernel: 'smp',
      nics: { wan: {}, lan: {} },
      forwarders: { filter: { work_cycles: 4000 }, crypto: { work_cycles_per_byte: 8, copies: true } },
      flows: { in: { from: 'wan', via: ['filter', 'crypto'], to: 'lan', load_mbps: 900 } },
    },
    sweep: {
      'system.driver.budget_us': [50, 100, 150, 250],
      'system.driver.period_us': [250, 400, 800],
      'system.forwarders.filter.priority': [96, 98, 102],
      'system.forwarders.crypto.priority': [95, 97, 103],
    },
    search: {
      cores: ['system.nics.lan', 'system.forwarders.filter', 'system.forwarders.crypto'],
      require: [{ metric: 'cpu_pct', at_most: 150 }],
      maximise: 'throughput_mbps',
    },
  },
};

// Each seed leads the search its own way, over the same figures.
const real = new Runner(new LocalExecutor(availableParallelism()), new Cache(defaultCacheFolder()), console.error);
const known = new Map();
const runner = {
  async measure(given) {
    const points = given.map((point) => ({ ...point, seed: 1 }));
    const keys = points.map(pointKey);
    const fresh = [...keys.keys()].filter((i) => !known.has(keys[i]));
    for (const [at, measurement] of (await real.measure(fresh.map((i) => points[i]))).entries())
      known.set(keys[fresh[at]], measurement);
    return keys.map((key) => known.get(key));
  },
};

async function search(content, ...set) {
  const { best } = await findBest(parseSpec(content, { set }), 0, runner);
  const feasible = best.configurations.filter((each) => each.feasible).map(({ objective }) => objective);
  return { size: best.candidates, feasible, figure: (best.objective.maximise ? Math.max : Math.min)(...feasible) };
}

for (const [name, content] of Object.entries(SPACES)) {
  const truth = await search(content);
  const isNear = (figure) => Math.abs(figure / truth.figure - 1) <= NEAR;
  const points = Math.floor(SHARE * truth.size);
  let hits = 0;
  for (let seed = 1; seed <= SEEDS; seed++)
    hits += isNear((await search(content, `seed=${seed}`, `search.max_points=${points}`)).figure);
  const facts = `${truth.size} candidates, ${truth.feasible.length} feasible, ${truth.feasible.filter(isNear).length} near the best`;
  console.log(`${name}: ${facts}. With ${points} points, ${hits} of ${SEEDS} seeds came near.`);
}
await real.close();
