// Which PD does what. Names change from year to year, so this goes by program images and by the queues that PDs share.
import { InputError, locate, type Origin } from '../../io/errors.js';
import { suggest } from '../../io/suggest.js';
import { capitalised } from '../../io/text.js';
import { groupBy } from '../../results/table.js';
import type { MicrokitOptions } from '../schema.js';
import { type Description, type Pd, UnmodelledError } from './description.js';
import { OTHER_DEVICE, Sharing, type Side } from './sharing.js';
import { undeclaredRegions } from './undeclared.js';

export interface ClientRoles {
  readonly pd: Pd;
  readonly copier?: Pd;
  readonly txCopier?: Pd;
  /** It has no Rx queue. */
  readonly sendsOnly?: boolean;
}

export interface Roles {
  readonly driver: Pd;
  readonly txDriver?: Pd;
  readonly rxMux: Pd;
  readonly txMux: Pd;
  readonly timer?: Pd;
  readonly arp?: Pd;
  readonly clients: readonly ClientRoles[];
}

type Given = NonNullable<MicrokitOptions['roles']>;

const DRIVER_IMAGE = /^eth|eth(ernet)?_?driver|net_driver|vmm/;

/** `given`, from a spec at `origin`, overrules what would be found. */
export function findRoles(description: Description, given: Given, origin: Origin): Roles {
  const { pds } = description;
  const sharing = new Sharing(pds);
  const known = new Map(pds.map((pd) => [pd.name, pd]));
  const byName = (name: string): Pd => {
    const pd = known.get(name);
    if (pd !== undefined) return pd;
    throw new InputError(
      locate(
        origin,
        `microkit.roles: there is no PD "${name}". ${suggest(
          name,
          pds.map((each) => each.name),
        )}`,
      ),
    );
  };
  const named = (name: string | undefined): Pd | undefined =>
    name === undefined || name === 'none' ? undefined : byName(name);
  const rxMux = named(given.rx_mux ?? given.virt_rx) ?? findVirtualiser(description, sharing, 'rx');
  const txMux = named(given.tx_mux ?? given.virt_tx) ?? findVirtualiser(description, sharing, 'tx');
  const [rxSide, txSide] = [sharing.neighbours(rxMux, 'rx'), sharing.neighbours(txMux, 'tx')];
  const vswitch = rxSide.find(({ image }) => image.includes('vswitch'));
  if (vswitch !== undefined)
    throw new UnmodelledError(
      locate(vswitch.origin, `"${vswitch.name}" is a virtual switch, which is not modelled. Give a build without one.`),
    );

  const driver = named(given.driver) ?? findDriver(rxMux, rxSide, txSide);
  const txDriver =
    named(given.tx_driver) ??
    txSide.find((pd) => pd !== driver && pd.image.startsWith('eth') && !rxSide.includes(pd) && !isCopier(pd));
  const arp = named(given.arp) ?? rxSide.find(({ image }) => image.startsWith('arp'));
  const timer =
    named(given.timer) ??
    pds.find(({ image }) => image.includes('timer')) ??
    pds.find(({ name }) => name.includes('timer'));
  const shared = [driver, txDriver, rxMux, txMux, arp, timer];

  // Whatever maps the driver's own queues watches or replaces a virtualiser, and is no client.
  const onlookers = [rxMux, txMux].flatMap((mux) => sharing.between(driver, mux));
  const found = findClients(sharing, rxSide, txSide, new Set([...shared, ...onlookers]));
  const listed = Array.isArray(given.clients)
    ? given.clients.map((name) => [name, {}] as const)
    : Object.entries(given.clients ?? {});
  const chosen = listed.map(([name, own]: readonly [string, { copier?: string; tx_copier?: string }]): ClientRoles => {
    const usual = found.find(({ pd }) => pd.name === name);
    return {
      pd: byName(name),
      sendsOnly: usual?.sendsOnly,
      copier: own.copier === undefined ? usual?.copier : named(own.copier),
      txCopier: own.tx_copier === undefined ? usual?.txCopier : named(own.tx_copier),
    };
  });
  const clients = chosen.length > 0 ? chosen : found.sort((a, b) => a.pd.offset - b.pd.offset);
  if (clients.length === 0)
    throw new InputError(
      locate(
        rxMux.origin,
        [
          `no client shares a queue with "${rxMux.name}".`,
          ...undeclaredRegions(description).map(({ text }) => `${capitalised(text)}.`),
          `Name them, as ${example('clients: [PD]')}.`,
        ].join(' '),
      ),
    );

  const cast = [...shared, ...clients.flatMap(({ pd, copier, txCopier }) => [pd, copier, txCopier])].filter(
    (pd) => pd !== undefined,
  );
  const seen = new Set<Pd>();
  const twice = cast.find((pd) => seen.size === seen.add(pd).size);
  if (twice !== undefined)
    throw new InputError(
      locate(
        twice.origin,
        `"${twice.name}" would have two roles. Give each to one PD, as ${example('clients: {PD: {copier: PD}}')}.`,
      ),
    );
  return { driver, txDriver, rxMux, txMux, timer, arp, clients };
}

