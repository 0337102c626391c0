// What people are told of each kind of PD. A kind without a row does not compile.
import type { Costs } from '../sim/platform.js';
import type { PdKind } from '../sim/wiring/types.js';
import type { LaidPd } from '../spec/layout.js';

interface KindFacts {
  /** As in "the driver" and "A's copier". Null for a kind whose PDs the user names. */
  readonly noun: string | null;
  /** In a chart's legend. */
  readonly label: string;
  /** The same in every chart. No two share one. */
  readonly colour: string;
  /** A system has it only where a spec names it, if only with `{}`. */
  readonly optional?: boolean;
  /** The cost to which its counted instructions are added, where it is not the client's. */
  readonly packetCost?: keyof Costs;
}

/** In the order in which charts stack them. */
export const PD_KINDS: Readonly<Record<PdKind, KindFacts>> = {
  driver: { noun: 'driver', label: 'Driver', colour: '#0072B2' },
  rx_mux: { noun: 'Rx mux', label: 'Rx mux', colour: '#D55E00', packetCost: 'rxMuxCycles' },
  tx_mux: { noun: 'Tx mux', label: 'Tx mux', colour: '#009E73', packetCost: 'txMuxCycles' },
  copier: { noun: 'copier', label: 'Copier', colour: '#CC79A7', packetCost: 'copierCycles' },
  client: { noun: null, label: 'Client', colour: '#E69F00' },
  tx_copier: { noun: 'Tx copier', label: 'Tx copier', colour: '#56B4E9', optional: true },
  tx_driver: { noun: 'Tx driver', label: 'Tx driver', colour: '#882255', optional: true },
  timer: { noun: 'timer', label: 'Timer', colour: '#999933' },
  arp: { noun: 'ARP component', label: 'ARP', colour: '#DDCC77' },
  forwarder: { noun: null, label: 'Forwarders', colour: '#AA4499' },
  vswitch: { noun: 'virtual switch', label: 'Virtual switch', colour: '#88CCEE', optional: true },
  rx_free_mux: { noun: 'Rx free mux', label: 'Rx free mux', colour: '#CC6677', optional: true },
  tx_free_mux: { noun: 'Tx free mux', label: 'Tx free mux', colour: '#6699CC', optional: true },
  neighbour: { noun: null, label: 'Other PDs', colour: '#661100' },
};

export function isPdKind(kind: string | undefined): kind is PdKind {
  return kind !== undefined && Object.hasOwn(PD_KINDS, kind);
}

/** A component as people speak of it. One whose name ends in its kind has its NIC's or its client's name before that. */
export function componentNoun(name: string, kind: string | undefined): string {
  const noun = isPdKind(kind) ? PD_KINDS[kind].noun : null;
  if (noun === null) return name;
  return name === kind ? `the ${noun}` : `${name.slice(0, name.lastIndexOf('.'))}'s ${noun}`;
}

/** A layout that was stored without kinds has only clients and neighbours at the third level. */
export function kindOfPd({ kind, path }: Pick<LaidPd, 'kind' | 'path'>): string {
  const keys = path.split('.');
  if (kind !== undefined || keys.length !== 3) return kind ?? keys[keys.length - 1];
  return keys[1] === 'others' ? 'neighbour' : 'client';
}
