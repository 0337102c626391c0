import type { Scheduling, SddfSystem } from '../../sim/config.js';
import { componentsOf } from '../components.js';
import type { Pd } from './description.js';
import type { MicrokitSystem } from './system.js';

const ATTRIBUTE = /\s+([^\s=]+)\s*=\s*("[^"]*"|'[^']*')/g;
const START_TAG = new RegExp(`^<protection_domain(${ATTRIBUTE.source})*`);

/** A Microkit file with a system's scheduling in it. Every other character stays as it was. */
export function patchSystem(microkit: MicrokitSystem, system: SddfSystem): string {
  return [...schedulingOf(microkit, system)]
    .filter(([pd, wanted]) => changesOf(pd, wanted).size > 0)
    .sort(([a], [b]) => b.offset - a.offset)
    .reduce((text, [pd, wanted]) => {
      const rest = text.slice(pd.offset).replace(START_TAG, (tag) => withAttributes(tag, changesOf(pd, wanted)));
      return text.slice(0, pd.offset) + rest;
    }, microkit.description.text);
}

/** Every PD's core, as sDDF's `core_config` files have them. */
export function coreConfig(microkit: MicrokitSystem, system: SddfSystem): Record<string, number> {
  return Object.fromEntries([...schedulingOf(microkit, system)].map(([{ name }, { core }]) => [name, core]));
}

/** Of every PD, whether or not it is simulated. */
export function schedulingOf({ pds, description }: MicrokitSystem, system: SddfSystem): Map<Pd, Scheduling> {
  const wanted = new Map(componentsOf(system).map(({ path, scheduling }) => [pds.get(path), scheduling]));
  return new Map(description.pds.map((pd) => [pd, wanted.get(pd) ?? pd]));
}

function changesOf(pd: Pd, { priority, budgetUs, periodUs, core }: Scheduling): Map<string, number> {
  // Microkit takes a period that is not given to be the budget.
  const period = pd.hasPeriod ? pd.periodUs : budgetUs;
  const all = [
    ['priority', pd.priority, priority],
    ['budget', pd.budgetUs, budgetUs],
    ['period', period, periodUs],
    ['cpu', pd.statedCore, core],
  ] as const;
  return new Map(all.filter(([, was, now]) => was !== now).map(([name, , now]) => [name, Math.round(now)]));
}

function withAttributes(tag: string, changes: Map<string, number>): string {
  const changed = tag.replace(ATTRIBUTE, (whole, name: string, quoted: string) => {
    const value = changes.get(name);
    return changes.delete(name) ? `${whole.slice(0, -quoted.length)}"${value}"` : whole;
  });
  return changed + [...changes].map(([name, value]) => ` ${name}="${value}"`).join('');
}
