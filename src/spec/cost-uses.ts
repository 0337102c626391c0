// When a point has a use for a cost. Each row of `parameters.ts` names one of these.
import { nicsOf } from '../sim/composition.js';
import type { Point, SddfClient, SddfSystem, TxCheck } from '../sim/config.js';
import { systemsOf } from '../sim/events.js';
import type { Platform } from '../sim/platform.js';
import { APPS } from '../sim/sddf/apps/index.js';
import { coresUsed } from './components.js';

export type Uses = (point: Point) => boolean;

/** An event can bring in another Tx policy, so every system of the point counts. */
function onSddf(test: (system: SddfSystem, platform: Platform) => boolean): Uses {
  return (point) => systemsOf(point).some((system) => system.stack === 'sddf' && test(system, point.platform));
}

function anyClient(test: (client: SddfClient, system: SddfSystem) => boolean): Uses {
  return onSddf((system) => system.clients.some((client) => test(client, system)));
}

const sendsUnasked = ({ app, sendsTo }: SddfClient): boolean => !APPS[app].answers || sendsTo !== undefined;

export const always: Uses = () => true;
export const work: Uses = ({ system }) => system.clients.some((each) => each.work > 0);
export const swap: Uses = ({ timeline }) => timeline?.events.some((event) => event.swap) === true;
export const restart: Uses = ({ timeline }) => timeline?.events.some((event) => event.restart) === true;

export const linux: Uses = ({ system }) => system.stack === 'linux';
export const linuxMeter: Uses = ({ system }) => system.stack === 'linux' && system.linux.meter !== 'none';
export const linuxAsleep: Uses = (point) => linux(point) && !linuxMeter(point);
export const linuxRemote: Uses = (point) => linux(point) && point.system.clients.some(({ core }) => core !== 0);

export const sddf = onSddf(() => true);
export const tcp = onSddf((system) => system.tcp !== null);
export const arp = onSddf((system) => system.arp !== null);
export const smp = onSddf(({ kernel }) => kernel === 'smp');
export const severalCores = onSddf((system) => coresUsed(system) > 1);
export const smpArbitration = onSddf(
  (system) => system.kernel === 'smp' && nicsOf(system).some(({ txMux }) => txMux.order !== 'simple' || txMux.plugin),
);
export const cacheMaintenance = onSddf((_, { nic }) => nic.dma === 'maintained');
export const batchDoorbell = onSddf((_, { nic }) => nic.doorbell === 'batch');
export const softwareChecksums = onSddf(
  ({ vswitch }, { nic }) => nic.checksums === 'software' || vswitch !== undefined,
);
export const descriptorPassing = onSddf(
  ({ clients, forwarders }) =>
    forwarders.length > 0 || clients.some(({ hasCopier, txCopier }) => hasCopier || txCopier),
);
const copier = onSddf(
  ({ clients, forwarders }) => forwarders.some(({ copies }) => copies) || clients.some(({ hasCopier }) => hasCopier),
);
export const copying: Uses = (point) => linux(point) || copier(point);

export const client = anyClient(() => true);
export const backlog = anyClient((each, { protocol }) => protocol === 'thesis' || sendsUnasked(each));
export const ownPackets = anyClient((each) => sendsUnasked(each) || each.replyBytes !== undefined);
export const txCheck = (check: TxCheck): Uses => anyClient(({ txCopier }) => txCopier?.checks.includes(check) === true);
