import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { compare } from '../../dist/index.js';
import { parseThresholds } from '../../dist/analysis/compare/thresholds.js';
import { withEstimates } from '../../dist/analysis/compare/estimate.js';
import { toRecord } from '../../dist/analysis/history/log.js';
import { findTrends } from '../../dist/analysis/history/trends.js';
import { describeCounts } from '../../dist/report/comparison/counts.js';
import { comparisonText } from '../../dist/report/comparison/terminal.js';
import { countsOf, whyScattered } from '../../dist/count/counts.js';
import { checkErrorPct } from '../../dist/count/fit.js';
import { formatCode, formatReadings, parseCode, parseReadings } from '../../dist/results/count-files.js';
import { readingsOf } from '../../dist/count/counters.js';
import { countFiles } from '../../dist/count/files.js';
import { readResults, writeResults } from '../../dist/results/store.js';
import { cli, folderWith, read, readCsv } from '../support.js';
import { counted, GUEST_SYSTEM } from './support.js';

const WINDOWS = [
  ['none', 0, 0, 0],
  ...[64, 1472].flatMap((bytes) => [1, 8, 32].map((burst) => ['udp', bytes, burst, 128])),
  ['tcp', 1460, 1, 64],
  ['none', 0, 0, 0],
];
const PDS = ['ethernet_driver', 'net_virt_rx', 'client0_net_copier', 'client0', 'net_virt_tx', 'timer_driver'];

/** Each of five PDs takes 600 a burst, with an entry of 400, and 200 a packet. `more` adds to that. Starting costs 5,000. */
function made(more = () => ({}), qemu = undefined, windows = WINDOWS) {
  const readings = [1, 2, 3].flatMap((boot) =>
    windows.flatMap(([protocol, bytes, burst, packets], window) =>
      PDS.map((component) => {
        const works = Number(component !== 'timer_driver');
        const bursts = packets && packets / burst;
        const extra = { user: 0, entries: 0, ...more({ component, boot, window, bursts, packets, bytes, burst }) };
        const entries = works * bursts + extra.entries;
        const user = 5000 + works * (600 * bursts + 200 * packets) + extra.user;
        return {
          boot,
          window,
          protocol,
          payload_bytes: bytes,
          burst,
          packets,
          elapsed: 1e8,
          component,
          user,
          kernel: 400 * entries,
          entries,
          schedules: entries,
        };
      }),
    ),
  );
  return counted(readings, GUEST_SYSTEM, qemu);
}
const adding = (pd, each) => made(({ component, packets }) => ({ user: component === pd ? each * packets : 0 }));
const BASE = made();
const textOf = (current, ...flags) => comparisonText(compare(BASE, current, parseThresholds(flags)));

test('results hold the rates, and read back as they were', async () => {
  const folder = join(folderWith(), 'a');
  const results = made(({ component, packets, bytes }) => ({
    user: component === 'client0' ? 2 * packets * bytes : 0,
  }));
  await writeResults(
    folder,
    { ...results, manifest: { ...results.manifest, format_version: 1 } },
    undefined,
    countFiles(results),
  );
  expect(readCsv(folder, 'instructions.csv')[3]).toMatchObject({
    ...{ component: 'client0', per_burst: '600', per_packet: '200', per_byte: '2', per_tcp_message: '3720' },
    ...{ kernel_per_burst: '400', entries_per_burst: '1', entries_per_packet: '0', idle_per_s: '0' },
  });
  expect(readResults(folder).readings).toEqual(results.readings);
  expect(() => parseReadings('w', formatReadings(results.readings.slice(1)))).toThrow(/rows are missing/);
});

test('a PD whose name reads as a formula is stored as text, and read back by its name', () => {
  const readings = BASE.readings.map((each) => ({ ...each, component: each.component.replace('timer', '=timer') }));
  const stored = formatReadings(readings);
  expect(stored).not.toContain(',=timer');
  expect(parseReadings('w', stored)).toEqual(readings);
});

