import type { Scheduling, SddfSystem } from '../../sim/config.js';
import { componentsOf } from '../components.js';
import { refusedCalls } from './defects.js';
import type { Pd } from './description.js';
import type { MicrokitSystem } from './system.js';

const ATTRIBUTE = /\s+([^\s=]+)\s*=\s*("[^"]*"|'[^']*')/g;
const OPENING = '<protection_domain';
const START_TAG = new RegExp(`^${OPENING}(${ATTRIBUTE.source})*`);

/**
 * A Microkit file with a system's scheduling in it. Every other byte stays as it was. `saved` is the file as it lies on
 * the disk, with its own line ends and encoding.
 */
export function patchSystem(
  microkit: MicrokitSystem,
  system: SddfSystem,
  saved: Buffer = Buffer.from(microkit.description.text),
): Buffer {
  const encoding = saved.includes(OPENING) ? 'latin1' : 'utf16le';
  const opening = Buffer.from(OPENING, encoding);
  const starts: number[] = [];
  for (let at = saved.indexOf(opening); at >= 0; at = saved.indexOf(opening, at + 1)) starts.push(at);
  return [...schedulingOf(microkit, system)]
    .filter(([pd, wanted]) => changesOf(pd, wanted).size > 0)
    .sort(([a], [b]) => b.offset - a.offset)
    .reduce((bytes, [pd, wanted]) => {
      const start = starts[microkit.description.text.slice(0, pd.offset).split(OPENING).length - 1];
      // Big-endian text starts at an odd byte, and Node 24 corrupts its heap if asked for an odd number of bytes from there.
      const end = bytes.length - ((bytes.length - start) % 2);
      const tag = START_TAG.exec(bytes.toString(encoding, start, end))?.[0] ?? '';
      const changed = Buffer.from(withAttributes(tag, changesOf(pd, wanted)), encoding);
      return Buffer.concat([
        bytes.subarray(0, start),
        changed,
        bytes.subarray(start + Buffer.byteLength(tag, encoding)),
      ]);
    }, saved);
}

/** Why a file would not build with a system's scheduling, where it would with its own. */
export function whyUnpatchable(microkit: MicrokitSystem, system: SddfSystem): string[] {
  const wanted = [...schedulingOf(microkit, system)];
  const pds = wanted.map(([pd, { priority }]) => ({ ...pd, priority }));
  const known = new Set(microkit.defects.map(({ key }) => key));
  const calls = refusedCalls({ ...microkit.description, pds }, microkit.roles).filter(({ key }) => !known.has(key));
  const fractional = wanted.filter(([, { budgetUs, periodUs }]) => ![budgetUs, periodUs].every(Number.isInteger));
  return [
    ...calls.map(({ text }) => text),
    ...fractional.map(([{ name }]) => `${name} cannot be built: Microkit takes only whole microseconds`),
  ];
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
    return changes.delete(name) ? `${whole.slice(0, 1 - quoted.length)}${value}${quoted[0]}` : whole;
  });
  return changed + [...changes].map(([name, value]) => ` ${name}="${value}"`).join('');
}
