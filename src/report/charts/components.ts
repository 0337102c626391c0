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
  ['neighbour', [OTHER_PDS, '#661100']],
  ['other', [OTHER, COLOURS[9]]],
]);

export const COMPONENT_ORDER = [...KINDS.values()].map(([name]) => name);

/** The kind of a component, from its name in the simulator. */
export function kindOf(component: string, clients: ReadonlySet<string>): string {
  const key = clients.has(component) ? 'client' : component.replace(/.*\./, '');
  return KINDS.get(key)?.[0] ?? OTHER_PDS;
}

export function componentColour(kind: string): string | undefined {
  return [...KINDS.values()].find(([name]) => name === kind)?.[1];
}

/** For a chart with a series for each PD: the first of a kind has the kind's colour, and the rest take what is left. */
export function pdColours(pds: readonly string[]): (pd: string) => string | undefined {
  const clients = new Set(pds.filter((pd) => /^client\d+$/.test(pd)));
  const own = pds.map((pd) => componentColour(kindOf(componentName(pd, []), clients)));
  const spare = [...KINDS.values()].map(([, colour]) => colour).filter((colour) => !own.includes(colour));
  const colours = own.map((colour, i) => (own.indexOf(colour) === i ? colour : spare.pop()));
  return (pd) => colours[pds.indexOf(pd)];
}
