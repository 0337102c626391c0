// Generators of specs, for the property tests.
import fc from 'fast-check';

export const RUNS = Number(process.env.PROPERTY_RUNS ?? 60);
const some = (model) => fc.record(model, { requiredKeys: [], noNullPrototype: true });
export const all = (model) => fc.record(model, { noNullPrototype: true });
const size = fc.constantFrom(2, 3, 8, 33, 512);
export const traffic = some({
  load_mbps: fc.constantFrom(5, 80, 300, 700, 1200),
  packet_bytes: fc.constantFrom(200, 1472),
  broadcast_pps: fc.constantFrom(0, 5000),
});

function sddfSystem({ smp, thesis, policy }, faults) {
  const component = (more = {}) =>
    fc
      .tuple(
        some({ ...(smp ? { core: fc.nat(3) } : {}), priority: fc.integer({ min: 94, max: 103 }), ...more }),
        fc.constantFrom({}, {}, { budget_us: 40, period_us: 300 }, { budget_us: 150, period_us: 150 }),
      )
      .map((parts) => Object.assign({}, ...parts));
  const client = component({
    app: fc.constantFrom('echo', 'echo', 'echo', 'rx-mostly', 'tx-mostly', 'tx-initiated'),
    work: fc.constantFrom(0, 10, 100),
    copier: component(),
    queues: some({ rx_used: size, rx_free: size, client_rx: size, tx_used: size, tx_free: size }),
    ...(thesis
      ? {
          tx_copier: component({ checks: fc.subarray(['metadata', 'headers', 'copy']) }),
          address: fc.constantFrom('change', 'remove'),
        }
      : {}),
    ...(thesis && policy === 'bandwidth' ? { limit_mbps: fc.constantFrom(20, 200) } : {}),
    ...(faults.length > 0 ? { fault: fc.constantFrom(...faults) } : {}),
  });
  return fc
    .tuple(
      all({
        driver: component({ queues: some({ rx_used: size, rx_free: size, tx_used: size }) }),
        rx_mux: component(),
        tx_mux: component(),
      }),
      some(thesis ? { tx_driver: component(), arp: component() } : {}),
      fc.array(client, { minLength: 1, maxLength: 3 }),
    )
    .map(([shared, optional, clients]) => ({
      kernel: smp ? 'smp' : 'uniprocessor',
      protocol: thesis ? 'thesis' : 'upstream',
      ...shared,
      ...optional,
      'tx_mux.policy': thesis ? policy : 'simple',
      clients: Object.fromEntries(clients.map((each, i) => ['ABC'[i], each])),
    }));
}

const flavour = all({
  smp: fc.boolean(),
  thesis: fc.constantFrom(true, true, false),
  policy: fc.constantFrom('simple', 'round-robin', 'priority', 'bandwidth'),
});
export const sddf = (faults = []) => flavour.chain((each) => sddfSystem(each, faults));
export const linux = all({
  stack: fc.constant('linux'),
  cores: fc.integer({ min: 1, max: 4 }),
  clients: fc.constantFrom({ A: {} }, { A: { work: 20 }, B: {} }),
});
