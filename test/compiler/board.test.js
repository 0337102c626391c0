import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compile, SDDF_BOARD } from '../../src/compiler/compile.js';
import { Machine } from '../../src/sim/compiled/machine.js';
import { FAULT_NUMBERS } from '../../src/sim/config.js';
import { simulate } from '../../src/sim/simulate.js';
import { all, RUNS, sddf, traffic } from '../sim/systems.js';
import { pointOf } from '../support.js';

test('the compiled board measures exactly what its source does, whatever the machine ran before', () => {
  const machine = new Machine(compile(SDDF_BOARD));
  const system = fc.oneof(sddf(), sddf(Object.keys(FAULT_NUMBERS)));
  fc.assert(
    fc.property(all({ system, traffic, seed: fc.nat(1000) }), (spec) => {
      const point = pointOf(spec, 'traffic.samples=200');
      expect(simulate(point, machine)).toEqual(simulate(point));
    }),
    { seed: 4, numRuns: RUNS, endOnFailure: true },
  );
});
