// A board's console names a component by its PD, and the simulator by its role.
import { isNeighbour } from './clients.js';
import { TOTAL } from './metrics.js';
import type { Results } from './store.js';

/** The simulator's name for a PD of sDDF's echo server. */
export function componentName(pd: string, clients: readonly string[]): string {
  const name = pd
    .replace(/^eth(ernet)?(_driver)?$/, 'driver')
    .replace(/^timer_driver$/, 'timer')
    .replace(/^net_virt_(rx|tx)$/, '$1_mux')
    .replace(/_net_copier$/, '.copier');
  return name.replace(/^client(\d+)/, (whole, index: string) =>
    clients.includes(whole) ? whole : (clients.at(Number(index)) ?? whole),
  );
}

/** Turns the names in some results' `components` into the simulator's. `beside` are results that may know the PDs. */
export function simulatorNames(results: Results, beside: readonly Results[] = []): (component: string) => string {
  const all = [results, ...beside];
  const pds = new Map(
    all.flatMap(({ manifest }) => manifest?.spec.layout?.pds ?? []).map(({ pd, name }) => [pd, name]),
  );
  const lists = all.map(({ tables }) => [...new Set(tables.results.rows.map(({ client }) => String(client)))]);
  const clients = (lists.find((names) => names.includes('client0')) ?? lists[0]).filter((name) => name !== TOTAL);
  const measured = results.manifest?.source !== 'simulated';
  return (component) => (measured ? (pds.get(component) ?? componentName(component, clients)) : component);
}

/** The kind of each of some results' components. Results that were stored without kinds have only the names to go by. */
export function componentKinds(results: Results): (component: string) => string {
  const kinds = new Map(Object.entries(results.manifest?.spec.kinds ?? {}));
  const clients = new Set(results.tables.results.rows.filter((row) => !isNeighbour(row)).map(({ client }) => client));
  const nameOf = simulatorNames(results);
  return (component) => {
    const name = nameOf(component);
    return kinds.get(name) ?? (clients.has(name) ? 'client' : name.replace(/.*\./, ''));
  };
}
