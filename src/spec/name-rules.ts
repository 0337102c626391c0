// Results find a row by its name, so no two things in one table may share one.
import { flowsOf } from '../sim/composition.js';
import { neighboursOf, type Point, type SddfSystem } from '../sim/config.js';
import type { WiredQueue } from '../sim/wiring/types.js';
import { wiringOf } from '../sim/wiring/wiring.js';
import { pathOf } from './components.js';
import type { Report } from './rules.js';

/** The rows of components.csv that are no PD. */
const ACCOUNTS = { sddf: ['switch_to_idle'], linux: ['softirq', 'ksoftirqd'] };

export function checkNames(system: Point['system'], error: Report, warn: Report): void {
  const taken = (path: string, name: string): void => {
    const keys = ['work_us', 'work_cycles', 'priority', 'core', 'from'].map((key) => `${path}.${key}`);
    error([path, ...keys], `${path}: the name "${name}" is taken. Choose another.`);
  };
  const rows = [...system.clients, ...neighboursOf(system)].map(({ name }) => name);
  for (const flow of flowsOf(system)) if (rows.includes(flow.name)) taken(pathOf(flow), flow.name);

  const pds = system.stack === 'sddf' ? wiringOf(system).pds : [];
  const names = [
    ...ACCOUNTS[system.stack],
    ...(system.stack === 'sddf' ? pds : system.clients).map(({ name }) => name),
  ];
  const clashes = (name: string): boolean => names.indexOf(name) !== names.lastIndexOf(name);
  const refused = pds.filter(
    ({ kind, name }) => (kind === 'forwarder' || kind === 'neighbour') && (clashes(name) || name === '*'),
  );
  for (const { path, name } of refused) taken(path, name);
  for (const client of system.clients.filter(
    ({ name }) => clashes(name) && rows.indexOf(name) === rows.lastIndexOf(name),
  )) {
    const path = pathOf(client);
    if (!refused.some(({ name }) => name === client.name))
      warn(
        [path],
        `${path}: a component is named "${client.name}" too, so components.csv has two rows of that name. Rename the client.`,
      );
  }
  if (system.stack === 'sddf' && refused.length === 0) checkQueueNames(system, taken);
}

/** A forwarder's name is part of the names of its queues. */
function checkQueueNames(system: SddfSystem, taken: (path: string, name: string) => void): void {
  if (system.forwarders.length === 0) return;
  const firsts = new Map<string, WiredQueue>();
  for (const queue of wiringOf(system).queues) {
    const twin = firsts.get(queue.name);
    const pd = twin && [queue.consumer, twin.consumer].find(({ kind }) => kind === 'forwarder');
    if (pd) taken(pd.path, pd.name);
    firsts.set(queue.name, queue);
  }
}
