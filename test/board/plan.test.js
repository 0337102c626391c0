import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readLab } from '../../dist/board/lab/lab.js';
import { MAX_DAEMON_SAMPLES } from '../../dist/board/load/ipbench.js';
import { planFor } from '../../dist/board/plan.js';
import { loadSpec } from '../../dist/spec/spec.js';
import { cli, folderWith, input, read, ROOT, specOf } from '../support.js';
import { standInLab } from './support.js';

const labOf = (content) => readLab(join(folderWith({ 'lab.yaml': content }), 'lab.yaml'));
const BARE = { address: '127.0.0.1', generators: 'builtin' };
const microkit = input('echo.system');

test('a system is booted once, whatever traffic it gets', () => {
  const spec = specOf({
    system: { protocol: 'upstream', tcp: 'tuned' },
    repeats: 2,
    variants: { udp: {}, tcp: { 'traffic.transport': 'tcp' } },
    sweep: { 'traffic.load_mbps': [100, 200], 'system.driver.budget_us': [100, 200] },
  });
  expect(
    planFor(spec, labOf({ ...BARE, build: 'make' })).boots.map(({ settings, cases }) => [settings, cases.length]),
  ).toEqual([
    [{ 'system.driver.budget_us': '100' }, 8],
    [{ 'system.driver.budget_us': '200' }, 8],
  ]);
});

test("a build is told of Linux's set-up only where the spec gives it, so points stored without one still resume", () => {
  const configOf = (more) =>
    planFor(specOf({ system: { stack: 'linux', ...more } }), labOf({ ...BARE, build: 'make' })).boots[0].files
      .SDDF_BENCH_CONFIG.content;
  const released = { format: 1, stack: 'linux', cores: 1, clients: { A: { work: 0, work_cycles: 0, core: 0 } } };
  expect(configOf({})).toBe(`${JSON.stringify(released, null, 2)}\n`);
  expect(JSON.parse(configOf({ linux: 'stock' })).linux).toEqual({
    governor: 'schedutil',
    echo: 'normal',
    meter: 'none',
  });
  expect(JSON.parse(configOf({ linux: { governor: 'performance' } })).linux.governor).toBe('performance');
});

test("a build gets the Microkit file with the point's scheduling, and nothing else changed", () => {
  const spec = specOf({
    microkit,
    system: {
      kernel: 'smp',
      'driver.budget_us': 50,
      'clients.web': { priority: 90, core: 1 },
      'rx_mux.budget_us': 700,
    },
  });
  const { files } = planFor(spec, labOf({ ...BARE, build: 'make' })).boots[0];
  expect(files.SDDF_BENCH_SYSTEM.content).toBe(
    read(microkit)
      .replace('budget="100"', 'budget="50"')
      .replace(`name="web" priority='97'`, `name="web" priority='90' cpu="1"`)
      .replace('name="rx" priority="99"', '$& budget="700"'),
  );
  expect(JSON.parse(files.SDDF_BENCH_CORES.content)).toMatchObject({ web: 1, eth: 0, watcher: 0 });
});

test.each([
  [{ 'sweep.system.driver.priority': [100, 101] }, {}, /spec.yaml:1: system.driver.priority varies.*has no "build"/],
  [{ 'sweep.system.clients.*.work': [0, 1] }, {}, /system.clients.A.work varies/],
  [{ variants: { a: {}, b: { 'system.stack': 'linux' } } }, {}, /system.stack varies/],
  [{ 'sweep.hardware.clock_mhz': [800, 1200] }, { build: 'make' }, /hardware.clock_mhz varies.*simulated board/],
  [
    { microkit, 'sweep.system.driver.queues.rx_free': [256, 512] },
    { build: 'link "$SDDF_BENCH_SYSTEM"' },
    /rx_free varies/,
  ],
  [
    { microkit, 'sweep.system.driver.budget_us': [50, 100] },
    { build: 'make C="$SDDF_BENCH_CORES"' },
    /budget_us varies.*reads only SDDF_BENCH_CORES/,
  ],
  [
    { microkit, 'sweep.system.driver.budget_us': [50, 100] },
    { build: './make', build_reads: ['cores'] },
    /budget_us varies/,
  ],
  [
    { microkit, 'system.driver.budget_us': 50 },
    { build: './make', build_reads: ['cores'] },
    /budget_us is not as in the Microkit file/,
  ],
  [{}, { build: 'link "$SDDF_BENCH_SYSTEM"' }, /build: it uses SDDF_BENCH_SYSTEM, but .* has no "microkit"/],
  [{}, { acquire: 'lock ${SDDF_BENCH_CONFIG}' }, /only "build" and "boot" get it/],
  [{}, { boot: 'boot $SDDF_BENCH_IMAGE' }, /SDDF_BENCH_IMAGE, but nothing sets it/],
  [{ 'traffic.samples': 5e7 }, { generators: '127.0.0.1' }, /a daemon can return/],
  [{ 'traffic.arrivals': 'poisson' }, { generators: '127.0.0.1' }, /traffic.arrivals: ipbench cannot send poisson/],
  [{ 'system.clients.A.app': 'tx-mostly' }, {}, /system.clients.A.app: a board run measures echoes/],
  [{ 'system.clients': { A: {}, B: {} } }, {}, /address: 2 clients have a load/],
  [{ 'system.clients': { A: {}, B: {} } }, { boot: 'b', generators: '127.0.0.1' }, /each needs a daemon of its own/],
  [{ 'system.protocol': 'upstream', traffic: { transport: 'tcp', generators: 5 } }, {}, /takes 4 connections, not 5/],
])('%j is refused with the lab %j', (spec, lab, message) => {
  expect(() => planFor(specOf(spec), labOf({ ...BARE, ...lab }))).toThrow(message);
});

