// Each NIC's driver and virtualisers.
import { InputError, locate } from '../../io/errors.js';
import { groupBy } from '../../results/table.js';
import { type Description, type Pd, UnmodelledError } from './description.js';
import { example, isCopier, OTHER_DEVICE, type Sharing, type Direction } from './sharing.js';

export interface NicRoles {
  readonly driver: Pd;
  readonly txDriver?: Pd;
  readonly rxMux: Pd;
  readonly txMux: Pd;
}

const DRIVER_IMAGE = /^eth|eth(ernet)?_?driver|net_driver|vmm/;

/** With a virtualiser among `given`, only that NIC. */
export function findNics(description: Description, sharing: Sharing, given: Partial<NicRoles>): NicRoles[] {
  const rxMuxes = given.rxMux ? [given.rxMux] : findVirtualisers(description, sharing, 'rx');
  const txMuxes = given.txMux ? [given.txMux] : findVirtualisers(description, sharing, 'tx');
  const txSides = txMuxes.flatMap((mux) => sharing.sharersOf(mux, 'tx'));
  const several = rxMuxes.length > 1;
  const nics = rxMuxes.flatMap((rxMux): NicRoles[] => {
    const rxSide = sharing.sharersOf(rxMux, 'rx');
    const driver = (several ? undefined : given.driver) ?? findDriver(rxMux, rxSide, txSides);
    const own = txMuxes.find((mux) => sharing.sharersOf(mux, 'tx').includes(driver));
    const txMux = several || txMuxes.length > 1 ? own : txMuxes[0];
    if (txMux === undefined) return [];
    const isTxDriver = (pd: Pd): boolean => pd.image.startsWith('eth') && !isCopier(pd) && !rxSide.includes(pd);
    const found = sharing.sharersOf(txMux, 'tx').find((pd) => pd !== driver && isTxDriver(pd));
    if (found && own === undefined && found.irqs.length > 0 && receives(found, driver, sharing))
      throw mismatched(rxMux, txMux);
    return [{ driver, txDriver: several ? undefined : (given.txDriver ?? found), rxMux, txMux }];
  });
  if (nics.length === 0) throw mismatched(rxMuxes[0], txMuxes[0]);
  return nics;
}

/** A second thread of a driver has no Rx queue but the first one's. */
function receives(pd: Pd, driver: Pd, sharing: Sharing): boolean {
  return sharing.sharersOf(pd, 'rx').some((other) => other !== driver && isVirtualiser(other, 'rx'));
}

function mismatched(rxMux: Pd, txMux: Pd): InputError {
  const remedy = 'Leave "rx_mux" and "tx_mux" out of "roles", so that the whole file is read, or name those of one NIC';
  return new UnmodelledError(
    locate(txMux.origin, `"${rxMux.name}" and "${txMux.name}" serve two NICs, and not one. ${remedy}.`),
  );
}

function patternOf(side: Direction): RegExp {
  return new RegExp(`(virt|mux)[_-]?${side}|${side}[_-]?(virt|mux)`, 'i');
}

export function isVirtualiser({ name, image }: Pd, side: Direction): boolean {
  return !OTHER_DEVICE.test(`${name} ${image}`) && patternOf(side).test(`${name} ${image}`);
}

function findVirtualisers({ pds, origin }: Description, sharing: Sharing, side: Direction): Pd[] {
  const named = pds.filter((pd) => isVirtualiser(pd, side));
  const byImage = named.filter(({ image }) => patternOf(side).test(image));
  const found = oneForEachDriver(byImage.length > 0 ? byImage : named, sharing, side);
  if (found.length > 0) return found;
  const cause = `there is no ${side === 'rx' ? 'Rx' : 'Tx'} virtualiser, and only sDDF's stack with virtualisers is modelled`;
  throw new InputError(
    locate(origin, `${cause}. If they go by other names, give them as ${example('rx_mux: PD, tx_mux: PD')}.`),
  );
}

/** Leaves out a virtualiser's spares, which share its driver, and helpers that are only named after it. */
function oneForEachDriver(all: readonly Pd[], sharing: Sharing, side: Direction): Pd[] {
  const candidates = all.map((pd) => {
    const near = sharing.sharersOf(pd, side);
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
  const withIrq = rxSide.filter((pd) => pd.irqs.length > 0 && txSide.includes(pd));
  const sure = [byImage, withIrq, byImage.filter((pd) => withIrq.includes(pd))].find(({ length }) => length === 1);
  if (sure !== undefined) return sure[0];
  throw new InputError(
    locate(
      rxMux.origin,
      `it is not clear which PD is the driver of "${rxMux.name}". Name it, as ${example('driver: PD')}.`,
    ),
  );
}
