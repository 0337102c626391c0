// What a spec calls each part of a Microkit file.
import { TOTAL } from '../../results/metrics.js';
import { CLIENTS, FORWARDERS, NICS } from '../assignments.js';
import type { Pd } from './description.js';
import type { NicRoles } from './nics.js';
import type { Roles } from './roles.js';
import type { FlowRoles } from './routes.js';

/** A PD keeps its name, unless that would read as a path, a wildcard or the total. */
export function nameOf({ name }: Pd): string {
  return name.toLowerCase() === TOTAL || name === '*' ? `${name}_pd` : name.replaceAll('.', '_');
}

/** Of several NICs, each is named after its driver. */
export function nicPath({ driver }: NicRoles, { nics }: Roles): string {
  return nics.length === 1 ? 'system' : `${NICS}.${nameOf(driver)}`;
}

/** After its NICs or, where those do not tell it apart, its first PD. */
export function flowName(flow: FlowRoles, { flows }: Roles): string {
  const { from, via, to } = flow;
  const alone = flows.every((other) => other === flow || other.from !== from || other.to !== to);
  return alone ? `${nameOf(from.driver)}_to_${nameOf(to.driver)}` : `via_${nameOf(via[0])}`;
}

export function forwardersOf({ clients, flows }: Roles): Pd[] {
  return [
    ...new Set([...clients.flatMap(({ rxVia, txVia }) => [...rxVia, ...txVia]), ...flows.flatMap(({ via }) => via)]),
  ];
}

/** The PD behind each component's path. */
export function pathsOf(roles: Roles): Map<string, Pd> {
  const paths = new Map<string, Pd>();
  const add = (path: string, pd: Pd | undefined): void => {
    if (pd !== undefined) paths.set(path, pd);
  };
  for (const nic of roles.nics) {
    const path = nicPath(nic, roles);
    add(`${path}.driver`, nic.driver);
    add(`${path}.tx_driver`, nic.txDriver);
    add(`${path}.rx_mux`, nic.rxMux);
    add(`${path}.tx_mux`, nic.txMux);
  }
  add('system.timer', roles.timer);
  add('system.arp', roles.arp);
  add('system.vswitch', roles.vswitch);
  for (const { pd, copier, txCopier } of roles.clients) {
    const path = `${CLIENTS}.${nameOf(pd)}`;
    add(path, pd);
    add(`${path}.copier`, copier);
    add(`${path}.tx_copier`, txCopier);
  }
  for (const pd of forwardersOf(roles)) add(`${FORWARDERS}.${nameOf(pd)}`, pd);
  return paths;
}
