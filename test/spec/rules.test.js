// What a spec may say, just on either side of each rule.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { findSpecs } from '../../dist/spec/find.js';
import { formatPlatform, loadPlatform } from '../../dist/spec/platform.js';
import { loadPlugins } from '../../dist/spec/plugin.js';
import { loadSpec } from '../../dist/spec/spec.js';
import { cellOf } from '../../dist/spec/sweep.js';
import { folderWith, pointOf, specOf } from '../support.js';

/** The errors, or else the warnings that are not of extrapolation. */
function outcomeOf(content, ...set) {
  try {
    return specOf(content, ...set)
      .warnings.filter((each) => !each.includes('extrapolation'))
      .map((each) => `warning: ${each}`)
      .join('\n');
  } catch (error) {
    return `error: ${error.message}`;
  }
}
const FINE = /^$/;
const error = (text) => new RegExp(`^error: .*${text}`, 's');
const warning = (text) => new RegExp(`^warning: .*${text}[^\\n]*$`);
const TODAY = 'system.protocol: upstream\n';
const LINUX = 'system.stack: linux\n';
const TWO = 'system.clients.A: {}\nsystem.clients.B';

test.each([
  ['traffic.load_mbps: 20000', FINE],
  ['{traffic.load_mbps: 200, system.clients: {A: {load_mbps: 50}, B: {}}}', FINE],
  [
    '{sweep.traffic.load_mbps: [200], system.clients.A.load_mbps: 50}',
    warning('200 would be ignored: system.clients.A.load_mbps takes its place'),
  ],
  [
    '{sweep.traffic.load_mbps: {from: 100, to: 700, step: 100}, system.clients.A.load_mbps: 50}',
    /^warning: [^\n]*: 100, 200, 300, 400, 500 and 2 more would be ignored[^\n]*$/,
  ],
  // Ten packets take 1.18 ms.
  ['traffic: {load_mbps: 100, duration_ms: 1.2}', FINE],
  ['traffic: {load_mbps: 100, duration_ms: 1.1}', warning('A is sent fewer than 10 packets')],
  ['{traffic: {load_mbps: 1, duration_ms: 2}, events.up: {at_ms: 0, set.traffic.load_mbps: 100}}', FINE],
  ['traffic.load_mbps: 20001', error('over 20 times the link')],
  ['traffic.packet_bytes: 1473', error('1473 is beyond the limit. Use at most 1472, which fills a frame')],
  ['traffic: {packet_bytes: 1048576, transport: tcp}', FINE],
  ['traffic.packet_mix: {1: 1, 1473: 1}', error('packet_mix: 1473 is beyond')],
  ['traffic.packet_mix: {1: 1, 1473: 0}', FINE],
  ...['{0: 1}', '{1.5: 1}', '{9: 0}'].map((mix) => [
    `traffic.packet_mix: ${mix}`,
    error('give whole numbers of bytes'),
  ]),
  ['system.clients.A: {app: tx-mostly, transport: tcp}', error('speaks only UDP')],
  ['system.clients: {A: {count: 2}, A2: {}}', error('two clients are named "A2"')],
  ['system.clients: {A: {count: 64}, B: {}}', error('the counts make 65 clients')],
  ['system.clients.A.app: idle', error('no client has any traffic')],
  ['system.clients.A: {copier: none, fault: rx-used-tail}', error('modelled against a copier')],
  ['system.clients.A: {copier: none, fault: tx-used-head}', FINE],
  ['system.driver.budget_us: 400', FINE],
  ['system: {kernel: smp, rx_mux.core: 3}', FINE],
  ['system.tx_mux: {policy: bandwidth, order: bandwidth}', error('tx_mux.order: "bandwidth" is not known')],
  [`${LINUX}system.cores: 5`, error('Use at most 4')],
  [`${LINUX}system.clients.A.core: 1`, error('Linux has no core 1')],
  [`${LINUX}system.clients.A.app: tx-mostly`, error('not modelled on Linux')],
  [`${LINUX}${TWO}.app: idle`, FINE],
  ['system.others.x: {work_us: 10, every_us: 10}', FINE],
  ['system.others.x: {work_us: 11, every_us: 10}', error('could never keep up')],
  ['system.others.x.work_us: 5', error('needs both')],
  ['system.others.x.every_us: 50', error('needs both')],
  ...['driver', 'switch_to_idle'].map((name) => [
    `system.others.${name}: {work_us: 1, every_us: 10}`,
    error('is taken'),
  ]),
  ['system.clients.A.priority: 255', error('Use at most 254')],
  ['system.clients.A.work: 1.5', error('not a whole number')],
  ['system.clients.A.fault: 14', error('Use at most 13')],
  ['system.driver.budget_us: 100us', error('Write the number alone')],
  ['system.driver.budget_us: [1, 2]', error('put it under "sweep"')],
  ['system.driver: 5', error('is not a mapping.*keys include core, priority')],
  ['system.kernel.x: 1', error('system.kernel is a single value')],

  ['traffic.burst_packets: 4', warning('only bursts have a length')],
  ['traffic: {packet_mix: imix, packet_bytes: 64}', warning('packet_mix gives the sizes')],
  ['traffic: {samples: 9, precision_pct: 1}', warning('traffic.samples is given')],
  ['system.tcp: tuned', warning('no client speaks TCP')],
  ['costs.ipi_send_cycles: 9', warning('has this cost')],
  ['costs.tcp_input_cycles: 9', warning('has this cost')],
  ['costs.checksum_kib_cycles: 9', warning('has this cost')],
  [`${LINUX}costs.signal_cycles: 9`, warning('has this cost')],
  [`${LINUX}costs: {linux_resume_cycles: 9, copy_kib_cycles: 9}\nhardware.testbed.delay_us: 9`, FINE],
  [`${LINUX}hardware.linux.idle_exit_us: 9`, warning('that it matters to')],
  [
    `${LINUX}system.linux: stock\nhardware.linux.idle_exit_us: 9\ncosts.linux_resume_cycles: 9`,
    warning('linux_resume_cycles: 9 would be ignored'),
  ],
  ['hardware.linux.socket_packets: 9', warning('that it matters to')],
  ['system.linux: stock', error('Set system.stack: linux')],
  [`${TWO}: {app: idle, reply_bytes: 9}`, error('only a client that has a load and answers')],
  [`${TWO}: {app: tx-mostly, load_mbps: 9}`, error('send as fast as they can')],
  ['system.clients.A: {copier: none, queues.client_rx: 8}', error('has no copier')],
  ['system.clients.A.weight: 2', error("only a plug-in's policy uses it")],
  [`${TODAY}system.clients.A.address: change`, error('no such component')],
  ['system: {stak: linux, cores: 2}', /^error: [^\n]*unknown key "stak"[^\n]*$/],

  ['system.driver.budget_us: 19', warning('seL4 would refuse 19')],
  ['system.driver.budget_us: 21', FINE],
  ['system.clients.A.count: 29', FINE],
  ['system.clients.A.priority: 100', FINE],
  ['system.timer.priority: 97', warning("below the timer's \\(97\\)")],
  ['traffic: {transport: tcp, generators: 5}', warning('takes 4 connections, not 5')],
  ['traffic.generators: 5', FINE],
  ['system.clients.A.queues.client_rx: 100', FINE],
  [`${TODAY}system.driver.queues.rx_used: 256`, warning('rx_used and rx_free have one size, not 256 and 512')],
  [`${TODAY}system.driver.queues.tx_used: 100`, warning('a power of two')],
  [`${TODAY}system.clients.A.queues.rx_used: 256`, warning('always hold the whole shared pool of 512')],
  [`${TODAY}system.clients.A.queues.rx_free: 1024`, warning('always hold the whole shared pool of 512')],
  [`${TODAY}system.clients.A: {copier: none, queues.rx_used: 256}`, FINE],

  [`${TWO}: {}\nsystem.tx_mux.policy: priority\nsystem.driver.queues.tx_used: 1022`, FINE],
  [
    `${TWO}: {}\nsystem.tx_mux.policy: bandwidth\nsystem.driver.queues.tx_used: 1021`,
    warning('cannot hold all 1022 Tx buffers'),
  ],
  [`${TWO}: {}\nsystem.driver.queues.tx_used: 8`, FINE],
  ['system.tx_mux.policy: priority\nsystem.driver.queues.tx_used: 8', FINE],
  ['system.clients.A.queues: {rx_used: 8, rx_free: 8}', FINE],
  [`${TWO}.queues.tx_used: 127`, warning('B can fall behind')],
  [`${TWO}.queues.tx_used: 128`, FINE],
  [`${TWO}.fault: 7`, warning('B can fall behind')],
  [`${TWO}: {priority: 90, work: 1}`, warning('B can fall behind')],
  [`${TWO}: {priority: 90}`, FINE],
  [`${TWO}: {work: 1}`, FINE],
  [`${TWO}: {priority: 90, work: 1, core: 1}\nsystem.kernel: smp`, FINE],
  [`${TODAY}${TWO}.fault: 7`, FINE],
  ['system.clients: {A: {fault: 7}, B: {app: idle}}', FINE],

  ['variants: {v: {system.clients.B.work: 1}}', warning('adds a client "B" to A')],
  ['variants: {v: {system.clients.a.work: 1}}', error('adds a client "a" to A. Did you mean "A"')],
  ['variants: {v: {system.clients.B: {work: 1}}}', FINE],
  ['variants: {v: {system.clients.A: null}}', error('there are 0 clients')],
  ['sweep: {seed: [1, 2]}', error('seed cannot be swept')],
  ['sweep: {repeats: [1, 2]}', error('repeats cannot be swept')],
  ['sweep: [1]', error('sweep: a list is not a mapping')],
  ['sweep: {traffic.load_mbps: []}', error('the list is empty')],
  ['sweep: {traffic.load_mbps: {from: 1, to: 2}}', error('one of "step" and "factor"')],
  ['sweep: {traffic.load_mbps: {from: 1, step: 2}}', error('"to" is missing')],
  ['sweep: {traffic.load_mbps: {from: 2, to: 1, factor: 2}}', error('factor 2 never leads')],
  ['sweep: {traffic.load_mbps: [1], traffic: {load_mbps: [2]}}', error('swept twice')],
  [
    'sweep: {together: {traffic.load_mbps: [1, 2], traffic.packet_bytes: [64]}}',
    error('has 2; traffic.packet_bytes has 1'),
  ],
  ['exclude: [{variant: default}]', error('leaves no point')],
  ['exclude: [{load: 1}]', error('there is no column "load"')],
  ['charts: [{type: rtt, x: traffic.load_mbps}]', error('no swept path')],
  ['charts: [{type: rtt, where: {client: [A, B]}}]', error('no client "B"')],
  ['charts: [{type: cores, where: {core: 0, client: total}}]', FINE],
  [
    'expect:\n- {claim: c, metric: cpu_pct, at_most: 1}\n- {claim: c, metric: drops, at_most: 1}',
    error(':3: there is no metric "drops"'),
  ],
  ['expect: [{claim: c, table: queues, metric: drops, at_most: 1, where: {queue: q}}]', FINE],
  ['expect: [{claim: c, metric: cpu_pct, about: 1}]', error('go together')],
  ['expect: [{claim: c, metric: cpu_pct, at_most: 1, relative_to: {variant: v}}]', error('no variant "v"')],
  ['measured:\n  default: f\n  other: g', error(':3: there is no variant "other"')],
  ['search.minimise: {metric: cpu_pct, client: B}', error('no client "B"')],
  ['search.require: [{metric: cpu_pct, at_most: 1}, {metric: cpu_pct}]', error('has no bound')],
  ['search: {minimise: cpu_pct, maximise: loss_pct}', error('one objective')],
  ['sweep.system.kernel: [smp]\nlabels: {smp: S, A: a, default: d, system.kernel: k, traffic.load_mbps: l}', FINE],
  ['labels: {traffic.load: l}', warning('no variant, client or setting')],

  ['', error('the file is empty')],
  ['- 1', error('it holds a list')],
  ['seed: 1\n---\nseed: 2', error(':2: a second YAML document')],
  ['seed: 1\nsystem: {a', error(':2: not valid YAML at "system: \\{a"')],
  ['seed: *x', error('refers to no anchor')],
  ['traffic: {<<: 5}', error('merges mappings')],
  ['extends: nowhere.yaml', error('does not exist')],
  ['microkit: {core_config: c.json}', error('"file" is missing')],
  ['```yaml\ntraffic:\n\u00a0\u00a0samples: 200 000\n```', FINE],
  ['sweep.traffic.load_mbps: [100,200,300]', FINE],
  ['sweep.traffic.load_mbps: [50,100]', warning('"50,100" is read as two values')],
  ['sweep.traffic.load_mbps: [100,200, 300]', warning('"100,200" is read as two values')],
  ['sweep.traffic.load_mbps: [1,500]', error('could be one number or two')],
  ['sweep.traffic.load_mbps: [1,500,900]', FINE],
  ['sweep.traffic.load_mbps: [100,050,900]', error('could be one number or two')],
])('%j gives %s', (content, outcome) => {
  expect(outcomeOf(content)).toMatch(outcome);
});