function findClients(
  sharing: Sharing,
  rxSide: readonly Pd[],
  txSide: readonly Pd[],
  taken: ReadonlySet<Pd | undefined>,
): ClientRoles[] {
  const isFree = (pd: Pd): boolean => !taken.has(pd);
  /** By client, its copier. One that has none is its own. */
  const ends = (near: readonly Pd[], side: Side): Map<Pd, Pd> =>
    new Map(
      near.filter(isFree).flatMap((pd): [Pd, Pd][] => {
        const client = isCopier(pd) ? sharing.neighbours(pd, side).find(isFree) : pd;
        return client === undefined ? [] : [[client, pd]];
      }),
    );
  const [rx, tx] = [ends(rxSide, 'rx'), ends(txSide, 'tx')];
  return [...new Set([...rx.keys(), ...tx.keys()])].map((pd) => {
    const [copier, txCopier] = [rx.get(pd), tx.get(pd)].map((each) => (each === pd ? undefined : each));
    return { pd, copier, txCopier: txCopier === copier ? undefined : txCopier, sendsOnly: !rx.has(pd) };
  });
}

function example(roles: string): string {
  return `"microkit: {file: …, roles: {${roles}}}" in a spec`;
}

function isCopier({ image }: Pd): boolean {
  return /copy|copier/.test(image);
}

function findVirtualiser({ pds, origin }: Description, sharing: Sharing, side: Side): Pd {
  const pattern = new RegExp(`(virt|mux)[_-]?${side}|${side}[_-]?(virt|mux)`, 'i');
  const networking = pds.filter(({ name, image }) => !OTHER_DEVICE.test(`${name} ${image}`));
  const byImage = networking.filter(({ image }) => pattern.test(image));
  const all = byImage.length > 0 ? byImage : networking.filter(({ name }) => pattern.test(name));
  const found = oneForEachDriver(all, sharing, side);
  if (found.length === 1) return found[0];
  const [which, remedy] = [side === 'rx' ? 'Rx' : 'Tx', example('rx_mux: PD, tx_mux: PD')];
  if (found.length === 0)
    throw new InputError(
      locate(
        origin,
        `there is no ${which} virtualiser, and only sDDF's stack with virtualisers is modelled. If they go by other names, give them as ${remedy}.`,
      ),
    );
  const names = found.map(({ name }) => `"${name}"`).join(' and ');
  throw new UnmodelledError(
    locate(
      found[1].origin,
      `${names} are ${which} virtualisers, so there are two NICs or more, and only one is modelled. To take one alone, give ${remedy}.`,
    ),
  );
}

/** Leaves out a virtualiser's spares, which share its driver, and helpers that are only named after it. */
function oneForEachDriver(all: readonly Pd[], sharing: Sharing, side: Side): Pd[] {
  const candidates = all.map((pd) => {
    const near = sharing.neighbours(pd, side);
    const exact = /(rx|tx|virt|mux)_?\d*\.elf$/.test(pd.image);
    return { pd, exact, reach: near.length, driver: near.find(({ image }) => DRIVER_IMAGE.test(image)) };
  });
  const real = candidates.filter(({ exact, driver }) => exact || driver !== undefined);
  const likeliestFirst = (real.length > 0 ? real : candidates).sort(
    (a, b) => Number(b.exact) - Number(a.exact) || b.reach - a.reach,
  );
  return [...groupBy(likeliestFirst, ({ pd, driver }) => (driver ?? pd).name).values()]
    .map(([{ pd }]) => pd)
    .sort((a, b) => a.offset - b.offset);
}

function findDriver(rxMux: Pd, rxSide: readonly Pd[], txSide: readonly Pd[]): Pd {
  const byImage = rxSide.filter((pd) => DRIVER_IMAGE.test(pd.image) && !isCopier(pd));
  const withIrq = rxSide.filter((pd) => pd.hasIrq && txSide.includes(pd));
  const sure = [byImage, withIrq, byImage.filter((pd) => withIrq.includes(pd))].find(({ length }) => length === 1);
  if (sure !== undefined) return sure[0];
  throw new InputError(
    locate(
      rxMux.origin,
      `it is not clear which PD is the driver of "${rxMux.name}". Name it, as ${example('driver: PD')}.`,
    ),
  );
}
