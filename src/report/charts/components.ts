// Each kind of component has one name, and one colour, in every chart.
import { componentName } from '../../results/components.js';
import { PD_KINDS } from '../../results/kinds.js';

export const OTHER = 'Other';
/** The PDs' kinds, and the rows of components.csv that are no PD. */
const KINDS = new Map<string, { readonly label: string; readonly colour: string }>([
  ...Object.entries(PD_KINDS),
  ['switch_to_idle', { label: 'Switch to idle', colour: '#332288' }],
  ['softirq', { label: 'Softirq', colour: '#44AA99' }],
  ['ksoftirqd', { label: 'ksoftirqd', colour: '#117733' }],
  ['other', { label: OTHER, colour: '#999999' }],
]);

export const COMPONENT_ORDER = [...KINDS.values()].map(({ label }) => label);

/** What a chart calls a kind of component. */
export function kindLabel(kind: string): string {
  return KINDS.get(kind)?.label ?? PD_KINDS.neighbour.label;
}

export function componentColour(kind: string): string | undefined {
  return [...KINDS.values()].find(({ label }) => label === kind)?.colour;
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
