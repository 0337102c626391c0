// The ways from an Rx virtualiser to a Tx one. One that ends at its own NIC has a client, and any other is a flow.
import { locate } from '../../io/errors.js';
import { type Pd, UnmodelledError } from './description.js';
import { isVirtualiser, type NicRoles } from './nics.js';
import { type Direction, example, isCopier, isQueue, type Sharing, shortestChain } from './sharing.js';

export interface ClientRoles {
  readonly pd: Pd;
  readonly nic: NicRoles;
  readonly copier?: Pd;
  readonly txCopier?: Pd;
  readonly rxVia: readonly Pd[];
  readonly txVia: readonly Pd[];
  /** It has no Rx queue. */
  readonly sendsOnly?: boolean;
  /** Its queues lead to the virtual switch, and not to the virtualisers. */
  readonly vswitch?: Pd;
}

export interface FlowRoles {
  readonly from: NicRoles;
  readonly via: readonly Pd[];
  readonly to: NicRoles;
  /** Those of its PDs that pass packets on by a plain queue, and so always signal. */
  readonly plain?: readonly Pd[];
  /** It gets no load unless a spec gives it one. */
  readonly idle?: boolean;
}

/** What hangs from one side of a NIC: a PD, and the copier that stands before it if there is one. */
interface Stub {
  readonly nic: NicRoles;
  readonly pd: Pd;
  readonly copier?: Pd;
  readonly vswitch?: Pd;
}

export interface RouteSearch {
  readonly sharing: Sharing;
  readonly nics: readonly NicRoles[];
  /** It hangs from the first NIC's virtualisers. */
  readonly vswitch?: Pd;
  /** PDs that have their roles already. */
  readonly taken: ReadonlySet<Pd | undefined>;
  /** The clients that a spec names. */
  readonly listed: readonly string[];
}

export function findRoutes(search: RouteSearch): { clients: ClientRoles[]; flows: FlowRoles[] } {
  const ins = stubsOf(search, 'rx');
  const outs = stubsOf(search, 'tx');
  const isOneEnd = (a: Stub, b: Stub): boolean => a.pd === b.pd && a.nic === b.nic;
  const open = new Set(outs.filter((out) => !ins.some((each) => isOneEnd(each, out))));
  const ends = new Set([...ins, ...outs].flatMap(({ pd, copier }) => [pd, copier]));
  const clients: ClientRoles[] = [];
  const flows: FlowRoles[] = [];
  for (const first of ins) {
    const own = outs.find((out) => isOneEnd(first, out));
    const { last, between } = own ? { last: own, between: [own.pd] } : walk(first.pd, open, ends, search);
    if (last) open.delete(last);
    const txCopier = last?.copier === first.copier ? undefined : last?.copier;
    if (last && last.nic !== first.nic) {
      const via = [first.copier, ...between, txCopier].filter((pd) => pd !== undefined);
      flows.push({ from: first.nic, via, to: last.nic });
      continue;
    }
    const at = between.indexOf(clientAmong(between, search.listed));
    const rxVia = between.slice(0, at);
    const txVia = between.slice(at + 1);
    clients.push({
      pd: between[at],
      nic: first.nic,
      copier: first.copier,
      txCopier,
      rxVia,
      txVia,
      vswitch: first.vswitch,
    });
  }
  for (const { pd, nic, copier, vswitch } of open)
    clients.push({ pd, nic, vswitch, txCopier: copier, rxVia: [], txVia: [], sendsOnly: true });
  return { clients: clients.sort((a, b) => a.pd.offset - b.pd.offset), flows };
}

function stubsOf({ sharing, nics, vswitch, taken }: RouteSearch, side: Direction): Stub[] {
  const freeBeside = (pd: Pd): Pd[] => sharing.sharersOf(pd, side).filter((other) => !taken.has(other));
  const hubs = [...nics.map((nic) => ({ nic })), ...(vswitch ? [{ nic: nics[0], vswitch }] : [])];
  return hubs.flatMap((hub: Pick<Stub, 'nic' | 'vswitch'>) => {
    const near = freeBeside(hub.vswitch ?? (side === 'rx' ? hub.nic.rxMux : hub.nic.txMux));
    const direct = near.filter((pd) => !isCopier(pd)).map((pd): Stub => ({ ...hub, pd }));
    const copied = near.filter(isCopier).flatMap((copier) =>
      freeBeside(copier)
        .slice(0, 1)
        .map((pd) => ({ ...hub, pd, copier })),
    );
    // The virtual switch's queues show no direction. A PD that it reaches both ways receives by its copier.
    const preferredLast = side === 'rx' ? [...direct, ...copied] : [...copied, ...direct];
    return [...new Map(preferredLast.map((stub) => [stub.pd, stub])).values()];
  });
}

/** The shortest chain of queues from a PD to one that sends. Where there is none, that PD only receives. */
function walk(
  start: Pd,
  open: ReadonlySet<Stub>,
  ends: ReadonlySet<Pd | undefined>,
  { sharing, taken }: RouteSearch,
): { last?: Stub; between: Pd[] } {
  const stubAt = (pd: Pd | undefined): Stub | undefined => [...open].find((stub) => stub.pd === pd);
  const isFree = (pd: Pd): boolean => !taken.has(pd) && !isVirtualiser(pd, 'rx') && !isVirtualiser(pd, 'tx');
  const chain = shortestChain(
    start,
    (pd) => stubAt(pd) !== undefined,
    (pd) => (pd !== start && ends.has(pd) ? [] : sharing.sharersOf(pd).filter(isFree)),
  );
  return { last: stubAt(chain?.at(-1)), between: chain ?? [start] };
}

/** The PD of a chain that answers the packets, by the first sign that picks out just one. */
function clientAmong(chain: readonly Pd[], listed: readonly string[]): Pd {
  const has = ({ maps }: Pd, side: Direction): boolean =>
    [...maps].some((region) => isQueue(region, side) && !isQueue(region, side === 'rx' ? 'tx' : 'rx'));
  const signs: ((pd: Pd) => boolean)[] = [
    () => true,
    ({ name }) => listed.includes(name),
    (pd) => has(pd, 'rx') && has(pd, 'tx'),
    ({ image, maps }) => /echo|lwip/.test(image) || [...maps].some((region) => region.includes('lwip')),
    (pd) => !isCopier(pd),
  ];
  const found = signs.map((sign) => chain.filter(sign)).find(({ length }) => length === 1);
  if (found) return found[0];
  const names = chain.map(({ name }) => `"${name}"`).join(', ');
  const message = `packets go through ${names}, and it is not clear which answers them. Name it, as ${example('clients: [PD]')}.`;
  throw new UnmodelledError(locate(chain[0].origin, message));
}