test.each([
  ['generators: builtin', /lab.yaml: address: it is missing/],
  ['address: 127.0.0.1', /generators: there are none/],
  ['address: 127.0.0.1:1235\ngenerators: builtin', /lab.yaml:1: address: "127.0.0.1:1235" is not a host name/],
  ['address: a||port::1\ngenerators: builtin', /is not a host name/],
  ['address: a\ngenerators: [b, "b:8036"]', /lab.yaml:2: generators: b:8036 is listed twice/],
  ['address: a\ngenerators: builtin\nwarmup: 1', /lab.yaml:3: unknown key "warmup". Did you mean "warmup_s"/],
  ['format: 2', /Upgrade/],
  [
    `address: a\ngenerators: [${Array.from({ length: 300 }, (_, i) => `h${i}`).join(', ')}]`,
    /300 daemons are beyond the limit/,
  ],
])('the lab file %j is refused', (text, message) => {
  expect(() => labOf(text)).toThrow(message);
});

test.each(['boot', 'address', 'generators'])('a spec cannot name a lab\'s "%s"', (key) => {
  expect(() => specOf({ [key]: 'x' })).toThrow(/unknown key/);
});

test.each(readdirSync(join(ROOT, 'examples/labs')).filter((name) => name.endsWith('.yaml')))(
  'examples/labs/%s is sound',
  (name) => {
    const lab = readLab(join(ROOT, 'examples/labs', name));
    const set = lab.commands.build === undefined ? [] : [`microkit=${microkit}`];
    const { boots } = planFor(loadSpec(join(ROOT, 'examples/board.yaml'), { set }), lab);
    expect(boots.map(({ cases }) => cases.length)).toEqual([4]);
  },
);

test('check --lab prints the plan, and neither it nor a refused run locks anything', async () => {
  const lab = await standInLab({ spec: { 'traffic.samples': 200_000 }, lab: { warmup_s: 10, cooldown_s: 10 } });
  // 236 s and 118 s of samples, 40 s around them, and 30 s to boot.
  expect((await cli(lab.folder, 'check', 's.yaml', '--lab', 'lab.yaml')).stdout).toContain(
    '1 boot and 2 points: about 7 min',
  );
  expect((await lab.run('--set', 'system.driver.priority=[100, 101]')).code).toBe(2);
  expect(lab.steps()).toEqual([]);
});

test('a core_config reaches the Microkit file, but no PD is relinked onto a core that has no idle PD', () => {
  const idle = (core) =>
    `<protection_domain name="idle${core}" cpu="${core}"><program_image path="idle.elf" /></protection_domain>`;
  const folder = folderWith({
    'a.system': read(microkit).replace('</system>', `${idle(0)}${idle(1)}$&`),
    ...{ '1.json': { web: 1, watcher: 1 }, '2.json': { web: 2 } },
  });
  const plan = (config, reads) =>
    planFor(
      specOf({ microkit: { file: join(folder, 'a.system'), core_config: join(folder, config) } }),
      labOf({ ...BARE, build: 'make', build_reads: reads }),
    );
  expect(plan('1.json', ['system']).boots[0].files.SDDF_BENCH_SYSTEM.content).toMatch(
    /"watcher" priority="250" cpu="1"[^]*priority='97' cpu="1"/,
  );
  expect(() => plan('2.json', ['system'])).toThrow(/web would go to core 2, which has no idle PD/);
  expect(plan('2.json', ['cores']).warnings).toEqual([]);
});

