// Judges recordings of sDDF's real echo server in QEMU, where SDDF_BENCH_COUNTS names a folder of them.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { compare } from '../../dist/index.js';
import { comparisonText } from '../../dist/report/comparison/terminal.js';
import { countsOf, whyScattered } from '../../dist/count/counts.js';
import { checkErrorPct, instructionsTable } from '../../dist/count/fit.js';
import { readingsOf } from '../../dist/count/counters.js';
import { readSerialLog } from '../../dist/results/hardware/serial-log.js';
import { read, readCsv } from '../support.js';
import { counted } from './support.js';

const root = process.env.SDDF_BENCH_COUNTS;

function load(name, kind = 'builds') {
  const folder = join(root, kind, name);
  const boots = readdirSync(folder).filter((file) => file.endsWith('.console.log'));
  const readings = boots.flatMap((file, boot) => {
    const windows = readCsv(folder, file.replace('console.log', 'traffic.csv'));
    return readSerialLog(read(folder, file), file).flatMap((block, i) => {
      const { protocol, payload_bytes: bytes, burst, packets } = windows[i];
      return readingsOf(block, boot, i, {
        transport: protocol,
        payload_bytes: Number(bytes),
        burst: Number(burst),
        packets: Number(packets),
      });
    });
  });
  return counted(readings, join(folder, 'echo_server.system'));
}

function triples(items) {
  return items.flatMap((a, i) => items.slice(i + 1).flatMap((b, j) => items.slice(i + j + 2).map((c) => [a, b, c])));
}

describe.skipIf(!root)('the recordings', () => {
  const base = root && load('base');
  const against = (name, before = base) => {
    const comparison = compare(before, load(name));
    const { changes } = comparison.experiments[0].counts;
    return {
      outcome: comparison.outcome,
      text: comparisonText(comparison),
      changes: Object.fromEntries(changes.map((each) => [each.component, each])),
    };
  };

  test('give the fits of fits.csv, which predict the window that was left out', () => {
    const answers = readCsv(root, 'fits.csv');
    for (const build of new Set(answers.map((row) => row.build))) {
      const counts = countsOf(load(build));
      const { rows } = instructionsTable(counts);
      const unfitted = (row) => ['per_burst', 'per_packet', 'per_byte'].some((column) => Number(row[column]) < 0);
      for (const answer of answers.filter((row) => row.build === build && !unfitted(row))) {
        const row = rows.find(({ component }) => component === answer.pd);
        for (const [column, digits] of Object.entries({ per_burst: 0, per_packet: 0, per_byte: 2 }))
          expect(row[column], `${build} ${answer.pd} ${column}`).toBeCloseTo(Number(answer[column]), digits);
      }
    }
    expect(checkErrorPct(countsOf(base))).toBeLessThan(0.3);
  });

  test("show no change between any three of base's boots and any other three", () => {
    const boots = [...Array(10).keys()];
    const of = (chosen) => ({ ...base, readings: base.readings.filter(({ boot }) => chosen.includes(boot)) });
    for (const first of triples(boots)) {
      for (const second of triples(boots.filter((boot) => !first.includes(boot)))) {
        const { outcome, experiments } = compare(of(first), of(second));
        const moved = experiments[0].differences.filter(({ verdict }) => verdict !== 'unchanged');
        expect(outcome, `${first} against ${second}`).toBe('passed');
        expect(experiments[0].counts.changes, `${first} against ${second}`).toEqual([]);
        expect(moved, `${first} against ${second}`).toEqual([]);
      }
    }
  });

  const near = (value, digits = -0.5) => expect.closeTo(value, digits);
  test.each([
    ['comment', 'passed', {}],
    ['base-full-budget', 'passed', {}],
    ['undo-cached-rings', 'undecided', {}],
    ['rx-packet-100', 'failed', { net_virt_rx: { packet: near(100), burst: 0, byte: 0 } }],
    ['rx-packet-5', 'passed', { net_virt_rx: { packet: near(5, 0), burst: 0 } }],
    ['rx-wakeup-200', 'failed', { net_virt_rx: { burst: near(400), packet: 0 } }],
    ['copy-bytewise', 'failed', { client0_net_copier: { packet: near(123), byte: near(3.09, 2) } }],
    ['tx-O0', 'failed', { net_virt_tx: { burst: near(426), packet: near(303) } }],
    [
      'rx-signal-each',
      'failed',
      {
        net_virt_rx: { part: 'signals', packet: near(132), entries: { packet: near(1, 1) } },
        client0_net_copier: { part: 'pays' },
      },
    ],
    ['tx-signal-always', 'failed', { net_virt_tx: { part: 'signals', burst: near(129) }, client0: { part: 'pays' } }],
    ['driver-no-simd', 'passed', { ethernet_driver: { burst: near(-340, -1) }, net_virt_tx: { burst: near(-115) } }],
    ['udp-no-checksum', 'passed', { client0: { packet: near(-179, -1), byte: near(-1.374, 2), tcpMessage: 0 } }],
    ['undo-zero-length', 'passed', { net_virt_tx: { packet: near(-4, 0) } }],
    [
      'undo-barrier-hoist',
      'passed',
      { net_virt_tx: { byte: near(1 / 64, 2) }, net_virt_rx: { byte: near(1 / 64, 2) } },
    ],
    ['undo-virtio-series', 'passed', { ethernet_driver: { burst: near(-261, -1) } }],
  ])('%s is %s, and only the PDs that moved are named', (name, outcome, changes) => {
    const found = against(name);
    expect(found.outcome, found.text).toEqual(outcome);
    expect(Object.keys(found.changes).sort(), found.text).toEqual(Object.keys(changes).sort());
    expect(found.changes).toMatchObject(changes);
  });

  test('every PD moves at -O1', () => {
    expect(Object.keys(against('all-O1').changes)).toEqual(
      expect.arrayContaining(['ethernet_driver', 'net_virt_rx', 'net_virt_tx', 'client0']),
    );
  });

  test.each([
    ['client-signal-each', 'base', /runs out of budget within a burst/],
    ['client-signal-each-full-budget', 'base-full-budget', /^(?![^]*not exact)/],
  ])('%s is blamed on the client alone', (name, before, scatter) => {
    const { outcome, text } = against(name, load(before));
    expect(outcome).toBe('failed');
    expect(text).toMatch(
      /client0 enters the kernel more often[^]*That loses batching, which ethernet_driver, net_virt_tx only pay for/,
    );
    expect(text).toMatch(scatter);
  });

  test.each(['uncontrolled', 'not-paused'])('%s is marked, and never passes', (name) => {
    const results = load(name, 'controls');
    expect(whyScattered(countsOf(results), results.manifest.spec.inventory)).toMatch(/bursts were split/);
    expect(compare(results, results).outcome).toBe('undecided');
  });

  test("lwIP's tick takes a hundredth of a percent of a core", () => {
    expect(countsOf(load('long-idle', 'controls')).idlePct).toBeCloseTo(0.012, 2);
  });
});
