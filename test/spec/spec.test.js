import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { isWithin } from '../../dist/spec/assignments.js';
import { loadSpec } from '../../dist/spec/spec.js';
import { folderWith, input, pointOf, specOf } from '../support.js';

const swept = (spec) => spec.cases.map((each) => [each.variant, ...Object.values(each.swept)].join(' '));
const loads = (spec) => spec.cases.map(({ point }) => point.system.clients[0].loadMbps);

describe('expansion', () => {
  test('a sweep alone is a spec', () => {
    const { cases } = specOf('sweep: {traffic.load_mbps: [50]}');
    expect(cases).toMatchObject([
      {
        variant: 'default',
        repeat: 1,
        point: {
          samples: 200_000,
          precision: { pct: 0.3 },
          system: { clients: [{ name: 'A', loadMbps: 50, copier: { priority: 98 } }] },
        },
      },
    ]);
  });

  test.each([
    ['{from: 0.1, to: 0.7, step: 0.2}', [0.1, 0.3, 0.5, 0.7]],
    ['{from: 300, to: 100, step: -100}', [300, 200, 100]],
    ['{from: 1, to: 1000, factor: 10}', [1, 10, 100, 1000]],
    ['[100,200, 1_000, "2e2"]', [100, 200, 1000]],
  ])('%s gives %j', (axis, expected) => {
    expect(loads(specOf(`sweep:\n  traffic.load_mbps: ${axis}`))).toEqual(expected);
  });

  test('axes move together, a variant has its own or holds one, and combinations are excluded', () => {
    const spec = specOf(`
sweep:
  traffic.load_mbps: [1, 2]
  together: {system.driver.budget_us: [50, 60], system.driver.period_us: [100, 200]}
variants:
  a: {traffic.load_mbps: 9}
  b: {sweep: {traffic.load_mbps: [3], system.kernel: [smp]}}
exclude: [{variant: b, system.driver.budget_us: 60}]`);
    expect(swept(spec)).toEqual(['a 9 50 100 ', 'a 9 60 200 ', 'b 3 50 100 smp']);
    expect(loads(spec)).toEqual([9, 9, 3]);
  });

  test("a variant's own axis replaces the whole group that it was in, and a value held in a group leaves the rest", () => {
    const spec = specOf(`
sweep:
  together: {system.driver.budget_us: [50, 60], system.driver.period_us: [100, 200]}
variants:
  own: {sweep: {system.driver.budget_us: [70]}}
  held: {system.driver.budget_us: 80}`);
    expect(spec.cases.map(({ point }) => [point.system.driver.budgetUs, point.system.driver.periodUs])).toEqual([
      [70, 400],
      [80, 100],
      [80, 200],
    ]);
  });

  test("a case's changes are what its variant and its swept values set, and the clients that it adds", () => {
    const spec = specOf(
      'sweep: {traffic.load_mbps: [5]}\nvariants: {v: {system: {clients: {B: {}}, driver: {priority: 9}}}}',
    );
    expect(spec.changesOf(spec.cases[0])).toMatchObject({
      'traffic.load_mbps': 5,
      'system.driver.priority': 9,
      'system.clients.B': {},
    });
    expect(Object.keys(spec.changesOf(spec.cases[0]))).toHaveLength(3);
  });

  test('a client whose name begins with that of another is not within it', () => {
    expect(['A', 'A.work', 'AB'].filter((path) => isWithin(`system.clients.${path}`, 'system.clients.A'))).toEqual([
      'A',
      'A.work',
    ]);
  });

  test('a swept mapping is labelled by the values in it', () => {
    expect(swept(specOf('sweep: {system.clients: [{A: {work: 1}}, {A: {work: 2}, B: {work: 3}}]}'))).toEqual([
      'default A.work=1',
      'default A.work=2 B.work=3',
    ]);
  });

  test('a key without its unit, in the wrong place, is pointed to the right one', () => {
    expect(() => specOf('load: 100')).toThrow('Did you mean "traffic.load_mbps"?');
  });

  test('the columns do not depend on which variant comes first', () => {
    const [a, b] = [{ sweep: { 'traffic.load_mbps': [1] } }, { sweep: { 'system.kernel': ['smp'] } }];
    expect(specOf({ variants: { a, b } }).columns).toEqual(specOf({ variants: { b, a } }).columns);
  });

  test('* is every client, a name beats it, and null takes a component away', () => {
    const spec = specOf(`
system: {tx_driver: {}, clients: {B: {work: 1}, '*': {work: 5}, A: {}}}
variants: {more: {system.clients.C: {}, system.tx_driver: null}}`);
    expect(spec.cases[0].point.system).toMatchObject({
      txDriver: null,
      clients: [{ name: 'B', work: 1 }, { work: 5 }, { name: 'C', work: 5 }],
    });
  });

  test('a component or client with nothing after its colon is present', () => {
    const { clients } = pointOf('variants:\n  v:\n    system.clients:\n      A:\n      B:\n        tx_copier:').system;
    expect(clients.map(({ name, txCopier }) => [name, txCopier !== null])).toEqual([
      ['A', false],
      ['B', true],
    ]);
  });

  test("a point's seed depends on the base seed and the repeat alone", () => {
    const seeds = (spec) => specOf({ repeats: 3, ...spec }).cases.map(({ point }) => point.seed);
    expect(seeds({ sweep: { 'traffic.load_mbps': [1, 2] } })).toEqual([...seeds({}), ...seeds({})]);
    expect(new Set([...seeds({}), ...seeds({ seed: 2 })]).size).toBe(6);
  });

  test('--set reaches inherited values, variants and swept paths, and takes any text', () => {
    const folder = folderWith({
      'lib/base.yaml': 'system.driver.budget_us: 50\nsweep.traffic.load_mbps: [1, 2]',
      'a.yaml': 'extends: lib/base.yaml\nvariants: {v: {traffic.samples: 5}}',
    });
    const spec = loadSpec(join(folder, 'a.yaml'), {
      set: ['system.driver.budget_us=7e1', 'traffic.samples=2_000', 'traffic.load_mbps=3', 'title=a=b, c # d'],
    });
    expect(spec.title).toBe('a=b, c # d');
    expect(swept(spec)).toEqual(['v 3']);
    expect(spec.cases[0].point).toMatchObject({ samples: 2000, system: { driver: { budgetUs: 70 } } });
    expect(loads(loadSpec(join(folder, 'a.yaml'), { set: ['traffic.load_mbps={from: 5, to: 7, step: 1}'] }))).toEqual([
      5, 6, 7,
    ]);
  });

  test("--set finds the value after a client's name that holds an equals sign", () => {
    const { cases } = loadSpec(input('equals.yaml'), {
      set: ['system.clients.a=1.work=7', 'system.clients.b=2.tx_copier={}'],
    });
    expect(cases[0].point.system.clients).toMatchObject([
      { name: 'a=1', work: 7 },
      { name: 'b=2', txCopier: { core: 0 } },
    ]);
  });

  test('a platform file is found beside its spec, extends another, and yields to costs', () => {
    const folder = folderWith({
      'board.yaml': 'extends: imx8mm\nclock_mhz: 2000\ncosts: {wait_cycles: 1, irq_cycles: 2}',
      'a.yaml': 'platform: board.yaml\ncosts.irq_cycles: 3',
    });
    expect(loadSpec(join(folder, 'a.yaml')).cases[0].point.platform).toMatchObject({
      clockMhz: 2000,
      cores: 4,
      costs: { waitCycles: 1, irqCycles: 3 },
    });
  });
});

