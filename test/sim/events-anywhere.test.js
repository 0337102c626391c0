// Events in systems of any shape.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { World } from '../../dist/sim/world.js';
import { policies } from '../../examples/drr.mjs';
import { pointOf } from '../support.js';
import { expectEveryPacketCounted, expectOneOwnerEach, stopTimeouts, stopTraffic } from './audits.js';
import { all, composed, RUNS, sddf } from './systems.js';

const happening = all({
  kind: fc.constantFrom('restart', 'restart', 'swap', 'load'),
  at_ms: fc.integer({ min: 0, max: 400 }).map((hundredths) => hundredths / 100),
  ms: fc.constantFrom(0, 0.02, 0.5, 3),
  client: fc.nat(),
  load: fc.constantFrom(0, 30, 900),
});

function eventOf({ kind, at_ms, ms, client, load }, { clients }) {
  if (kind === 'restart' && clients.length > 0)
    return { at_ms, restart: clients[client % clients.length].name, down_ms: ms };
  const echo = clients.find(({ app }) => app === 'echo');
  if (kind === 'load' && echo) return { at_ms, set: { [`system.clients.${echo.group}.load_mbps`]: load } };
  return { at_ms, cost_us: 1000 * ms, set: { 'system.tx_mux.policy': 'priority' } };
}

test('through any events, every buffer has one owner and every packet is counted, and afterwards none is stuck', () => {
  const cases = all({
    system: fc.oneof(sddf(), composed, composed),
    traffic: all({ load_mbps: fc.constantFrom(80, 700), broadcast_pps: fc.constantFrom(0, 5000) }),
    happenings: fc.array(happening, { minLength: 1, maxLength: 4 }),
  });
  const check = ({ happenings, ...spec }) => {
    const { system } = pointOf(spec);
    const events = Object.fromEntries(happenings.map((each, i) => [`e${i}`, eventOf(each, system)]));
    const world = new World(pointOf({ ...spec, events, 'traffic.duration_ms': 10 }), policies);
    stopTimeouts(world);
    world.run(1000);
    world.startEvents();
    for (let look = 0; look < 20; look++) {
      world.run(17 + 50 * look);
      expectOneOwnerEach(world);
      expectEveryPacketCounted(world);
    }
    // A client that transmits of its own accord never stops.
    if (system.clients.some(({ loadMbps }) => loadMbps === null)) return;
    stopTraffic(world);
    world.run(3e6);
    expect(world.testbed.flows.map(({ inFlight }) => inFlight).filter(Boolean)).toEqual([]);
  };
  fc.assert(fc.property(cases, check), {
    seed: 4,
    numRuns: RUNS,
    endOnFailure: true,
  });
});
