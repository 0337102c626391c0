// Each kind of component has one name, and one colour, in every chart.
import { componentName } from '../../results/components.js';
import { COLOURS } from './theme.js';

export const OTHER = 'Other';
const OTHER_PDS = 'Other PDs';

/** Linux's never share a chart's bar with sDDF's, but may share its legend, so no colour is used twice. */
const KINDS = new Map([
  ['driver', { name: 'Driver', colour: COLOURS[0] }],
  ['rx_mux', { name: 'Rx mux', colour: COLOURS[1] }],
  ['tx_mux', { name: 'Tx mux', colour: COLOURS[2] }],
  ['copier', { name: 'Copier', colour: COLOURS[3] }],
  ['client', { name: 'Client', colour: COLOURS[4] }],
  ['tx_copier', { name: 'Tx copier', colour: COLOURS[5] }],
  ['tx_driver', { name: 'Tx driver', colour: COLOURS[6] }],
  ['timer', { name: 'Timer', colour: COLOURS[7] }],
  ['switch_to_idle', { name: 'Switch to idle', colour: COLOURS[8] }],
  ['softirq', { name: 'Softirq', colour: '#44AA99' }],
  ['ksoftirqd', { name: 'ksoftirqd', colour: '#117733' }],
  ['arp', { name: 'ARP', colour: '#DDCC77' }],
  ['forwarder', { name: 'Forwarders', colour: '#AA4499' }],
  ['vswitch', { name: 'Virtual switch', colour: '#88CCEE' }],
  ['rx_free_mux', { name: 'Rx free mux', colour: '#CC6677' }],
  ['tx_free_mux', { name: 'Tx free mux', colour: '#999933' }],
  ['neighbour', { name: OTHER_PDS, colour: '#661100' }],
  ['other', { name: OTHER, colour: COLOURS[9] }],
]);

export const COMPONENT_ORDER = [...KINDS.values()].map(({ name }) => name);

/** What a chart calls a kind of component. */
export function kindLabel(kind: string): string {
  return KINDS.get(kind)?.name ?? OTHER_PDS;
}

export function componentColour(kind: string): string | undefined {
  return [...KINDS.values()].find(({ name }) => name === kind)?.colour;
}

/** For a chart with a series for each PD: the first of a kind has the kind's colour, and the rest take what is left. */
export function pdColours(pds: readonly string[]): (pd: string) => string | undefined {
  const kindOf = (pd: string): string =>
    /^client\d+$/.test(pd) ? 'client' : componentName(pd, []).replace(/.*\./, '');
  const own = pds.map((pd) => componentColour(kindLabel(kindOf(pd))));
  const spare = [...KINDS.values()].map(({ colour }) => colour).filter((colour) => !own.includes(colour));
  const colours = own.map((colour, i) => (own.indexOf(colour) === i ? colour : spare.pop()));
  return (pd) => colours[pds.indexOf(pd)];
}