test('what --set or another file has overtaken is only a warning', () => {
  const spec = 'variants: {v: {}, w: {}}\ncharts: [{type: rtt, where: {variant: w}}]';
  expect(outcomeOf(spec, 'variants.w=null')).toMatch(warning('no variant "w"'));
  const folder = folderWith({ 'a.yaml': spec, 'b.yaml': 'extends: a.yaml\nvariants: {w: null}' });
  expect(loadSpec(join(folder, 'b.yaml')).warnings).toEqual([
    expect.stringMatching(/a.yaml:2: there is no variant "w"/),
  ]);
});

describe('--set', () => {
  const loads = (...args) =>
    specOf(...args)
      .cases.map(({ variant, point }) => `${variant}${point.system.clients[0].loadMbps}`)
      .join(' ');
  const VARIANTS = 'variants: {a: {traffic.load_mbps: 1}, b: {sweep: {traffic.load_mbps: [2, 3]}}}';

  test("replaces a variant's own value or sweep, and can take a sweep away", () => {
    expect(loads(VARIANTS, 'traffic.load_mbps=7')).toBe('a7 b7');
    expect(loads(VARIANTS, 'traffic.load_mbps=[8, 9]')).toBe('a8 a9 b8 b9');
    expect(loads(VARIANTS, 'variants.a.traffic.load_mbps=5')).toBe('a5 b2 b3');
    expect(
      ['sweep=null', 'sweep.traffic.load_mbps=null'].map((flag) => loads('sweep.traffic.load_mbps: [1, 2]', flag)),
    ).toEqual(['default100', 'default100']);
  });

  test("takes a Tx copier's checks as one value, a title as text, and a list of platforms as a sweep", () => {
    expect(pointOf({}, 'system.clients.A.tx_copier.checks=[]').system.clients[0].txCopier.checks).toEqual([]);
    expect(['title=[draft] x', 'title="x"'].map((flag) => specOf({}, flag).title)).toEqual(['[draft] x', 'x']);
    expect(specOf({}, 'platform=[imx8mm, MaaXBoard]').cases.map(({ point }) => point.platform.clockMhz)).toEqual([
      1200, 1000,
    ]);
  });

  test('samples take the place of a precision without a warning', () => {
    expect(outcomeOf('traffic.precision_pct: 1', 'traffic.samples=9')).toBe('');
  });

  test.each(['seed', '=1', 'seed=', 'extends=a.yaml'])('refuses %s', (flag) => {
    expect(outcomeOf({}, flag)).toMatch(
      error(flag.startsWith('extends') ? 'only be set in a file' : 'write PATH=VALUE'),
    );
  });
});

