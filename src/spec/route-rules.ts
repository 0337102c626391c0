// The rules for NICs, forwarders, flows and the virtual switch.
import { suggest } from '../io/suggest.js';
import { type FlowConfig, flowsOf, nicsOf } from '../sim/composition.js';
import type { SddfClient, SddfSystem } from '../sim/config.js';
import { FORWARDERS, NICS } from './assignments.js';
import { pathOf } from './components.js';
import type { Report } from './rules.js';
import type { Fail, Settings } from './settings.js';

/** Reports a problem with one key of a client or a flow. */

export function checkRoutes(system: SddfSystem, settings: Settings, error: Report): void {
  const failAt =
    (path: string): Fail =>
    (key, message) => {
      error([`${path}.${key}`, `traffic.${key}`, path], `${path}.${key}: ${message}`);
    };
  for (const client of system.clients) {
    const fail = failAt(pathOf(client));
    checkNic('nic', client.nic, settings, fail);
    checkVia('rx_via', client.rxVia, settings, fail);
    checkVia('tx_via', client.txVia, settings, fail);
    checkClient(client, system, fail);
    if (client.sendsTo !== undefined) checkSender(client, system, fail);
  }
  for (const flow of flowsOf(system)) checkFlow(flow, settings, failAt(pathOf(flow)));
  const files = new Set(nicsOf(system).flatMap(({ txMux }) => txMux.plugin?.file ?? []));
  if (files.size > 1 && !files.has(''))
    error([NICS], `${NICS}: their policies come from ${files.size} plug-ins. Put them in one file.`);
}

function checkNic(key: string, name: string | undefined, settings: Settings, fail: Fail): void {
  const nics = settings.namesIn(NICS);
  if (name === undefined || nics.includes(name)) return;
  const remedy = nics.length > 0 ? suggest(name, nics) : `Add it under ${NICS}.`;
  fail(key, `there is no NIC "${name}". ${remedy}`);
}

function checkVia(key: string, via: readonly string[], settings: Settings, fail: Fail): void {
  const known = settings.namesIn(FORWARDERS);
  for (const name of via.filter((each) => !known.includes(each))) {
    const remedy = known.length > 0 ? suggest(name, known) : `Add it under ${FORWARDERS}.`;
    fail(key, `there is no forwarder "${name}". ${remedy}`);
  }
  const twice = via.find((name, i) => via.indexOf(name) < i);
  if (twice !== undefined)
    fail(key, `the route comes back to "${twice}", which makes a loop. Name each forwarder once.`);
}

function checkFlow({ from, via, to, transport }: FlowConfig, settings: Settings, fail: Fail): void {
  const nics = settings.namesIn(NICS);
  for (const [key, name] of Object.entries({ from, to })) {
    checkNic(key, name, settings, fail);
    if (name === undefined && nics.length > 1) fail(key, `it is missing. Name one of the NICs: ${nics.join(', ')}.`);
  }
  checkVia('via', via, settings, fail);
  if (transport === 'tcp')
    fail('transport', 'a flow goes one way, so TCP between its two ends is not modelled. Use udp for this flow.');
}

function checkClient(client: SddfClient, system: SddfSystem, fail: Fail): void {
  const { rxVia, txVia, fault, transport, limitMbps, nic } = client;
  const stages = system.forwarders.filter(({ name }) => rxVia.includes(name) || txVia.includes(name));
  const filter = stages.find(({ filterPct }) => filterPct > 0);
  if (filter !== undefined && transport === 'tcp')
    fail('transport', `TCP would send again what "${filter.name}" filters. Use udp, or remove its filter_pct.`);
  const switched = system.vswitch !== undefined && !client.besideVswitch;
  if (fault !== null && (stages.length > 0 || switched))
    fail(
      'fault',
      'faults are modelled against a copier and a mux, not a forwarder or the switch. Remove one of the two.',
    );
  if (!switched) return;
  if (limitMbps !== null)
    fail('limit_mbps', 'behind the virtual switch, the Tx mux cannot tell clients apart. Remove one of the two.');
  const [{ name: first }] = nicsOf(system);
  if (nic !== undefined && first !== undefined && nic !== first)
    fail(
      'nic',
      `the virtual switch is on the first NIC, "${first}". Put "${nic}" first, or give this client "on_vswitch: false".`,
    );
}

function checkSender(client: SddfClient, { vswitch, clients }: SddfSystem, fail: Fail): void {
  const { sendsTo = '' } = client;
  const others = clients.filter((each) => each !== client);
  const peer = others.find(({ name }) => name === sendsTo);
  const speaksUdp = ({ app, transport }: SddfClient): boolean => app === 'echo' && transport === 'udp';
  if (vswitch === undefined)
    fail('sends_to', 'only the virtual switch joins clients. Add "vswitch: {}" and "protocol: upstream" under system.');
  else if (sendsTo === client.name) fail('sends_to', `${sendsTo} would send to itself. Name another client.`);
  else if (peer === undefined) {
    const names = others.map(({ name }) => name);
    fail('sends_to', `there is no other client "${sendsTo}". ${suggest(sendsTo, names)}`);
  } else if (client.besideVswitch || peer.besideVswitch) {
    fail(
      'sends_to',
      'only the virtual switch joins clients, and one of these two is not on it. Remove its "on_vswitch".',
    );
  } else if (!speaksUdp(client) || !speaksUdp(peer)) {
    const remedy = `Give both "app: echo" and "transport: udp". With "load_mbps: 0", ${sendsTo} only answers`;
    fail('sends_to', `traffic between clients is a UDP echo. ${remedy}.`);
  }
}
