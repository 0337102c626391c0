import { InputError, mapAll, warningText } from '../io/errors.js';
import { suggest } from '../io/suggest.js';
import { systemText } from '../report/system.js';
import { trafficOf } from '../sim/composition.js';
import { bundledSpecs } from '../spec/bundled.js';
import { findSpecs } from '../spec/find.js';
import { layoutOf } from '../spec/layout.js';
import { loadPlugins } from '../spec/plugin.js';
import { type Case, Spec } from '../spec/spec.js';
import type { SpecFlags } from './flags.js';
import { notify } from './terminal.js';

/** Loads the specs that a command's arguments name, or else the bundled ones, and shows their warnings. */
export async function loadSpecs(
  args: readonly unknown[],
  { set, plugin }: SpecFlags = {},
  use: 'simulate' | 'measure' | 'fit' | 'check' | 'search' = 'simulate',
): Promise<Spec[]> {
  const plugins = await loadPlugins(plugin);
  const files = args.length === 0 ? bundledSpecs() : findSpecs(args.map(String), notify);
  const specs = mapAll(
    files,
    (file) => new Spec(file, { set, plugins, forSearch: use === 'check' || use === 'search' }),
  );
  for (const spec of use === 'fit' ? [] : specs) {
    const layout = spec.microkit && layoutOf(spec);
    if (layout) notify(`${systemText(layout)}\n`);
    // A board is in whatever state it is in, and a search for the best tries each.
    const otherState = use === 'measure' || (use === 'search' && spec.extras.search?.require !== undefined);
    const moot = [use === 'measure' && 'extrapolation', otherState && 'other-state'];
    const warnings = spec.raised.filter(({ rule = '' }) => !moot.includes(rule));
    for (const warning of warnings) notify(`warning: ${warningText(warning)}`);
  }
  return specs;
}

/** The first repeat of each point that has the variant and the client that flags name. */
export function selectCases(spec: Spec, wanted: { readonly variant?: string; readonly client?: string }): Case[] {
  const namesIn = {
    variant: ({ variant }: Case) => [variant],
    client: ({ point }: Case) => trafficOf(point.system).map(({ name }) => name),
  };
  let cases = spec.cases.filter(({ repeat }) => repeat === 1);
  for (const flag of ['variant', 'client'] as const) {
    const name = wanted[flag];
    const known = [...new Set(cases.flatMap(namesIn[flag]))];
    if (name === undefined) continue;
    if (!known.includes(name))
      throw new InputError(`--${flag} ${name}: there is no such ${flag}. ${suggest(name, known)}`);
    cases = cases.filter((each) => namesIn[flag](each).includes(name));
  }
  return cases;
}

export async function loadOneSpec(arg: string, flags?: SpecFlags, use?: 'search'): Promise<Spec> {
  const specs = await loadSpecs([arg], flags, use);
  if (specs.length > 1)
    throw new InputError(`${arg}: this command takes one spec, and that is ${specs.length}. Name one.`);
  return specs[0];
}
