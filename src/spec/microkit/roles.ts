// Which PD does what. Names change from year to year, so this goes by program images and by the queues that PDs share.
import { InputError, locate, type Origin } from '../../io/errors.js';
import { suggest } from '../../io/suggest.js';
import type { MicrokitOptions } from '../schema.js';
import type { Description, Pd } from './description.js';

export interface ClientRoles {
  readonly pd: Pd;
  readonly copier?: Pd;
  readonly txCopier?: Pd;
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
type Side = 'rx' | 'tx';

const OTHER_DEVICE = /serial|uart|console|blk|i2c|sound|gpu/i;
const DRIVER_IMAGE = /^eth|eth(ernet)?_?driver|net_driver|vmm/;

/** `given`, from a spec at `origin`, overrules what would be found. */
export function findRoles(description: Description, given: Given, origin: Origin): Roles {
  const { pds } = description;
  const byName = (name: string): Pd => {
    const pd = pds.find((each) => each.name === name);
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
  const rxMux = named(given.rx_mux ?? given.virt_rx) ?? findVirtualiser(description, 'rx');
  const txMux = named(given.tx_mux ?? given.virt_tx) ?? findVirtualiser(description, 'tx');
  const [rxSide, txSide] = [neighbours(pds, rxMux, 'rx'), neighbours(pds, txMux, 'tx')];
  const vswitch = rxSide.find(({ image }) => image.includes('vswitch'));
  if (vswitch !== undefined)
    throw new InputError(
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

  const found = rxSide.flatMap((pd): ClientRoles[] => {
    if (shared.includes(pd)) return [];
    const client = isCopier(pd) ? neighbours(pds, pd, 'rx').find((each) => !shared.includes(each)) : pd;
    if (client === undefined) return [];
    const txCopier = txSide.find(
      (each) => each !== pd && isCopier(each) && neighbours(pds, each, 'tx').includes(client),
    );
    return [{ pd: client, copier: client === pd ? undefined : pd, txCopier }];
  });
  const listed = Array.isArray(given.clients)
    ? given.clients.map((name) => [name, {}] as const)
    : Object.entries(given.clients ?? {});
  const chosen = listed.map(([name, own]: readonly [string, { copier?: string; tx_copier?: string }]): ClientRoles => {
    const usual = found.find(({ pd }) => pd.name === name);
    return {
      pd: byName(name),
      copier: own.copier === undefined ? usual?.copier : named(own.copier),
      txCopier: own.tx_copier === undefined ? usual?.txCopier : named(own.tx_copier),
    };
  });
  const clients = chosen.length > 0 ? chosen : found.sort((a, b) => a.pd.offset - b.pd.offset);
  if (clients.length === 0)
    throw new InputError(
      locate(rxMux.origin, `no client shares a queue with "${rxMux.name}". Name them, as ${example('clients: [PD]')}.`),
    );

  const cast = [...shared, ...clients.flatMap(({ pd, copier, txCopier }) => [pd, copier, txCopier])].filter(
    (pd) => pd !== undefined,
  );
  const twice = cast.find((pd, i) => cast.indexOf(pd) < i);
  if (twice !== undefined)
    throw new InputError(
      locate(
        twice.origin,
        `"${twice.name}" would have two roles. Give each to one PD, as ${example('clients: {PD: {copier: PD}}')}.`,
      ),
    );
  return { driver, txDriver, rxMux, txMux, timer, arp, clients };
}

function example(roles: string): string {
  return `"microkit: {file: …, roles: {${roles}}}" in a spec`;
}

function isCopier({ image }: Pd): boolean {
  return /copy|copier/.test(image);
}

function findVirtualiser({ pds, origin }: Description, side: Side): Pd {
  const pattern = new RegExp(`(virt|mux)[_-]?${side}|${side}[_-]?(virt|mux)`, 'i');
  const networking = pds.filter(({ name, image }) => !OTHER_DEVICE.test(`${name} ${image}`));
  const byImage = networking.filter(({ image }) => pattern.test(image));
  const found = byImage.length > 0 ? byImage : networking.filter(({ name }) => pattern.test(name));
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
  throw new InputError(
    locate(
      found[1].origin,
      `${names} are ${which} virtualisers, so there are two NICs or more, and only one is modelled. To take one alone, give ${remedy}.`,
    ),
  );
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

/** The PDs that share a network queue of one direction with this one. Generated names do not tell the direction. */
function neighbours(pds: readonly Pd[], pd: Pd, side: Side): Pd[] {
  const isQueue = (region: string): boolean =>
    region.includes('/net/queue/') ||
    (/free|used|active|avail/i.test(region) && region.toLowerCase().includes(side) && !OTHER_DEVICE.test(region));
  return pds.filter(
    (other) => other !== pd && [...other.maps].some((region) => pd.maps.has(region) && isQueue(region)),
  );
}