test('a swept mapping or list is shown in one cell', () => {
  const cells = (sweep) => specOf({ sweep }).cases.map(({ swept }) => Object.values(swept)[0]);
  expect(cells({ 'system.tx_driver': [null, {}, { priority: 9, budget_us: 50 }] })).toEqual([
    'none',
    'present',
    'priority=9 budget_us=50',
  ]);
  expect(cells({ 'traffic.packet_mix': ['imix', { 64: 1, 128: 2 }] })).toEqual(['imix', '64:1 128:2']);
});

test("copiers follow their client's priority up to the highest, a client's size beats a mix, and a fault has its number", () => {
  const clients = {
    A: { priority: 120, tx_copier: {}, packet_bytes: 64 },
    B: { priority: 254, tx_copier: {}, fault: 1 },
  };
  const [A, B] = pointOf({ system: { clients }, 'traffic.packet_mix': { 300: 1, 100: 3 } }).system.clients;
  expect([A, B].map(({ copier, txCopier, packetBytes }) => [copier.priority, txCopier.priority, packetBytes])).toEqual([
    [121, 122, 64],
    [254, 254, 150],
  ]);
  expect(B.packetMix).toEqual([
    [100, 0.75],
    [300, 0.25],
  ]);
  expect(B.fault).toBe('rx-used-tail');
});

