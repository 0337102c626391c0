// Which remedies are tried, and which of them is given.
import { describe, expect, test } from 'vitest';
import { chooseRemedy } from '../../dist/analysis/explain/advice.js';
import { remediesFor } from '../../dist/analysis/explain/remedies.js';
import { whyTooClose } from '../../dist/analysis/trust.js';
import { pointOf } from '../support.js';

const ERROR = { throughput: 2, cpu: 5, rtt: 10 };

describe('the remedy given', () => {
  function measured({ A = 400, B = 400, rtt = 1000, p99 = 2000, loss = 0, cpu = 50, missed = 10, cores = 1 } = {}) {
    const client = (name, throughputMbps) => ({
      name,
      throughputMbps,
      lossPct: loss,
      rtt: { medianUs: name === 'A' ? rtt : 1000, p99Us: p99 },
    });
    const idle = { name: 'C', requestedMbps: 0, throughputMbps: 0, rtt: null };
    return {
      ...{
        clients: [client('A', A), client('B', B), idle],
        total: client('total', A + B),
        cpuPct: cpu,
        cores: Array(cores),
      },
      others: [{ name: 'loop', periods: 1000, missedPeriods: 10 * missed }],
    };
  }
  const choose = (trials, client) =>
    chooseRemedy(
      measured(),
      trials.map((each, set) => ({ set, after: measured(each) })),
      ERROR,
      client,
    );

  test.each([
    [{ A: 407, B: 407 }, null],
    [
      { A: 409, B: 409 },
      /^the total throughput rises from 800 to 818 Mb\/s. The price: CPU goes from 50 to 50%, and no client gets worse$/,
    ],
    [{ A: 420, B: 391 }, /^A's throughput rises from 400 to 420 Mb\/s.*; B's throughput falls from 400 to 391 Mb\/s$/],
    [{ A: 420, B: 393, p99: 2190, missed: 10.4 }, /no client gets worse/],
    [{ A: 500, B: 250 }, null],
    [{ rtt: 910 }, null],
    [
      { rtt: 890, p99: 2210, cpu: 60, cores: 2 },
      /^A's median RTT falls from 1000 to 890 µs. .* 60%, on 2 cores; A's p99 RTT rises from 2000 to 2210/,
    ],
    [{ rtt: 500, loss: 1 }, null],
    [{ rtt: 500, missed: 10.6 }, null],
    [
      { A: 500, rtt: 1200, missed: 20 },
      /A's median RTT rises from 1000 to 1200 µs; loop misses 20% of its periods, not 10%$/,
    ],
    [{ missed: 9.6 }, null],
    [{ missed: 9.4, rtt: 100 }, /^loop misses 9.4% of its periods, not 10%/],
  ])('for %j has the effect %s', (after, effect) => {
    expect(choose([after])?.effect ?? null).toEqual(effect && expect.stringMatching(effect));
  });

  test.each([
    ['more throughput before a shorter RTT', [{ rtt: 100 }, { A: 420 }], 1],
    [
      "the total before one client's share",
      [
        { A: 500, B: 300 },
        { A: 410, B: 410 },
      ],
      1,
    ],
    ['the larger gain, whatever its CPU', [{ A: 500 }, { A: 530, cpu: 90 }], 1],
    ['the cheaper of two gains within 2%', [{ A: 510 }, { A: 500, cpu: 48 }], 1],
    ['the first where the CPU is within a point', [{ A: 500 }, { A: 510, cpu: 49.5 }], 0],
    ['the cheaper of two RTTs within 10%', [{ rtt: 500 }, { rtt: 540, cpu: 40 }, { rtt: 600, cpu: 10 }], 1],
    ['the fewer missed periods', [{ missed: 5, cpu: 10 }, { missed: 0 }], 1],
  ])('is %s', (_, trials, chosen) => {
    expect(choose(trials).set).toBe(chosen);
  });

  test('for one client must help that one, whatever the others lose', () => {
    const trials = [{ B: 900 }, { A: 500, B: 10 }, { missed: 0 }];
    expect([choose(trials, 'A').effect, choose([trials[0], trials[2]], 'A')]).toEqual([
      expect.stringMatching(/^A's throughput rises from 400 to 500/),
      null,
    ]);
  });

  test('is in doubt where the gap is within twice the error of its figure', () => {
    expect([{ A: 430 }, { A: 440 }, { rtt: 850 }, { rtt: 800 }].map((after) => choose([after]).doubt !== null)).toEqual(
      [true, false, true, false],
    );
    expect([
      whyTooClose('cpu_pct', 95, 105, ERROR),
      whyTooClose('cpu_pct', 94, 106, ERROR),
      whyTooClose('loss_pct', 0, 0, ERROR),
    ]).toEqual([expect.stringMatching(/^a gap of 10% .* off by 5%/), null, expect.stringMatching(/^a gap of 0% /)]);
  });
});

describe('the remedies tried', () => {
  const component = (name, cycles, more) => ({ name, cycles, core: 0, wakeups: 0, packets: 100, ...more });
  /** Each tier's changes, as flags less their common beginnings. */
  function tried(bottleneck, spec = {}, finding = {}, counters = {}) {
    const measurement = {
      total: { throughputMbps: 500 },
      cores: [{ core: 0, idlePct: 0 }],
      components: [],
      ...counters,
    };
    const text = (change) =>
      Object.entries(change)
        .map(([path, value]) =>
          `${path.replace(/^system\.(clients\.)?/, '')}=${JSON.stringify(value)}`.replaceAll('"', ''),
        )
        .join(' ');
    return remediesFor([{ bottleneck, client: 'A', ...finding }], pointOf(spec), measurement).map((tier) =>
      tier.map(text),
    );
  }
  const LOWER = ['traffic.load_mbps=485'];
  const MORE_BUDGET = ['driver.budget_us=200', 'driver.budget_us=400'];
  const TWO = { 'system.clients': { A: {}, B: {} } };
  const RINGS = ['hardware.nic.ring_descriptors=1024 driver.queues.rx_free=2048'];
  const TCP = { 'system.protocol': 'upstream', 'traffic.transport': 'tcp' };

  test('on a full wire are a fairer policy for several clients, and 97% of what was delivered', () => {
    expect([tried('wire'), tried('wire', { ...TWO, 'system.tx_mux.policy': 'round-robin' })[0]]).toEqual([
      [[], LOWER],
      [],
    ]);
    expect(tried('wire', { ...TWO, 'system.tx_mux.policy': 'priority' })).toEqual([
      ['tx_mux.policy=round-robin'],
      ['traffic.load_mbps=242'],
    ]);
    expect(tried('wire', { ...TWO, 'system.tx_mux.policy': 'bandwidth' })[0]).toEqual(['tx_mux.order=round-robin']);
  });

  test("at the switch are room for every generator's burst, and bursts a quarter as long", () => {
    const traffic = { arrivals: 'bursts', burst_packets: 1001, generators: 8, packet_bytes: 1024 };
    expect(tried('switch', { traffic })).toEqual([
      ['hardware.testbed.switch_buffer_kib=8008', 'traffic.burst_packets=251'],
      LOWER,
    ]);
    expect(tried('switch', { 'hardware.testbed.switch_buffer_kib': 100 })[0]).toEqual([
      'hardware.testbed.switch_buffer_kib=400',
    ]);
  });

  test('for a throttled driver are more budget, up to its period, and what is cheaper', () => {
    expect([tried('driver-budget'), tried('none'), tried('none', { 'system.driver.budget_us': 400 })]).toEqual([
      [MORE_BUDGET, LOWER],
      [MORE_BUDGET],
      [[]],
    ]);
    expect(
      tried('driver-budget', { 'system.driver.budget_us': 50, 'system.tx_driver': {}, 'hardware.nic.irq': 'stuck' })[0],
    ).toEqual([...['driver.budget_us=100', ...MORE_BUDGET], ...['tx_driver=null', 'hardware.nic.irq=normal']]);
  });

  test('for a short queue are one twice as long, or of a useful size, and then larger rings', () => {
    const queues = (own) => ({ 'system.clients.A.queues': own });
    expect([4, 256].map((size) => tried('tx-buffers', queues({ tx_free: size, tx_used: 256 })))).toEqual([
      [['A.queues.tx_used=256 A.queues.tx_free=128'], RINGS],
      [['A.queues.tx_used=512 A.queues.tx_free=512'], RINGS],
    ]);
    expect(tried('rx-queue', queues({ rx_used: 8 }))[0]).toEqual(['A.queues.rx_used=64', 'driver.queues.rx_used=512']);
    expect(tried('rx-buffers', { 'system.clients': { A: { 'queues.client_rx': 8 }, B: {} } }, { hog: 'B' })[0]).toEqual(
      ['B.queues.rx_used=32', 'driver.queues.rx_free=1024', 'A.queues.client_rx=512'],
    );
  });

  test('for a limited client are 5% above its load, or half as much again', () => {
    const limited = (load_mbps) => ({
      system: { 'tx_mux.policy': 'bandwidth', 'clients.A': { limit_mbps: 101, load_mbps } },
    });
    expect([301, 110].map((load) => tried('bandwidth-limit', limited(load)))).toEqual([
      [[], ['A.limit_mbps=317']],
      [[], ['A.limit_mbps=160']],
    ]);
  });

  test('for a full core are larger batches, another core for one of the three dearest, and at last less isolation', () => {
    const components = [component('rx_mux', 1), component('A', 9), component('tx_mux', 2), component('driver', 5)];
    const spec = {
      'system.clients': { A: { priority: 90, tx_copier: {} }, B: { priority: 95 }, C: { priority: 96, app: 'idle' } },
    };
    expect(tried('cpu', spec, {}, { components })).toEqual([
      ['driver.budget_us=50', ...['A', 'driver', 'tx_mux'].map((name) => `kernel=smp ${name}.core=1`), 'A.priority=95'],
      ['A.tx_copier=null', 'A.copier=none'],
      ['traffic.load_mbps=242'],
    ]);
    const cores = [90, 1, 95, 50].map((idlePct, core) => ({ core, idlePct }));
    const smp = { system: { kernel: 'smp', 'clients.A': { core: 1, budget_us: 300, period_us: 1000 } } };
    expect(
      tried(
        'cpu',
        smp,
        { throttled: 'A' },
        { cores, components: [component('A', 1, { core: 1 }), component('driver', 5)] },
      )[0],
    ).toEqual(['A.budget_us=600', 'A.budget_us=1000', 'A.core=2']);
  });

  test('for a stall are a guard against a faulty client or a storm, or else a lower load', () => {
    const stormed = (wakeups) => ({
      cores: [],
      components: [component('B.copier', 1, { wakeups }), component('B', 1, { wakeups })],
    });
    const faulty = { 'system.clients': { A: {}, B: { fault: 'tx-used-head' } } };
    expect(tried('stalled', faulty, {}, stormed(2001))).toEqual([
      ['B.copier.budget_us=100 B.copier.period_us=1000', 'B.tx_copier={}', ...MORE_BUDGET],
      ['B.fault=none'],
    ]);
    expect(tried('stalled', { ...TWO, 'traffic.load_mbps': 600 }, {}, stormed(2000))).toEqual([
      [...MORE_BUDGET, 'traffic.load_mbps=300', 'traffic.load_mbps=150'],
      [],
    ]);
  });

  test('for a neighbour are a priority below or above the network, its whole period, and a free core', () => {
    const loop = { work_us: 10, every_us: 1000, priority: 100, budget_us: 50, period_us: 500 };
    expect(tried('neighbour', { 'system.others.loop': loop })).toEqual([
      [
        'others.loop.priority=96',
        'others.loop.priority=102',
        'others.loop.budget_us=500',
        'kernel=smp others.loop.core=1',
        ...RINGS,
      ],
      LOWER,
    ]);
  });

  test("under TCP are each of its settings that could be better, and then lwIP's four connections", () => {
    expect(
      tried('tcp-window', { ...TCP, 'traffic.generators': 1, 'system.tcp': { window_bytes: 5840, ring_bytes: 5840 } }),
    ).toEqual([
      [
        ...[
          'tcp=tuned',
          'tcp.window_reopens=on-copy',
          'tcp.push=on-ack',
          'tcp.clock=counter',
          'tcp.window_bytes=64240',
        ],
        ...['tcp.send_buffer_bytes=128480 tcp.ring_bytes=131400', ...MORE_BUDGET],
      ],
      ['A.generators=4'],
      LOWER,
    ]);
    expect(tried('tcp-window', { ...TCP, 'system.tcp': 'tuned' }).slice(0, 2)).toEqual([
      ['tcp=tuned', 'tcp.timer=periodic', ...MORE_BUDGET],
      [],
    ]);
  });

  test('under Linux are a core for the interrupts, a fast clock, no real-time limit and a larger socket', () => {
    const linux = (more) => ({ system: { stack: 'linux', ...more }, 'hardware.linux.socket_packets': 100 });
    expect([tried('cpu', linux()), tried('none', linux())]).toEqual([
      [['cores=2', 'linux.governor=performance', 'linux.echo=normal', 'hardware.linux.socket_packets=400'], LOWER],
      [],
    ]);
    expect(tried('cpu', linux({ cores: 2, linux: { governor: 'performance', echo: 'normal' } }))[0]).toHaveLength(1);
  });
});
