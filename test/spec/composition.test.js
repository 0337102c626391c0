// What a spec, or a Microkit file, may say of NICs, forwarders, flows and the virtual switch.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadSpec } from '../../dist/spec/spec.js';
import { folderWith, pointOf, simulate, specOf } from '../support.js';

const BRIDGE = `system:
  protocol: upstream
  nics: {ext: {}, int: {link_mbps: 100}}
  forwarders:
    filter: {work_cycles: 400}
  flows:
    in:
      from: ext
      via: [filter]
      to: int
`;
const SWITCH =
  'system:\n  protocol: upstream\n  vswitch: {}\n  clients:\n    A: {sends_to: B}\n    B: {load_mbps: 0}\n';

describe('a spec', () => {
  test.each([
    [BRIDGE.replace('[filter]', '[filter, filter]'), /:9: .*comes back to "filter", which makes a loop/],
    [BRIDGE.replace('[filter]', '[filter, filtre]'), /:9: .*no forwarder "filtre". Did you mean "filter"/],
    [BRIDGE.replace('[filter]', '[]'), /:5: system.forwarders.filter: .*no route goes through it/],
    [BRIDGE.replace('to: int', 'to: itn'), /:10: .*no NIC "itn"/],
    [BRIDGE.replace('to: int', 'to: ext'), /:3: system.nics.int: .*no client or flow uses that NIC/],
    [BRIDGE.replace('      to: int\n', ''), /:7: system.flows.in.to: it is missing/],
    [BRIDGE.replaceAll('filter', 'timer'), /:5: .*the name "timer" is taken/],
    [BRIDGE.replace('in:', 'total:'), /a flow cannot be named "total"/],
    [`${BRIDGE}  clients: {in: {}}\n`, /:7: system.flows.in: the name "in" is taken/],
    [`${BRIDGE}traffic: {transport: tcp}\n`, /:11: .*a flow goes one way/],
    [`${BRIDGE}  driver: {core: 1}\n`, /:11: system.driver.core: core 1 needs the SMP kernel/],
    [`${BRIDGE}  clients: {A: {rx_via: filter, fault: 7}}\n`, /:11: .*faults are modelled against a copier/],
    [BRIDGE.replace('work_cycles: 400', 'copies: maybe'), /:5: .*neither true nor false/],
    [SWITCH.replace('  vswitch: {}\n', ''), /:4: .*only the virtual switch joins clients/],
    [SWITCH.replace('sends_to: B', 'sends_to: A'), /:5: .*would send to itself/],
    [SWITCH.replace('load_mbps: 0', 'app: idle'), /:5: .*Give both "app: echo"/],
    ['system: {vswitch: {}}', /:1: .*Set system.protocol: upstream/],
    [{ 'system.nics': Object.fromEntries([...'abcdefghi'].map((name) => [name, {}])) }, /9 NICs.*limit of 8/],
  ])('%# is refused', (text, message) => {
    expect(() => specOf(text)).toThrow(message);
  });

  test("has no default client beside flows, and takes a NIC's defaults from under system", () => {
    const { clients, nics } = pointOf(
      BRIDGE,
      'system.driver.budget_us=50',
      'system.nics.int.driver.budget_us=70',
    ).system;
    expect(clients).toEqual([]);
    expect(nics.map(({ driver }) => [driver.budgetUs, driver.periodUs])).toEqual([
      [50, 400],
      [70, 400],
    ]);
  });

  test('can sweep every forwarder, or a route, and leaves out a forwarder where a point does not use it', () => {
    const works = specOf(BRIDGE, 'system.forwarders.*.work_cycles=[1, 2]').cases;
    expect(works.map(({ point }) => point.system.forwarders[0].workCycles)).toEqual([1, 2]);
    const routes = specOf(BRIDGE, 'system.flows.in.via=[[], [filter]]').cases;
    expect(routes.map(({ point }) => point.system.forwarders.length)).toEqual([0, 1]);
    expect(specOf(BRIDGE, 'system.flows.in.via=[filter]').cases).toHaveLength(1);
    expect(() => specOf(BRIDGE, 'system.flows.inn.load_mbps=5')).toThrow('there is no flow "inn". Did you mean "in"');
  });

  test('is warned of a client that has the name of a component', () => {
    expect(specOf({ 'system.clients.driver': {} }).warnings).toEqual([
      expect.stringContaining('two rows of that name'),
    ]);
  });

  test.each([
    [BRIDGE, /forwarders, several NICs, flows between NICs/],
    [SWITCH, /the virtual switch/],
    [{ 'system.rx_free_mux': {} }, /^split muxes$/],
    [{ 'costs.copier_cycles': 22_000 }, /^costs.copier_cycles far from the fitted 200$/],
    [
      { platform: 'maaxboard', system: { protocol: 'upstream', 'tx_mux.policy': 'priority' } },
      /^a Tx policy that today's/,
    ],
  ])('%j is extrapolation', (content, reason) => {
    expect(specOf(content).cases[0].extrapolation).toMatch(reason);
  });

  test('is no extrapolation for a cost near the fitted one', () => {
    expect(specOf({ 'costs.copier_cycles': 280 }).cases[0].extrapolation).toBeNull();
  });
});

