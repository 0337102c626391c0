import { nicsOf } from '../../sim/composition.js';
import type { Scheduling, SddfSystem } from '../../sim/config.js';
import type { PdKind } from '../../sim/wiring/types.js';
import type { SystemLayout } from '../layout.js';
import { BUFFER_BYTES } from '../limits.js';
import type { Defect } from './defects.js';
import type { Item } from './items.js';
import { capacityOf } from './queues.js';
import type { MicrokitSystem } from './system.js';

/** All that a Microkit file holds, and what was made of it. Results keep it, so that two can be held against each other. */
export interface Inventory {
  readonly items: readonly Item[];
  readonly pds: readonly InventoryPd[];
  /** The regions whose sizes are those that were simulated. */
  readonly simulatedSizes: readonly string[];
  readonly defects: readonly Omit<Defect, 'origin'>[];
}

export interface InventoryPd extends Pick<Scheduling, 'core' | 'priority'> {
  readonly name: string;
  /** Its component's path in a spec. Absent where it is not simulated. */
  readonly path?: string;
  /** Absent there too, and from results that were stored without it. */
  readonly kind?: PdKind;
}

export function inventoryOf(
  { description, pds, defects }: MicrokitSystem,
  system: SddfSystem,
  layout: SystemLayout,
): Inventory {
  const paths = new Map([...pds].map(([path, { name }]) => [name, path]));
  const byName = new Map(layout.pds.map(({ name, path }) => [name, pds.get(path)]));
  const isSimulated = (name: string, bytes: number): boolean => {
    const maps = (component: string): boolean => byName.get(component)?.maps.has(name) === true;
    if (name.includes('/net/rx/data/'))
      return nicsOf(system).some(({ driver }) => bytes === BUFFER_BYTES * driver.queues.rxFree);
    if (name.includes('/net/tx/data/'))
      return system.clients.some((client) => maps(client.name) && bytes === BUFFER_BYTES * client.queues.txFree);
    return (
      name.includes('/net/queue/') &&
      layout.queues.some(({ from, to, size }) => maps(from) && maps(to) && size === capacityOf(bytes))
    );
  };
  return {
    items: description.items.map(({ origin, ...item }) => item),
    pds: description.pds.map(({ name, core, priority }) => ({
      name,
      core,
      priority,
      path: paths.get(name),
      kind: layout.pds.find(({ pd }) => pd === name)?.kind,
    })),
    simulatedSizes: [...description.regions]
      .filter(([name, { bytes }]) => isSimulated(name, bytes ?? 0))
      .map(([name]) => name),
    defects: defects.map(({ origin, ...defect }) => defect),
  };
}
