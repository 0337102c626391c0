import { InputError, mapAll } from '../io/errors.js';
import { systemText } from '../report/system.js';
import { bundledSpecs, findSpecs } from '../spec/find.js';
import { layoutOf } from '../spec/layout.js';
import { loadSpec, type Spec } from '../spec/spec.js';
import { notify } from './terminal.js';

/** Loads the specs that a command's arguments name, or else the bundled ones, and shows their warnings. */
export function loadSpecs(args: readonly unknown[], set: readonly string[] = [], quiet = false): Spec[] {
  const files = args.length === 0 ? bundledSpecs() : findSpecs(args.map(String), notify);
  const specs = mapAll(files, (file) => loadSpec(file, { set }));
  for (const spec of quiet ? [] : specs) {
    const layout = spec.microkit && layoutOf(spec);
    if (layout) notify(`${systemText(layout)}\n`);
    for (const warning of spec.warnings) notify(`warning: ${warning}`);
  }
  return specs;
}

export function loadOneSpec(arg: string, set?: readonly string[]): Spec {
  const specs = loadSpecs([arg], set);
  if (specs.length > 1)
    throw new InputError(`${arg}: this command takes one spec, and that is ${specs.length}. Name one.`);
  return specs[0];
}