describe('a Microkit file', () => {
  /** PDs as `name: 'image region…'`. */
  const open = (pds, roles) => {
    const all = Object.entries(pds).map(([name, text]) => {
      const [image, ...parts] = text.split(' ');
      const maps = parts.map((part) => (part === 'irq' ? '<irq irq="1" id="0"/>' : `<map mr="${part}"/>`));
      return `<protection_domain name="${name}" priority="9"><program_image path="${image}.elf"/>${maps.join('')}</protection_domain>`;
    });
    const files = {
      'a.system': `<system>\n${all.join('\n')}</system>`,
      's.yaml': { microkit: { file: 'a.system', roles }, 'traffic.samples': 200 },
    };
    return loadSpec(join(folderWith(files), 's.yaml'));
  };
  const systemOf = (pds, roles) => open(pds, roles).cases[0].point.system;
  const q = (name) => `n/net/queue/${name}`;
  const nic = (n, rx, tx) => ({
    [`eth${n}`]: `eth_driver${n} irq ${q(`d${n}r`)} ${q(`d${n}t`)}`,
    [`rx${n}`]: `network_virt_rx${n} ${q(`d${n}r`)} ${rx}`,
    [`tx${n}`]: `network_virt_tx${n} ${q(`d${n}t`)} ${tx}`,
  });
  const STAGED = {
    ...nic(0, q('a'), q('d')),
    copy: `copy ${q('a')} ${q('b')}`,
    one: `x ${q('b')} ${q('c')}`,
    two: `y ${q('c')} ${q('d')}`,
  };
  const TWO_NICS = {
    ...nic(0, q('a'), q('d')),
    ...nic(1, q('c'), q('b')),
    east: `f ${q('a')} ${q('b')}`,
    west: `f ${q('c')} ${q('d')}`,
  };

  test("has a stage on the side of its client that the client's image or the spec shows", () => {
    const client = (pds, roles) =>
      systemOf(pds, roles).clients.map(({ name, rxVia, txVia }) => ({ name, rxVia, txVia }));
    expect(client({ ...STAGED, two: STAGED.two.replace('y', 'echo') })).toEqual([
      { name: 'two', rxVia: ['one'], txVia: [] },
    ]);
    expect(client(STAGED, { clients: ['one'] })).toEqual([{ name: 'one', rxVia: [], txVia: ['two'] }]);
    expect(open(STAGED, { clients: ['one'] }).microkit.notes.join()).toMatch(
      /only the passing on of a descriptor: two/,
    );
  });

  test('has a flow for each PD that leads from one NIC to another', () => {
    expect(systemOf(TWO_NICS).flows).toMatchObject([
      { name: 'eth0_to_eth1', from: 'eth0', via: ['east'], to: 'eth1' },
      { name: 'eth1_to_eth0', from: 'eth1', via: ['west'], to: 'eth0' },
    ]);
  });

  test('has a virtual switch, with each client behind its copier', () => {
    const found = systemOf({
      ...nic(0, q('in'), q('out')),
      hub: `network_vswitch ${['in', 'out', 'c0', 's0', 'c1', 's1'].map(q).join(' ')}`,
      ...Object.fromEntries(
        [0, 1].flatMap((i) => [
          [`app${i}`, `echo ${q(`s${i}`)} ${q(`r${i}`)}`],
          [`copy${i}`, `copy ${q(`c${i}`)} ${q(`r${i}`)}`],
        ]),
      ),
    });
    expect(found).toMatchObject({
      vswitch: { priority: 9 },
      clients: [{ hasCopier: true, txCopier: null }, { hasCopier: true }],
    });
  });

  test("is LionsOS's firewall, whose UDP filters get the load and whose ARP is left out", () => {
    const side = (n) => ({
      ...nic(
        n,
        `${q(`u${n}`)} ${q(`t${n}`)} ${q(`a${n}`)} fw_queue_back${n}`,
        `${q(`b${n}`)} fw_queue_send${n} fw_queue_back${1 - n}`,
      ),
      [`tcp_filter${n}`]: `tcp_filter${n} ${q(`t${n}`)} fw_queue_tcp${n}`,
      [`udp_filter${n}`]: `udp_filter${n} ${q(`u${n}`)} fw_queue_udp${n} fw_queue_icmp${n}`,
      [`arp_requester${n}`]: `arp_requester${n} ${q(`a${n}`)} ${q(`b${n}`)} fw_queue_arp${n}`,
    });
    const plain = ['tcp', 'udp', 'send', 'arp'].flatMap((name) => [0, 1].map((n) => `fw_queue_${name}${n}`));
    const spec = open({
      ...side(0),
      ...side(1),
      routing: `routing ${plain.join(' ')}`,
      icmp: 'icmp_module fw_queue_icmp0 fw_queue_icmp1',
    });
    const [{ point }] = spec.cases;
    expect(point.system).toMatchObject({ protocol: 'upstream', clients: [] });
    expect(point.system.forwarders.every(({ signals }) => signals === 'always')).toBe(true);
    expect(simulate(point).clients.map(({ name, throughputMbps }) => [name, Math.round(throughputMbps / 10)])).toEqual([
      ['via_tcp_filter0', 0],
      ['via_udp_filter0', 10],
      ['via_tcp_filter1', 0],
      ['via_udp_filter1', 10],
    ]);
    expect(spec.microkit.notes.join()).toMatch(/goes past them: arp_requester0, arp_requester1, icmp/);
  });

  test.each([
    [STAGED, undefined, /"one", "two", and it is not clear which answers/],
    [
      { ...STAGED, one: `echo ${q('b')} ${q('c')} ${q('e')}`, tap: `z ${q('e')}` },
      undefined,
      /"tap" shares a network queue with "one"/,
    ],
    [TWO_NICS, { rx_mux: 'rx0', tx_mux: 'tx1' }, /"rx0" and "tx1" serve two NICs/],
    [TWO_NICS, { rx_mux: 'rx0', tx_mux: 'tx0' }, /shares a network queue/],
    [
      { ...TWO_NICS, east: `f ${['a', 'b', 'c', 'd'].map(q).join(' ')}`, west: 'f' },
      undefined,
      /"east" would have two roles/,
    ],
  ])('%# is refused, and not taken for another system', (pds, roles, message) => {
    expect(() => open(pds, roles)).toThrow(message);
  });
});