test('a lab that cannot boot is warned of the leak from 32 points, and a lab file may be in Windows-1252', () => {
  const lab = labOf(Buffer.from('# 100 \xb5s\naddress: 127.0.0.1\ngenerators: builtin', 'latin1'));
  expect([31, 32].map((repeats) => planFor(specOf({ repeats }), lab).warnings)).toEqual([
    [],
    [expect.stringContaining('after 31 points')],
  ]);
});

test.each([
  [{ 'system.clients.A.reply_bytes': 9 }, BARE, /reply_bytes: a board run measures echoes/],
  [{ 'system.others.x': { work_us: 1, every_us: 100 } }, BARE, /a board runs its own PDs/],
  [{ 'traffic.duration_ms': 9, 'events.e': { at_ms: 1, restart: 'A' } }, BARE, /cannot change a system while it runs/],
  [{ 'system.tx_mux.policy': 'drr' }, BARE, /a plug-in runs only in the simulator/],
  [{ 'traffic.packet_mix': 'imix' }, { ...BARE, generators: ['127.0.0.1'] }, /packet_mix: ipbench sends one size/],
  [{ 'traffic.packet_mix': { 4: 1, 99: 1 } }, BARE, /packet_mix: 4 leaves no room/],
])('a board cannot do %j', (spec, lab, message) => {
  expect(() => planFor(specOf(spec), labOf(lab))).toThrow(message);
});

test.each([
  [{ 'traffic.broadcast_pps': 10 }, {}, /no generator sends broadcasts/],
  [
    { 'traffic.generators': 3 },
    { generators: ['127.0.0.1', 'localhost'] },
    /traffic.generators: .* has 2 daemons for A, not 3/,
  ],
  [{ 'system.clients.A.packet_bytes': 7 }, {}, /system.clients.A.packet_bytes: 7 leaves no room/],
  [
    { microkit, 'system.driver.priority': 120 },
    { build: 'b', build_reads: 'cores' },
    /priority is not as in.*read SDDF_BENCH_SYSTEM/,
  ],
  [{ microkit, 'system.driver.period_us': 900 }, { build: 'b', build_reads: 'cores' }, /period_us is not as in/],
  [{}, { build: 'b', build_reads: 'cores' }, /uses SDDF_BENCH_CORES, but/],
])('%j cannot be measured with the lab %j', (spec, lab, message) => {
  expect(() => planFor(specOf(spec), labOf({ ...BARE, ...lab }))).toThrow(message);
});

test.each([
  [{ microkit, 'sweep.system.driver.budget_us': [50, 100] }, { build: 'link $SDDF_BENCH_SYSTEM' }, 2],
  [{ microkit, 'system.kernel': 'smp', 'sweep.system.driver.core': [0, 1] }, { build: 'make $SDDF_BENCH_CORES' }, 2],
  [{ 'sweep.system.clients.A.load_mbps': [1, 2] }, {}, 1],
  [
    {},
    { acquire: 'SDDF_BENCH_X=1; lock $SDDF_BENCH_X $SDDF_BENCH_RUN ${SDDF_BENCH_Y:-y}', boot: 'b $SDDF_BENCH_CONFIG' },
    1,
  ],
  [{ 'system.protocol': 'upstream', traffic: { transport: 'tcp', generators: 4 } }, {}, 1],
])('%j takes the lab %j %d boots', (spec, lab, boots) => {
  expect(planFor(specOf(spec), labOf({ ...BARE, ...lab }))).toMatchObject({ boots: { length: boots }, warnings: [] });
});

test('a change that reaches no board is only a warning where the lab does not say what its build reads', () => {
  expect(planFor(specOf({ microkit, 'system.driver.budget_us': 50 }), labOf(BARE)).warnings).toEqual([
    expect.stringContaining('budget_us is not as in the Microkit file'),
  ]);
});

test('a build is told which clients have no copier, and nothing of their traffic', () => {
  const spec = specOf({ 'system.clients': { A: { copier: 'none', load_mbps: 5 }, B: {} } });
  const { clients } = JSON.parse(planFor(spec, labOf({ ...BARE, boot: 'b' })).boots[0].files.SDDF_BENCH_CONFIG.content);
  expect(clients.A.copier).toBe('none');
  expect(clients.B.copier.priority).toEqual(expect.any(Number));
  expect(clients.A.load_mbps).toBe(undefined);
});

test('samples that are too many for one daemon may be shared among two', () => {
  const plan = (...generators) =>
    planFor(specOf({ 'traffic.samples': Math.round(1.5 * MAX_DAEMON_SAMPLES) }), labOf({ ...BARE, generators }));
  expect(() => plan('127.0.0.1')).toThrow('list more daemons');
  expect(plan('127.0.0.1', '127.0.0.2').boots).toHaveLength(1);
});
