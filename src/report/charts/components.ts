// Each kind of component has one name, and one colour, in every chart.
import { componentName } from '../../results/components.js';
import { COLOURS } from './theme.js';

export const OTHER = 'Other';
const OTHER_PDS = 'Other PDs';

/** Linux's never share a chart's bar with sDDF's, but may share its legend, so no colour is used twice. */
const KINDS = new Map([
  ['driver', ['Driver', COLOURS[0]]],
  ['rx_mux', ['Rx mux', COLOURS[1]]],
  ['tx_mux', ['Tx mux', COLOURS[2]]],
  ['copier', ['Copier', COLOURS[3]]],
  ['client', ['Client', COLOURS[4]]],
  ['tx_copier', ['Tx copier', COLOURS[5]]],
  ['tx_driver', ['Tx driver', COLOURS[6]]],
  ['timer', ['Timer', COLOURS[7]]],
  ['switch_to_idle', ['Switch to idle', COLOURS[8]]],
  ['softirq', ['Softirq', '#44AA99']],
  ['ksoftirqd', ['ksoftirqd', '#117733']],
  ['arp', ['ARP', '#DDCC77']],
  ['forwarder', ['Forwarders', '#AA4499']],
  ['vswitch', ['Virtual switch', '#88CCEE']],
  ['rx_free_mux', ['Rx free mux', '#CC6677']],
  ['tx_free_mux', ['Tx free mux', '#999933']],
  ['neighbour', [OTHER_PDS, '#661100']],
  ['other', [OTHER, COLOURS[9]]],
]);

export const COMPONENT_ORDER = [...KINDS.values()].map(([name]) => name);

/** What a chart calls a kind of component. */
export function kindLabel(kind: string): string {
  return KINDS.get(kind)?.[0] ?? OTHER_PDS;
}

export function componentColour(kind: string): string | undefined {
  return [...KINDS.values()].find(([name]) => name === kind)?.[1];
}

/** For a chart with a series for each PD: the first of a kind has the kind's colour, and the rest take what is left. */
export function pdColours(pds: readonly string[]): (pd: string) => string | undefined {
  const kindOf = (pd: string): string =>
    /^client\d+$/.test(pd) ? 'client' : componentName(pd, []).replace(/.*\./, '');
  const own = pds.map((pd) => componentColour(kindLabel(kindOf(pd))));
  const spare = [...KINDS.values()].map(([, colour]) => colour).filter((colour) => !own.includes(colour));
  const colours = own.map((colour, i) => (own.indexOf(colour) === i ? colour : spare.pop()));
  return (pd) => colours[pds.indexOf(pd)];
}
