import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FAULT_NUMBERS } from '../../dist/sim/config.js';
import { World } from '../../dist/sim/world.js';
import { componentsOf } from '../../dist/spec/components.js';
import { policies } from '../../examples/drr.mjs';
import { pointOf, simulate } from '../support.js';
import { expectEveryPacketCounted, expectOneOwnerEach, stopTimeouts, stopTraffic } from './audits.js';
import { all, composed, hardware, linux, RUNS, sddf, tcp, traffic } from './systems.js';

function forAll(system, check) {
  fc.assert(
    fc.property(all({ system, traffic, hardware, seed: fc.nat(1000) }), (spec) =>
      check(pointOf(spec, ...(spec.system.tcp ? ['traffic.transport=tcp'] : []))),
    ),
    { seed: 2, numRuns: RUNS, endOnFailure: true },
  );
}

/** Looks at a world at many uneven moments. */
function audit(point, check) {
  const world = new World(point, policies);
  for (let look = 0; look < 40; look++) {
    world.run(17 + 170 * look);
    check(world);
  }
}

test('every buffer has exactly one owner', () => {
  forAll(fc.oneof(sddf(), composed, tcp, linux), (point) => audit(point, expectOneOwnerEach));
});

test('sent = delivered + dropped + filtered + in flight, even where a client misbehaves', () => {
  forAll(fc.oneof(sddf(), composed, sddf(Object.keys(FAULT_NUMBERS)), linux), (point) =>
    audit(point, expectEveryPacketCounted),
  );
});

test("each core's time adds up, and so does the components'", () => {
  const sum = (values) => values.reduce((a, b) => a + b, 0);
  forAll(fc.oneof(sddf(), tcp, linux), (point) =>
    audit(point, ({ board, clock }) => {
      for (const { usage } of board.cores) {
        expect(sum(Object.values(usage))).toBe(clock.now);
        expect(Math.min(...Object.values(usage)) < 0).toBe(false);
      }
      const charged = sum(board.accounts.map(({ userCycles, kernelCycles }) => userCycles + kernelCycles));
      expect(charged).toBe(sum(board.cores.map(({ usage }) => clock.now - usage.idle)));
    }),
  );
});

test('no wake-up is lost: once the traffic stops, every packet leaves the board', () => {
  forAll(fc.oneof(sddf(), composed, linux), (point) => {
    // A client that transmits of its own accord never stops.
    const clients = point.system.clients.map((client) => ({
      ...client,
      app: 'echo',
      loadMbps: client.loadMbps || 50,
      limitMbps: client.limitMbps && 200,
    }));
    // Nor does a stuck interrupt.
    const platform = { ...point.platform, nic: { ...point.platform.nic, irq: 'normal' } };
    const world = new World({ ...point, platform, system: { ...point.system, clients } }, policies);
    stopTimeouts(world);
    world.run(5000);
    stopTraffic(world);
    world.run(3e6);
    expect(
      world.board.rings.filter(({ name, length }) => length > 0 && !/free$|heap$/.test(name)).map(({ name }) => name),
    ).toEqual([]);
    expect(world.testbed.flows.map(({ inFlight }) => inFlight).filter(Boolean)).toEqual([]);
  });
});

test('no PD runs for more than its budget, plus one kernel entry, in any period', () => {
  forAll(sddf(), (point) => {
    const world = new World(point, policies);
    const slices = [];
    world.board.trace({
      slice: (core, name, mode, from, to) => to > from && slices.push({ core, name, mode, from, to }),
      signal: () => undefined,
    });
    world.run(15_000);
    const longest = (mode) =>
      slices.reduce((most, slice) => Math.max(most, slice.mode === mode ? slice.to - slice.from : 0), 0);
    const { clockMhz } = point.platform;
    for (const {
      path,
      scheduling: { budgetUs, periodUs },
    } of componentsOf(point.system)) {
      // A passive server's time is its callers'.
      if (budgetUs === periodUs || /timer|arp/.test(path)) continue;
      const own = slices.filter(({ name }) => name === path.replace(/^system\.(clients\.|others\.)?/, ''));
      let most = 0;
      own.forEach(({ from }, i) => {
        const end = from + periodUs * clockMhz;
        let used = 0;
        for (let j = i; j < own.length && own[j].from < end; j++) used += Math.min(own[j].to, end) - own[j].from;
        most = Math.max(most, used);
      });
      expect(most).toBeLessThanOrEqual(budgetUs * clockMhz + longest('kernel') + longest('lock'));
    }
  });
});

test('a point always gives the same measurement, with no NaN, and RTT stages that add up', () => {
  fc.assert(
    fc.property(all({ system: fc.oneof(sddf(), composed, linux), traffic }), (spec) => {
      const point = pointOf(spec, 'traffic.samples=200');
      const measurement = simulate(point);
      expect(JSON.parse(JSON.stringify(simulate(point)))).toEqual(JSON.parse(JSON.stringify(measurement)));
      JSON.stringify(measurement, (key, value) => {
        if (typeof value === 'number') expect(value >= 0 && value < Infinity, `${key} is ${value}`).toBe(true);
        return value;
      });
      const { rtt } = measurement.total;
      if (rtt !== null) expect(Object.values(rtt.partsUs).reduce((a, b) => a + b) / rtt.meanUs).toBeCloseTo(1, 6);
    }),
    { seed: 3, numRuns: Math.ceil(RUNS / 6), endOnFailure: true },
  );
});