describe('files as people save them', () => {
  const text = 'title: Café – “x”\nsystem: {stack: sddf}\ntraffic:\n  samples: 200000\n  load_mbps: 5\n';
  const utf16 = Buffer.from(`\uFEFF${text}`, 'utf16le');
  test.each([
    ['a BOM and CRLF', `\uFEFF${text.replaceAll('\n', '\r\n')}`],
    ['UTF-16', utf16],
    ['UTF-16, big-endian', Buffer.from(utf16).swap16()],
    ['Windows-1252', Buffer.from(text.replace('–', '\x96').replace('“', '\x93').replace('”', '\x94'), 'latin1')],
    ['other spellings', text.replace('sddf', 'sDDF').replace('200000', '"2e5"').replace(': 5', ": '5.0'")],
    [
      'a merge key',
      text.replace(
        'traffic:\n  samples: 200000',
        'x-usual: &usual {samples: 200_000, load_mbps: 1}\ntraffic:\n  <<: *usual',
      ),
    ],
  ])('%s', (_, content) => {
    expect(specOf(content).title).toBe('Café – “x”');
    expect(pointOf(content)).toEqual(pointOf(text));
  });
});

describe('errors', () => {
  test('all come at once, each with its line', () => {
    const message =
      /spec.yaml:1: unknown key "sweap".*"sweep"\?\n.*:3: .*"smpp".*"smp"\?\n.*:4: system.driver: budget_us 500 is above period_us 400.*\n.*:5: traffic.load_mbps: 0 is too small/;
    expect(() =>
      specOf('sweap: {}\nsystem:\n  kernel: smpp\n  driver: {budget_us: 500}\ntraffic.load_mbps: 0'),
    ).toThrow(message);
  });

  test.each(
    [
      ['system.rx_mux.core: 1', /core 1 needs the SMP kernel/],
      ['system: {kernel: smp, rx_mux.core: 4}', /beyond the board's 4 cores/],
      ['system.clients.A.queues.rx_used: 1', /1 is too small. Use at least 2/],
      ['system.clients.Total: {}', /cannot be named "Total"/],
      ['extends: spec.yaml', /makes a loop/],
      ['system.clients.A.limit_mbps: 100', /would be ignored: only the bandwidth policy/],
      ['system: {stack: linux, driver.budget_us: 50}', /would be ignored: Linux has no such setting/],
      ['system.cores: 2', /would be ignored: it is for Linux/],
      ['system: {protocol: upstream, tx_driver: {}}', /today's sDDF has no such component/],
      ['sweep: {traffic.load_mbs: [1]}', /Did you mean "load_mbps"/],
      ['sweep: {load_mbps: [1]}', /Did you mean "traffic.load_mbps"/],
      ['sweep: {system.clients.B.work: [1]}', /there is no client "B"/],
      ['sweep: {traffic.load_mbps: [1,000]}', /"1,000" could be one number or two/],
      ['sweep: {traffic.load_mbps: [500, 1,500]}', /"1,500" could be one number or two/],
      ['traffic: {samples: 200,000}', /"200,000" could be one number or two/],
      ['traffic.samples: 1,000', /A comma is ambiguous/],
      ['sweep: {traffic.load_mbps: {from: 1, to: 9, step: 0}}', /never leads from 1 to 9/],
      ['sweep: {traffic.load_mbps: {from: 1, to: 1e6, step: 0.001}}', /the limit is 100,000 points/],
      ['repeats: 1000\nsweep: {traffic.load_mbps: {from: 1, to: 1000, step: 1}}', /makes 1,000,000 points/],
      ['traffic:\n  samples:', /:2: traffic.samples: has no value/],
      ['traffic.samples: 1e12', /beyond the limit/],
      [
        JSON.stringify({ 'system.clients': Object.fromEntries(Array.from({ length: 65 }, (_, i) => [`c${i}`, {}])) }),
        /65 clients/,
      ],
      [`# ${'x'.repeat(2 ** 20)}`, /limit of 1 MiB/],
      [
        `x-0: &a0 [1]\n${Array.from({ length: 30 }, (_, i) => `x-${i + 1}: &a${i + 1} [*a${i}, *a${i}]`).join('\n')}`,
        /with its aliases expanded/,
      ],
      ['seed: 1\nseed: 2', /:2: "seed" is given twice/],
      ['system:\n\tstack: linux', /:2: .*tab/],
      ['platform: imx8', /Did you mean "imx8mm"/],
      ['format: 2\nnovel: true', /format 2 is newer/],
      ['expect: [{claim: c, metric: cpu_pct}]', /could never fail/],
      ['expect: [{claim: c, metric: cpu_pct, at_most: 1, where: {variant: nope}}]', /there is no variant "nope"/],
    ].map(([content, message]) => [content.slice(0, 60).replaceAll('\n', ' '), content, message]),
  )('%s', (_, content, message) => {
    expect(() => specOf(content)).toThrow(message);
  });

  test('a setting that some variant uses is not ignored', () => {
    expect(specOf('system.driver.budget_us: 50\nvariants: {a: {}, b: {system.stack: linux}}').cases).toHaveLength(2);
  });

  test("the thesis's sizing rules warn only where they can hurt", () => {
    const warnings = (B) => specOf({ system: { 'tx_mux.policy': 'bandwidth', clients: { A: {}, B } } }).warnings;
    expect(warnings({ limit_mbps: 10 })).toEqual([expect.stringContaining('§5.5')]);
    expect(warnings({ 'queues.rx_free': 8 })).toEqual([expect.stringContaining('§5.1.4')]);
    expect(warnings({ limit_mbps: 10, 'queues.rx_used': 32 })).toEqual([]);
    expect(
      specOf({ system: { 'tx_mux.policy': 'priority', 'driver.queues.tx_used': 64, clients: { A: {}, B: {} } } })
        .warnings,
    ).toEqual([expect.stringContaining('§5.1.2')]);
  });
});
