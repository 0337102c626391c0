// The files that carry a winner back to the user's build.
import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { stringify } from 'yaml';
import type { Files } from '../../io/files.js';
import type { Scheduling } from '../../sim/config.js';
import { covers } from '../../spec/assignments.js';
import { componentsOf } from '../../spec/components.js';
import { relativeTo } from '../../spec/files.js';
import { SPEC_FORMAT } from '../../spec/limits.js';
import { coreConfig, patchSystem, schedulingOf } from '../../spec/microkit/patch.js';
import { builtInPlatforms } from '../../spec/platform.js';
import { type Spec } from '../../spec/spec.js';
import type { Value } from '../../spec/validate.js';
import type { Candidate } from './space.js';

export const ANSWER_FILES = { spec: 'best.yaml', system: 'best.system', cores: 'core_config.json' } as const;

export interface CarriedBack {
  readonly files: Files;
  /** Each PD whose scheduling differs from the Microkit file's . */
  readonly pds: readonly { readonly name: string; readonly from: Scheduling; readonly to: Scheduling }[];
  /** The settings of the system that a Microkit file cannot hold. */
  readonly elsewhere: readonly (readonly [path: string, value: Value])[];
}

const SCHEDULING_KEY = /\.(core|priority|budget_us|period_us)$/;

/** `folder` is where the files will lie. */
export function carryBack(spec: Spec, candidate: Candidate, folder: string): CarriedBack {
  const { microkit } = spec;
  const { system } = candidate.point;
  const files = new Map<string, string | Uint8Array>([[ANSWER_FILES.spec, specFor(spec, candidate, folder)]]);
  if (system.stack === 'linux') return { files, pds: [], elsewhere: [] };
  const searched = Object.keys({ ...spec.changesOf(candidate.base), ...candidate.pinning });

  if (searched.some((path) => path.endsWith('.core'))) {
    const cores = microkit
      ? coreConfig(microkit, system)
      : Object.fromEntries(componentsOf(system).map(({ name, scheduling }) => [name, scheduling.core]));
    files.set(ANSWER_FILES.cores, `${JSON.stringify(cores, null, 2)}\n`);
  }
  if (microkit === null) return { files, pds: [], elsewhere: [] };

  files.set(ANSWER_FILES.system, patchSystem(microkit, system, readFileSync(microkit.description.origin.file)));
  const keys = ['core', 'priority', 'budgetUs', 'periodUs'] as const;
  const pds = [...schedulingOf(microkit, system)]
    .filter(([from, to]) => keys.some((key) => from[key] !== to[key]))
    .map(([from, to]) => ({ name: from.name, from, to }));
  const inFile = new Map(microkit.assignments.map(({ path, value }) => [path, value]));
  const isHeld = (path: string): boolean =>
    SCHEDULING_KEY.test(path) && microkit.pds.has(path.replace(SCHEDULING_KEY, ''));
  const elsewhere = [...candidate.settings.own()].filter(
    ([path, value]) =>
      (searched.some((each) => covers(each, path)) || path === 'system.kernel') &&
      !isHeld(path) &&
      inFile.get(path) !== value,
  );
  return { files, pds, elsewhere };
}

/** It stands by itself, so that later edits to the search's spec do not change it. */
function specFor({ microkit, title }: Spec, { settings }: Candidate, folder: string): string {
  const own = settings.own();
  const platform = own.get('platform');
  const origin = settings.originOf('platform');
  if (typeof platform === 'string' && origin && !builtInPlatforms().includes(platform.toLowerCase()))
    own.set('platform', relative(folder, relativeTo(origin, platform)));
  const roles = microkit?.givenRoles ?? {};
  const file = Object.keys(roles).length > 0 ? { file: ANSWER_FILES.system, roles } : ANSWER_FILES.system;
  const head = { format: SPEC_FORMAT, title: `${title}: the winner`, ...(microkit && { microkit: file }) };
  return stringify({ ...head, ...Object.fromEntries(own) }, { aliasDuplicateObjects: false });
}