describe('a platform file', () => {
  const load = (files) => loadPlatform(join(folderWith(files), 'p.yaml'), { file: 'test' });

  test('reads back as it was written', () => {
    const original = loadPlatform('odroidc4', { file: 'test' });
    expect(load({ 'p.yaml': formatPlatform(original) })).toEqual(original);
  });

  test('has what it extends, whole cycles, and the usual error unless it records its own', () => {
    const { platform, origins, errorPct, unfittedErrorPct, fittedOn } = load({
      'p.yaml': {
        extends: 'q.yaml',
        costs: { wait_cycles: 10.6 },
        testbed: { delay_us: 10.6 },
        unfitted_error_pct: { cpu: 7 },
      },
      'q.yaml': { extends: 'imx8mm', nic: { irq: 'stuck', checksums: 'software' }, cores: 2 },
    });
    expect(platform).toMatchObject({
      cores: 2,
      nic: { irq: 'stuck', checksums: 'software' },
      costs: { waitCycles: 11 },
      testbed: { delayUs: 10.6 },
    });
    expect(origins.get('costs.wait_cycles').text).toBe('given');
    expect(fittedOn.protocol).toEqual(['thesis']);
    expect(errorPct).toEqual({ throughput: 1.5, cpu: 5, rtt: 12 });
    expect(unfittedErrorPct).toEqual({ throughput: 1.5, cpu: 7, rtt: 12 });
  });

  test.each([
    [{ 'p.yaml': 'cores: 2' }, /nic.link_mbps is missing. Add it, or add "extends: imx8mm"/],
    [{ 'p.yaml': 'cores: 2\nextends: p.yaml' }, /p.yaml:2: extends: "p.yaml" makes a loop/],
    [{ 'p.yaml': 'format: 2' }, /format 2 is newer/],
  ])('%j is refused', (files, message) => {
    expect(() => load(files)).toThrow(message);
  });
});