// In bursts of 32 the path is 5 × (200 + 1000/32) = 1,156 a packet, so 1% is 11.6.
test('a rise of over 1% fails, a smaller one is named and passes, and the threshold can be set', () => {
  expect(textOf(adding('net_virt_rx', 12))).toMatch(
    /^Failed.*\n.*QEMU.*net_virt_rx runs 12 more instructions a packet.* 1% more/,
  );
  expect(textOf(adding('net_virt_rx', 11))).toMatch(/^Passed.*\n.*net_virt_rx runs 11 more/);
  expect(textOf(adding('net_virt_rx', 12), 'instructions=2')).toMatch(/^Passed/);
  expect(textOf(adding('net_virt_rx', 1))).toMatch(/^Passed.*\n.*No PD's instructions/);
  expect(textOf(adding('ethernet_driver', -50))).toMatch(
    /50 fewer instructions a packet. That is QEMU's driver[^]*improvement +whole path/,
  );
});

test('the PD that signals more is named, and one that is woken by it is not blamed', () => {
  const each = { client0: 130, net_virt_tx: 400 };
  const current = made(({ component, packets, bursts }) =>
    component in each ? { user: each[component] * (packets - bursts), entries: packets - bursts } : {},
  );
  expect(textOf(current)).toMatch(/client0 .* 1 more kernel entry a packet.* net_virt_tx only pays/);
});

test('a PD that signals once more for each burst is named too', () => {
  const current = made(({ component, bursts }) =>
    component === 'client0' ? { user: 130 * bursts, entries: bursts } : {},
  );
  expect(textOf(current)).toMatch(/client0 enters the kernel more often/);
});

test('work that only moves from each burst to each packet is lost batching, but only where some PD signals more', () => {
  const parts = (entries) => {
    const current = made(({ component, packets, bursts }) => {
      const lost = packets - bursts;
      return {
        client0: { user: 130 * entries * lost, entries: entries * lost },
        net_virt_tx: { user: 50 * lost },
        net_virt_rx: { user: 50 * packets },
        ethernet_driver: { user: -50 * lost },
      }[component];
    });
    return compare(BASE, current).experiments[0].counts.changes.map(({ component, part }) => `${component} ${part}`);
  };
  expect(parts(1)).toEqual(['ethernet_driver own', 'net_virt_rx own', 'client0 signals', 'net_virt_tx pays']);
  expect(parts(0)).toEqual(['ethernet_driver own', 'net_virt_rx own', 'net_virt_tx own']);
});

test("lwIP's tick is no change, but a timer that is called for every packet is", () => {
  const timer = (work) => made((place) => (place.component === 'timer_driver' ? work(place) : {}));
  expect(
    compare(
      BASE,
      timer(({ window }) => (window === 3 ? { user: 9000, entries: 10 } : {})),
    ).outcome,
  ).toBe('passed');
  expect(
    compare(
      BASE,
      timer(({ packets }) => ({ user: 100 * packets, entries: packets })),
    ).outcome,
  ).toBe('failed');
});

test('work without traffic fails from a tenth of a point of a core', () => {
  const idling = (user) =>
    made(({ component, window }) => ({ user: component === 'timer_driver' && window === 8 ? user : 0 }));
  const calling = made(({ component, window }) => ({
    entries: component === 'timer_driver' && window === 8 ? 500 : 0,
  }));
  expect(textOf(calling)).toMatch(/^Failed[^]*idle work +0 → 0.2%/);
  expect(textOf(idling(90_000))).toMatch(/^Passed/);
  expect(textOf(idling(200_000))).toMatch(
    /^Failed[^]*without traffic moved.*timer_driver \+2\.[^]*idle work +0 → 0.2%/,
  );
});

test('a window that scatters is never exact: it fails only if every boot is worse', () => {
  const scattering = (amounts) =>
    made(({ component, boot, burst, packets }) => ({
      user: component === 'client0' && burst === 32 ? amounts[boot - 1] * packets : 0,
    }));
  expect(textOf(scattering([0, 50, 100]))).toMatch(/^Undecided[^]*ethernet_driver runs out of budget within a burst/);
  expect(compare(scattering([0, 50, 100]), scattering([60, 60, 60]))).toMatchObject({ outcome: 'undecided' });
  expect(compare(BASE, scattering([50, 100, 150])).outcome).toBe('failed');
});

test('counts of another release of QEMU, and a side without counts, are not judged', () => {
  expect(compare(adding('client0', 50), made(undefined, '10.0.2')).outcome).toBe('undecided');
  expect(compare(BASE, made(undefined, '7.2.9')).outcome).toBe('passed');
  expect(textOf(made(undefined, '9.0.0'))).toContain('counted by QEMU 7.2.0, and the current side by 9.0.0');
  expect(textOf({ ...BASE, readings: undefined })).toMatch(/^Undecided[^]*current side has no instruction counts/);
});

test('the history marks the commit at which the path grew', () => {
  const records = [0, 0, 50, 50].map((each, i) => toRecord(adding('client0', each), { commit: `c${i}` }));
  const worse = findTrends(records, {}).filter(({ regressed }) => regressed);
  expect(new Set(worse.map(({ metric, shifts }) => `${metric} ${shifts[0].commit}`))).toEqual(
    new Set(['instructions c2']),
  );
});

test('the estimate adds a cycle for each instruction to the board', async () => {
  const folder = folderWith();
  for (const [name, results] of Object.entries({ a: BASE, b: adding('net_virt_rx', 150) }))
    await writeResults(
      join(folder, name),
      { ...results, manifest: { ...results.manifest, format_version: 1 } },
      undefined,
      countFiles(results),
    );
  const { experiments } = JSON.parse(
    (await cli(folder, 'compare', 'a', 'b', '--platform', 'odroidc4', '--json', '--out', '.')).stdout,
  );
  // 150 cycles for each of 81,274 packets a second is 1.02% of 1.2 GHz.
  const { likely, least, most } = experiments[0].counts.estimate;
  expect([likely / 1.02, least / 0.71, most / 5.1]).toEqual(Array(3).fill(expect.closeTo(1, 0.4)));
  expect(read(folder, 'reports/compare/index.html')).toContain('Odroid C4');
});

test('the estimate gives each component its own cost, in cycles for its packets, bytes, bursts and entries', async () => {
  // A board on which the client wakes once for ten packets, and whose CPU is the sum of three costs.
  const seen = [];
  const measure = async (points) =>
    points.map(({ platform: { costs }, system }) => {
      seen.push({ ...costs, loadMbps: system.clients[0].loadMbps });
      const cpuPct = costs.rxMuxCycles + costs.clientRxCycles + costs.clientTxCycles;
      const components = [{ name: 'driver' }, { name: 'A', wakeups: 1, packets: 10 }];
      return { cpuPct, components, total: { throughputMbps: cpuPct > 1e5 ? 900 : 957 } };
    });
  const none = { burst: 0, packet: 0, byte: 0, entries: { burst: 0, packet: 0 }, part: 'own' };
  async function estimate(...changes) {
    seen.length = 0;
    const experiments = [{ counts: { changes: changes.map((each) => ({ ...none, ...each })) } }];
    return (await withEstimates({ experiments }, 'maaxboard', { measure })).experiments[0].counts.estimate;
  }
  const added = (cost) => seen[1][cost] - seen[0][cost];

  expect(await estimate({ path: 'system.rx_mux', packet: 100, byte: 0.25, burst: 1000 })).toEqual({
    ...{ platform: 'maaxboard', throughputMbps: null, unpriced: [] },
    ...{ likely: 468 + 300, least: Math.round(0.7 * 568), most: 5 * 568 },
  });
  await estimate(
    { path: 'system.tx_mux', packet: 7 },
    { path: 'system.clients.c.copier', packet: 9, entries: { packet: 1, burst: 10 } },
  );
  expect(seen[0].loadMbps).toBe(1000);
  expect(added('txMuxCycles')).toBe(7);
  expect(added('copierCycles')).toEqual(9 + 2 * (seen[0].signalCycles + seen[0].switchCycles));
  const saving = seen[0].rxMuxCycles + 50;
  expect((await estimate({ path: 'system.rx_mux', packet: -saving })).likely).toEqual(-saving);
  expect(added('clientTxCycles')).toEqual(-50);
  const driver = { path: 'system.driver', packet: 2e5 };
  expect(await estimate(driver)).toBe(undefined);
  expect((await estimate({ ...driver, part: 'pays' })).throughputMbps).toBe(900);
});

test.each([
  [[-0.01, -0.04, 0], /the same CPU$/],
  [[-0.02, -0.12, 0], /the same CPU.* 0.1 /],
  [[-1.26, -5, -0.7], /1.3 points less.* 0.7 to 5$/],
])('an estimate of %j points reads as %s', ([likely, least, most], words) => {
  const [experiment] = compare(BASE, adding('net_virt_rx', 5)).experiments;
  const estimate = { platform: 'maaxboard', likely, least, most, throughputMbps: null, unpriced: [] };
  expect(describeCounts({ ...experiment, counts: { ...experiment.counts, estimate } }).at(-1)).toMatch(words);
});

const changesOf = (more, base = BASE) =>
  compare(
    base,
    made((place) => (place.component === 'client0' ? { user: more(place) } : {})),
  ).experiments[0].counts.changes.map(({ burst, packet, byte, tcpMessage }) =>
    [burst, packet, byte, tcpMessage].map((each) => Number(each.toFixed(3))),
  );

test.each([
  ['4 a burst', ({ bursts }) => 4 * bursts, []],
  ['6 a burst', ({ bursts }) => 6 * bursts, [[6, 0, 0, 0]]],
  ['3 a packet', ({ packets }) => 3 * packets, [[0, 3, 0, 0]]],
  ['0.003 a byte', ({ packets, bytes }) => 0.003 * packets * bytes, []],
  ['0.005 a byte', ({ packets, bytes }) => 0.005 * packets * bytes, [[0, 0, 0.005, 0]]],
  ['23 of the 800 of a TCP message', ({ packets, window }) => (window === 7 ? 23 * packets : 0), []],
  ['25 of them', ({ packets, window }) => (window === 7 ? 25 * packets : 0), [[0, 0, 0, 25]]],
  ['25 fewer', ({ packets, window }) => (window === 7 ? -25 * packets : 0), [[0, 0, 0, -25]]],
  ['10 to 70 of them', ({ packets, window, boot }) => (window === 7 ? (30 * boot - 20) * packets : 0), []],
  ['10 to 70 fewer', ({ packets, window, boot }) => (window === 7 ? (20 - 30 * boot) * packets : 0), []],
  ['10 a packet, where the boots differ by more', ({ packets, boot }) => (boot - 1) * 10 * packets, []],
])('%s is the change %j', (_, more, expected) => {
  expect(changesOf(more)).toEqual(expected);
});

test.each([
  ['one size give a rate for each packet', (bytes) => bytes === 64, 50],
  ['one burst length give none', (_, burst) => burst === 8, 0],
  ['two burst lengths are enough', (_, burst) => burst > 1, 50],
])('windows of %s', (_, keep, packet) => {
  const windows = WINDOWS.filter(([protocol, bytes, burst]) => protocol !== 'udp' || keep(bytes, burst));
  const sides = [0, 50].map((each) => made(({ packets }) => ({ user: each * packets }), undefined, windows));
  const { outcome, experiments } = compare(...sides);
  expect(outcome).toBe('failed');
  expect(experiments[0].counts.changes[0].packet).toBeCloseTo(packet);
});

test('a timer is on the path where it wakes for half of the packets, beyond twice its rate without traffic', () => {
  const onPath = (busy, idle) => {
    const results = made(({ component, window }) =>
      component === 'timer_driver' ? { entries: { 1: busy, 8: idle }[window] ?? 0 } : {},
    );
    return countsOf(results).pathOf('udp').includes('timer_driver');
  };
  expect(onPath(63, 0)).toBe(false);
  expect(onPath(64, 0)).toBe(true);
  expect(onPath(83, 10)).toBe(false);
  expect(onPath(85, 10)).toBe(true);
});

test("a client's change that one of lwIP's ticks could explain is not named", () => {
  const ticking = (user) =>
    made(
      ({ component, packets }) =>
        ({ timer_driver: { entries: Number(packets > 0) }, client0: { user: user * packets } })[component],
    );
  expect([5, 50].map((user) => compare(ticking(0), ticking(user)).experiments[0].counts.changes.length)).toEqual([
    0, 1,
  ]);
});

test('a window that only one side has is not judged, and the one that the fit leaves out checks it', () => {
  const withCheck = (user) =>
    made(
      ({ bytes, packets }) => ({ user: bytes === 512 ? user * packets : 0 }),
      undefined,
      WINDOWS.toSpliced(8, 0, ['udp', 512, 4, 128]),
    );
  expect(compare(BASE, withCheck(0)).experiments[0].notJudged).toEqual([
    'only one side has a count of UDP, 512 bytes, bursts of 4',
  ]);
  expect([BASE, withCheck(0), withCheck(200)].map((results) => checkErrorPct(countsOf(results)))).toEqual([
    null,
    expect.closeTo(0),
    expect.closeTo((100 * 200) / (600 / 4 + 200 + 200)),
  ]);
});

test('boots scatter from 2% apart, and a budget is blamed only where just the longest bursts do', () => {
  // The path is 6,000 a packet when they come one at a time.
  const why = (user) => {
    const results = made(({ component, boot, window, packets }) => ({
      user: component === 'client0' && boot === 1 && window === 1 ? user * packets : 0,
    }));
    return whyScattered(countsOf(results), results.manifest.spec.inventory);
  };
  expect(why(119)).toBe(null);
  expect(why(180)).toMatch(/^the boots differ by up to 3% at UDP, 64 bytes, one at a time. Probably bursts were split/);
});

test("a window's readings part a PD's own instructions from the kernel's, and impossible ones are refused", () => {
  const of = (more) =>
    readingsOf(
      {
        cores: [{ totalCycles: 100 }],
        components: [{ name: 'a', totalCycles: 70, kernelCycles: 30, kernelEntries: 2, schedules: 1, ...more }],
      },
      1,
      2,
      {},
    );
  expect(of()).toMatchObject([{ boot: 1, window: 2, elapsed: 100, user: 40, kernel: 30, entries: 2, schedules: 1 }]);
  for (const more of [
    { totalCycles: 101 },
    { kernelCycles: 71 },
    { totalCycles: null, kernelCycles: 0 },
    { kernelCycles: null },
    { kernelEntries: null },
    { schedules: null },
  ])
    expect(() => of(more)).toThrow('incomplete or impossible');
});

test.each([
  [(text) => text.replace(',5000,', ',5.5,'), /^w:2: user is "5.5", which is not a count/],
  [(text) => text.replace('none', 'quic'), /^w:2: protocol is "quic"/],
  [(text) => text.split('\n').slice(0, 2).join('\n'), /^w:2: rows are missing/],
])('damaged windows %# are refused', (edit, message) => {
  expect(() => parseReadings('w', edit(formatReadings(BASE.readings)))).toThrow(message);
});

test.each([
  ['a re-cased header', (text) => text.replace(/^.*/, (header) => header.toUpperCase())],
  ['a title row', (text) => `Counts of Monday\n${text}`],
  ['a sep= line', (text) => `sep=;\n${text.replaceAll(',', ';')}`],
])('windows.csv with %s reads as the clean file does', (_, edit) => {
  expect(parseReadings('w', edit(formatReadings(BASE.readings)))).toEqual(BASE.readings);
});

const row = (component, name, rates) => ({ component, name, burst: 0, packet: 0, byte: 0, tcpMessage: 0, ...rates });
const logged = (results, functions = [], operations = []) => ({ ...results, profile: { functions, operations } });

test('the function that holds all of a change is named, and inlining alone passes', () => {
  const before = logged(BASE, [
    row('net_virt_rx', 'rx_return', { packet: 150 }),
    row('net_virt_rx', 'clean', { packet: 50 }),
  ]);
  const slower = logged(adding('net_virt_rx', 100), [
    row('net_virt_rx', 'rx_return', { packet: 250 }),
    before.profile.functions[1],
  ]);
  const inlined = logged(BASE, [row('net_virt_rx', 'rx_return', { packet: 200 })]);
  expect(comparisonText(compare(before, slower))).toMatch(
    /^Failed[^]*rx_return in net_virt_rx runs 100 more instructions a packet\./,
  );
  expect(comparisonText(compare(before, inlined))).toMatch(
    /^Passed[^]*clean in net_virt_rx runs 50 fewer.*No PD's total moved/,
  );
});

test('more barriers are named, and fail beyond their threshold', () => {
  const withBarriers = (rates) => logged(BASE, [], [row('net_virt_tx', 'dmb sy', rates)]);
  const text = (rates, ...flags) =>
    comparisonText(compare(withBarriers({ packet: 1 }), withBarriers(rates), parseThresholds(flags)));
  expect(text({ packet: 5 })).toMatch(/^Passed[^]*net_virt_tx has 4 more dmb sy a packet/);
  expect(text({ packet: 1, byte: 1 / 64 })).toMatch(/^Failed[^]*23 more dmb sy a full packet[^]*1 → 24 a packet/);
  expect(text({ packet: 6 }, 'barriers=5')).toMatch(/^Passed/);
});

test('counts of two methods are not compared', () => {
  const comparison = compare(BASE, logged(adding('net_virt_rx', 500)));
  expect(comparison.outcome).toBe('undecided');
  expect(comparisonText(comparison)).toMatch(
    /base was counted by the guest's counters, and the current side from QEMU's log/,
  );
});

test('a barrier is priced only where the platform has a cost for it', async () => {
  const runner = {
    measure: async (points) =>
      points.map(({ platform }) => ({
        cpuPct: platform.costs.clientRxCycles,
        components: [],
        total: { throughputMbps: 957 },
      })),
  };
  const operations = [row('net_virt_tx', 'dmb sy', { packet: 10 }), row('net_virt_rx', 'dsb sy', { packet: 10 })];
  const on = async (platform) =>
    (await withEstimates({ experiments: [{ counts: { changes: [], operations } }] }, platform, runner)).experiments[0]
      .counts.estimate;
  expect(await on('maaxboard')).toMatchObject({ likely: 200, least: 150, most: 800, unpriced: ['dsb sy'] });
  expect(await on('imx8mm')).toMatchObject({ likely: 0, unpriced: ['dmb sy', 'dsb sy'] });
});

test('no rate in a table is below zero', async () => {
  const results = made(({ component, bursts, packets }) => ({
    user: component === 'timer_driver' ? 30 * (packets - bursts) : 0,
  }));
  expect(countFiles(results).get('instructions.csv')).toMatch(/\ntimer_driver,0,\d+[^-]*$/);
});

const withCount = (results, more) => ({
  ...results,
  manifest: { ...results.manifest, count: { ...results.manifest.count, ...more } },
});

test('counts of other traffic are not compared, and have a history of their own', () => {
  const other = withCount(adding('client0', 500), { traffic: 'UDP port 53' });
  expect(textOf(other)).toMatch(/^Undecided[^]*echo server's traffic, and the current side with UDP port 53/);
  expect(toRecord(other).rows.at(-2).point).toContain('UDP port 53');
});

test('with one size there is no rate for each byte, and the rest read back', async () => {
  const windows = [WINDOWS[0], ...[1, 8, 32].map((burst) => ['udp', 20, burst, 128]), WINDOWS[0]];
  const [before, after] = [0, 30].map((more) =>
    logged(
      made(({ component, packets }) => ({ user: component === 'client0' ? more * packets : 0 }), undefined, windows),
      [row('client0', 'serve', { packet: 200 + more })],
    ),
  );
  const folder = join(folderWith(), 'a');
  await writeResults(
    folder,
    { ...after, manifest: { ...after.manifest, format_version: 1 } },
    undefined,
    countFiles(after),
  );
  expect(readCsv(folder, 'instructions.csv')[3]).toMatchObject({
    per_burst: '600',
    per_packet: '230',
    per_byte: '',
    per_tcp_message: '',
  });
  expect(readResults(folder).profile.functions).toEqual(after.profile.functions);
  expect(comparisonText(compare(before, after))).toContain('serve in client0 runs 30 more instructions a packet.');
});

test('a new PD is told first, with its cost, and nobody is blamed for signalling it', () => {
  const after = made(({ component, bursts }) =>
    component === 'net_virt_tx' ? { entries: bursts, user: 20 * bursts } : {},
  );
  const before = { ...BASE, readings: BASE.readings.filter(({ component }) => component !== 'client0_net_copier') };
  const [first, ...rest] = describeCounts(compare(before, after).experiments[0]);
  expect(first).toBe(
    'client0_net_copier is new: it runs 200 instructions a packet, 600 a burst, and makes 1 kernel entry a burst',
  );
  expect(rest.join()).not.toMatch(/more often|pays/);
  expect(describeCounts(compare(after, before).experiments[0])[0]).toMatch(/^client0_net_copier is gone: it ran 200/);
});

test("a function that moved is named even where its PD's total did not, but a new suffix is no move", () => {
  const side = (name, tcpMessage) => logged(BASE, [row('client0', name, { tcpMessage })]);
  const words = (before, after) => describeCounts(compare(before, after).experiments[0]);
  expect(words(side('recv', 150), side('recv', 89))[0]).toBe(
    'recv in client0 runs 61 fewer instructions a TCP message',
  );
  expect(words(side('recv.constprop.0', 150), side('recv.isra.1', 150))).toEqual([
    "No PD's instructions for a packet changed",
  ]);
});

describe('changed code', () => {
  const side = (hot, cold) => ({
    ...BASE,
    profile: {
      functions: [],
      operations: [],
      code: [
        { component: 'client0', name: 'hot', code: hot, ran: hot },
        { component: 'client0', name: 'cold', code: cold, ran: '' },
        { component: 'client1', name: 'hot', code: hot, ran: '' },
      ],
    },
  });
  const text = (before, after) => comparisonText(compare(before, after));

  test('of which none ran is undecided', () => {
    expect(text(side('a', 'a'), side('a', 'b'))).toMatch(/^Undecided[^]*none of the changed code ran.* cold\./);
  });

  test('of which some ran passes, and names the rest, but no twin of what ran', () => {
    expect(text(side('a', 'a'), side('b', 'b'))).toMatch(
      /^Passed[^]*code of hot changed.*No traffic reached the change in cold\./,
    );
  });

  test('is read back whole, or refused where its file was cut short', () => {
    const { code } = side('h0123456789ab', 'hba9876543210').profile;
    const ran = [{ component: 'kernel', name: '(unnamed)' }, ...code];
    expect(parseCode('code.csv', formatCode(code), ran)).toEqual(code);
    expect(() => parseCode('code.csv', formatCode(code.slice(0, 2)), ran)).toThrow('the rows of client1 are missing');
  });

  test('is not spoken of where a side was stored without fingerprints, or none changed', () => {
    for (const before of [logged(BASE), side('a', 'b')])
      expect(text(before, side('a', 'b'))).toMatch(/^Passed[^]*for a packet changed\.$/);
  });
});

test('in the log, one boot that was spared a wake-up is no change', () => {
  const spared = made(({ component, boot, bursts }) => ({
    user: component === 'client0' && boot === 2 ? -90 * bursts : 0,
  }));
  expect(compare(logged(spared), logged(BASE)).outcome).toBe('passed');
});
