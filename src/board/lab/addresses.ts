import type { Lease } from '../target/console.js';
import type { Endpoint, Lab } from './lab.js';

const NUMBERED = /^client\d+$/;

/**
 * The lease of each client that has one so far. `clients` are in the spec's order. The thesis's builds print
 * an interface's name where the client's should be, so once the console has `settled`, their order must serve.
 */
export function leasedEndpoints(
  clients: readonly string[],
  lab: Lab,
  leases: readonly Lease[],
  settled: boolean,
): Map<string, Endpoint> {
  const unnumbered = settled && !leases.some(({ name }) => NUMBERED.test(name));
  const strangers = unnumbered ? leases.filter(({ name }) => !clients.includes(name)) : [];
  const heard = leases.map((lease): [string, Endpoint] => [
    strangers.includes(lease) ? `client${strangers.indexOf(lease)}` : lease.name,
    lab.forward.get(lease.address) ?? { host: lease.address, ports: lab.ports },
  ]);
  return match(clients, new Map(heard));
}

/** What the lab file itself says. A lone address is `first`'s. */
export function givenEndpoints(clients: readonly string[], first: string, { address }: Lab): Map<string, Endpoint> {
  return address instanceof Map ? match(clients, address) : new Map([[first, address]]);
}

/** Clients whose names are not known go to client0, client1… in order. */
function match(clients: readonly string[], known: ReadonlyMap<string, Endpoint>): Map<string, Endpoint> {
  const spare = clients.map((_, i) => `client${i}`).filter((name) => !clients.includes(name));
  const endpoints = new Map<string, Endpoint>();
  for (const name of clients) {
    const endpoint = known.get(known.has(name) || NUMBERED.test(name) ? name : (spare.shift() ?? name));
    if (endpoint !== undefined) endpoints.set(name, endpoint);
  }
  return endpoints;
}