test('a folder stands for its specs, in order, less those that are only there to be extended', () => {
  const folder = folderWith({ 'b.yml': '', 'a.yaml': '', '_base.yaml': '', 'notes.txt': '', 'empty/x': '' });
  const find = (...args) => findSpecs(args, () => undefined);
  expect(find(folder, join(folder, 'a.yaml'))).toEqual([join(folder, 'a.yaml'), join(folder, 'b.yml')]);
  for (const [arg, message] of [
    [join(folder, 'empty'), 'holds no .yaml specs'],
    ['a.system', 'A Microkit build writes it'],
    ['multicor', 'Did you mean "multicore"'],
    ['multicore.yaml', 'no such file'],
  ])
    expect(() => find(arg)).toThrow(message);
});

describe('a plug-in', () => {
  const load = (...texts) => {
    const folder = folderWith(Object.fromEntries(texts.map((text, i) => [`${i}.mjs`, text])));
    return loadPlugins(texts.map((_, i) => join(folder, `${i}.mjs`)));
  };
  const MINE = 'export const policies = { mine() {} };';

  test('is self-contained unless its code reaches out', async () => {
    const all = await Promise.all(
      [`// import nothing\n${MINE}`, `import 'node:os';\n${MINE}`].map((text) => load(text)),
    );
    expect(all.flat()).toMatchObject([{ selfContained: true }, { selfContained: false }]);
  });

  test.each([
    [['export const policies = {};'], /must export "policies"/],
    [['export const policies = { a() {}, b: 1 };'], /must export "policies"/],
    [['export const policies = { bandwidth() {} };'], /a built-in policy's name/],
    [['\nthrow new Error("no");'], /0.mjs:2: the plug-in does not load: no. Mend it/],
    [[MINE, MINE], /a policy of the same name/],
  ])('%j is refused', async (texts, message) => {
    await expect(load(...texts)).rejects.toThrow(message);
  });
});

test('YAML may not nest without end', () => {
  expect(outcomeOf(`title: ${'['.repeat(50)}${']'.repeat(50)}`)).toMatch(error('or 40 levels'));
});

test('too many clients are blamed on the last that was added', () => {
  const lines = Array.from({ length: 65 }, (_, i) => `system.clients.c${i}: {}`);
  expect(outcomeOf(lines.join('\n'))).toMatch(error(':65: system.clients: there are 65 clients'));
});

test('swept lists keep their items apart in a cell', () => {
  expect([[1, 23], [12, 3], []].map(cellOf)).toEqual(['1+23', '12+3', 'none']);
});
