import { someOf } from '../../io/text.js';
import type { Defect } from './defects.js';
import type { Description } from './description.js';
import { isQueue } from './sharing.js';

/** A file that declares none of the queues that it maps is an outline, and is not expected to. */
export function undeclaredRegions({ pds, regions }: Description): Defect[] {
  if (![...regions.keys()].some((name) => isQueue(name))) return [];
  return pds.flatMap(({ name, maps, origin }) => {
    const missing = [...maps].filter((region) => !regions.has(region));
    const text = `the PD ${name} maps regions that are not declared: ${someOf(missing, 8)}. Declare them, or mend their names`;
    return missing.length === 0 ? [] : [{ kind: 'build', key: `regions of ${name}`, text, origin }];
  });
}
