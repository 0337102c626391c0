import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { PARAMETERS, valueOf, withValues } from '../../dist/spec/parameters.js';
import { pointOf, simulate, specOf } from '../support.js';
import { all, composed, linux, RUNS, sddf, tcp, traffic } from './systems.js';

test('a cost that is said to be unused never changes a measurement', () => {
  const hardware = fc.constantFrom(
    {},
    { 'nic.dma': 'coherent' },
    { 'nic.doorbell': 'batch', 'nic.checksums': 'software' },
  );
  fc.assert(
    fc.property(all({ system: fc.oneof(sddf(), composed, tcp, linux), traffic, hardware }), (spec) => {
      const point = pointOf(spec, 'traffic.duration_ms=20', ...(spec.system.tcp ? ['traffic.transport=tcp'] : []));
      const unused = PARAMETERS.filter(({ usedBy }) => !usedBy(point));
      const dearer = unused.map((each) => [each, 2 * valueOf(point.platform, each) + 700]);
      expect(simulate({ ...point, platform: withValues(point.platform, dearer) })).toEqual(simulate(point));
    }),
    { seed: 3, numRuns: RUNS / 2, endOnFailure: true },
  );
});

test("ARP's cost is ignored under today's sDDF, which has no such PD, and is then no extrapolation", () => {
  const spec = (protocol) => specOf({ 'system.protocol': protocol, 'costs.arp_cycles': 99_999 });
  expect(spec('upstream').warnings.join()).toContain('costs.arp_cycles: 99999 would be ignored');
  expect(spec('upstream').cases[0].extrapolation ?? '').not.toContain('arp_cycles');
  expect(spec('thesis').cases[0].extrapolation).toContain('arp_cycles');
});

describe('a reply of another size than its request', () => {
  // A KiB costs 1,024 cycles more, so each byte that the cost is charged for adds one.
  const added = (cost, component, system, more = {}) => {
    const traffic = { packet_bytes: 100, load_mbps: 0.5, generators: 1, samples: 400 };
    const [cheap, dear] = [0, 1024].map((cycles) => {
      const { components, total } = simulate(pointOf({ system, traffic, [`costs.${cost}`]: cycles, ...more }));
      return components.find(({ name }) => name === component).cycles / total.deliveredPackets;
    });
    return dear - cheap;
  };
  const clients = { A: { reply_bytes: 1000 } };
  const software = { 'hardware.nic.checksums': 'software' };

  test.each([
    ['client_build_kib_cycles', 'A', 1000, { clients }],
    ['client_copy_kib_cycles', 'A', 1000, { clients }],
    ['clean_kib_cycles', 'A', 1000, { clients }],
    ['checksum_kib_cycles', 'A', 1000, { clients }, software],
    ['work_round_kib_cycles', 'A', 100, { clients: { A: { ...clients.A, work: 1 } } }],
    ['copy_kib_cycles', 'A.copier', 142, { clients }],
    ['tx_copy_kib_cycles', 'A.tx_copier', 1042, { clients: { A: { ...clients.A, tx_copier: {} } } }],
    ['clean_kib_cycles', 'tx_mux', 1042, { clients, protocol: 'upstream' }],
    [
      'client_build_kib_cycles',
      'A',
      1000,
      { protocol: 'upstream', clients: { A: { ...clients.A, transport: 'tcp' } } },
    ],
  ])('%s costs %s for %i bytes', (cost, component, bytes, system, more) => {
    expect(Math.abs(added(cost, component, system, more) / bytes - 1)).toBeLessThan(0.02);
  });

  test('costs Linux a copy of each', () => {
    const cycles = added('copy_kib_cycles', 'A', { stack: 'linux', linux: { governor: 'schedutil' }, clients });
    expect(Math.abs(cycles / 1100 - 1)).toBeLessThan(0.02);
  });
});
