// Generators of specs, for the property tests.
import fc from 'fast-check';

export const RUNS = Number(process.env.PROPERTY_RUNS ?? 60);
const some = (model) => fc.record(model, { requiredKeys: [], noNullPrototype: true });
export const all = (model) => fc.record(model, { noNullPrototype: true });
const APPS = ['echo', 'echo', 'echo', 'rx-mostly', 'tx-mostly', 'tx-initiated', 'idle'];
const size = fc.constantFrom(2, 3, 8, 33, 512);
export const traffic = some({
  load_mbps: fc.constantFrom(5, 80, 300, 700, 1200),
  packet_bytes: fc.constantFrom(200, 1472),
  packet_mix: fc.constantFrom('imix', { 1: 1, 1472: 3 }),
  broadcast_pps: fc.constantFrom(0, 5000),
  arrivals: fc.constantFrom('poisson', 'bursts'),
  burst_packets: fc.constantFrom(2, 40),
});
export const hardware = some({
  clock_mhz: fc.constantFrom(600, 2000),
  'nic.checksums': fc.constant('software'),
  'nic.irq': fc.constant('stuck'),
  'nic.ring_descriptors': fc.constantFrom(8, 1024),
  'nic.tx_coalesce_frames': fc.constant(1),
});

function sddfSystem({ smp, thesis, policy }, faults, apps = APPS) {
  const component = (more = {}) =>
    fc
      .tuple(
        some({ ...(smp ? { core: fc.nat(3) } : {}), priority: fc.integer({ min: 94, max: 103 }), ...more }),
        fc.constantFrom({}, {}, { budget_us: 40, period_us: 300 }, { budget_us: 150, period_us: 150 }),
      )
      .map((parts) => Object.assign({}, ...parts));
  const client = component({
    app: fc.constantFrom(...apps),
    count: fc.constantFrom(1, 1, 2),
    work_cycles: fc.constant(3000),
    reply_bytes: apps.length === 1 ? fc.constantFrom(1, 1448, 5000) : fc.constantFrom(1, 1472),
    work: fc.constantFrom(0, 10, 100),
    copier: fc.oneof(component(), component(), fc.constant('none')),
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
      some({
        others: all({ loop: component().map((each) => ({ ...each, work_us: 60, every_us: 500 })) }),
        ...(thesis ? { tx_driver: component(), arp: component() } : {}),
      }),
      fc.array(client, { minLength: 1, maxLength: 3 }),
    )
    .map(([shared, optional, clients]) => ({
      kernel: smp ? 'smp' : 'uniprocessor',
      protocol: thesis ? 'thesis' : 'upstream',
      ...shared,
      ...optional,
      'tx_mux.policy': thesis ? policy : 'simple',
      clients: Object.fromEntries(clients.map((each, i) => ['ABC'[i], valid(each, i)])),
    }));
}

/** Some client must have traffic, and one without a copier has no queues to it and no faults against it. */
function valid({ app, ...client }, index) {
  const own = { ...client, app: index === 0 && app === 'idle' ? 'echo' : app };
  if (![undefined, 'echo'].includes(own.app)) delete own.reply_bytes;
  if (own.copier !== 'none') return own;
  const fault = own.fault?.startsWith('rx-') ? 'none' : own.fault;
  return { ...own, fault, queues: { ...own.queues, rx_free: null, client_rx: null } };
}

const flavour = all({
  smp: fc.boolean(),
  thesis: fc.constantFrom(true, true, false),
  policy: fc.constantFrom('simple', 'round-robin', 'priority', 'bandwidth', 'drr'),
});
export const sddf = (faults = []) => flavour.chain((each) => sddfSystem(each, faults));
const tcpSettings = some({
  preset: fc.constant('tuned'),
  window_bytes: fc.constantFrom(2920, 20_000),
  send_buffer_bytes: fc.constantFrom(2920, 200_000),
  ring_bytes: fc.constantFrom(2920, 200_000),
  window_reopens: fc.constantFrom('on-ack', 'on-copy'),
  push: fc.constantFrom('on-data', 'on-ack'),
});
export const tcp = fc
  .tuple(
    fc.boolean().chain((smp) => sddfSystem({ smp, thesis: false }, [], ['echo'])),
    tcpSettings,
  )
  .map(([system, settings]) => ({ ...system, tcp: settings }));
export const linux = all({
  stack: fc.constant('linux'),
  linux: fc.constantFrom('thesis', 'stock', { governor: 'performance', meter: 'none' }),
  cores: fc.integer({ min: 1, max: 4 }),
  clients: fc.constantFrom({ A: {} }, { A: { work: 20 }, B: {} }, { A: { reply_bytes: 700 } }),
});

const forwarder = some({
  core: fc.nat(2),
  priority: fc.integer({ min: 90, max: 103 }),
  work_cycles: fc.constantFrom(0, 20_000),
  work_cycles_per_byte: fc.constant(3),
  filter_pct: fc.constantFrom(30, 100),
  copies: fc.boolean(),
  signals: fc.constantFrom('asked', 'always'),
  queue: size,
});
const via = fc.shuffledSubarray(['f', 'g', 'h']);
const nicName = fc.constantFrom('x', 'y');
const nic = some({
  link_mbps: fc.constant(100),
  'driver.core': fc.nat(2),
  'driver.queues.tx_used': size,
  'driver.queues.rx_free': size,
});
const placedClient = some({
  nic: nicName,
  rx_via: via,
  tx_via: via,
  core: fc.nat(2),
  copier: fc.constant('none'),
  'queues.tx_used': size,
  'queues.rx_used': size,
  tx_copier: all({ checks: fc.subarray(['metadata', 'copy']) }),
});

/** Any of NICs, forwarders, flows, the virtual switch and split muxes, together. */
export const composed = all({
  flavour: fc.constantFrom('thesis', 'upstream', 'vswitch'),
  nics: all({ x: nic, y: nic }),
  forwarders: all({ f: forwarder, g: forwarder, h: forwarder }),
  clients: fc.array(placedClient, { maxLength: 3 }),
  flows: fc.array(all({ from: nicName, via, to: nicName }), { maxLength: 3 }),
  more: some({
    rx_free_mux: all({ core: fc.nat(3) }),
    tx_free_mux: all({ core: fc.nat(3) }),
    'tx_mux.policy': fc.constantFrom('round-robin', 'drr'),
  }),
  sends: fc.boolean(),
})
  .filter(({ clients, flows }) => clients.length + flows.length > 0)
  .map(({ flavour, nics, forwarders, clients, flows, more, sends }) => {
    const switched = flavour === 'vswitch';
    const placed = clients.map(({ tx_copier, ...client }, i) => ({
      ...client,
      ...(flavour === 'thesis' && { tx_copier }),
      ...(switched && { nic: 'x' }),
      ...(switched && sends && clients.length > 1 && i !== 1 && { sends_to: 'B' }),
    }));
    const named = [
      ...placed.flatMap(({ nic = 'x', rx_via = [], tx_via = [] }) => [nic, ...rx_via, ...tx_via]),
      ...flows.flatMap(Object.values).flat(),
    ];
    const used = (things) => Object.fromEntries(Object.entries(things).filter(([name]) => named.includes(name)));
    return {
      kernel: 'smp',
      protocol: flavour === 'thesis' ? 'thesis' : 'upstream',
      ...(switched && { vswitch: {} }),
      ...more,
      nics: used(nics),
      forwarders: used(forwarders),
      clients: Object.fromEntries(placed.map((client, i) => ['ABC'[i], client])),
      flows: Object.fromEntries(flows.map((flow, i) => ['PQR'[i], flow])),
    };
  });
