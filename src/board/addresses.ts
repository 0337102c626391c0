import type { Lease } from './console.js';
import type { Endpoint, Lab } from './lab.js';

const NUMBERED = /^client\d+$/;

/**
 * Where each client is, as far as that is known. `clients` are in the spec's order, and a lone `address` is `first`'s.
 * The thesis's builds print an interface's name, so once the console has `settled`, their order must serve.
 */
export function findEndpoints(
  clients: readonly string[],
  first: string,
  lab: Lab,
  leases: readonly Lease[],
  settled: boolean,
): Map<string, Endpoint> {
  const unnumbered = settled && !leases.some(({ name }) => NUMBERED.test(name));
  const strangers = unnumbered ? leases.filter(({ name }) => !clients.includes(name)) : [];
  const heard = new Map(
    leases.map((lease) => [
      strangers.includes(lease) ? `client${strangers.indexOf(lease)}` : lease.name,
      lab.forward.get(lease.address) ?? { host: lease.address, ports: lab.ports },
    ]),
  );
  const known = new Map([...heard, ...(lab.address instanceof Map ? lab.address : [])]);
  const spare = clients.map((_, i) => `client${i}`).filter((name) => !clients.includes(name));
  const found = clients.flatMap((name): [string, Endpoint][] => {
    const endpoint = known.get(known.has(name) || NUMBERED.test(name) ? name : (spare.shift() ?? name));
    return endpoint === undefined ? [] : [[name, endpoint]];
  });
  return new Map(lab.address instanceof Map ? found : [...found, [first, lab.address]]);
}
