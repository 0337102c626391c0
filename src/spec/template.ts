import { readFileSync } from 'node:fs';
import { relative, sep } from 'node:path';
import { packagePath } from '../io/package.js';
import { printable } from '../io/text.js';
import { linkRates } from '../sim/composition.js';
import { layoutOf } from './layout.js';
import { SPEC_FORMAT } from './limits.js';
import type { Spec } from './spec.js';
import { loadRange } from './usual-loads.js';

export function generalTemplate(): string {
  return readFileSync(packagePath('schema', 'template.yaml'), 'utf8');
}

/** A spec, to be kept in `folder`, for a Microkit file. It names the file and copies nothing, so that it follows the build. */
export function templateFor(system: Spec, folder: string): string {
  const { pds = [], microkit } = layoutOf(system) ?? {};
  const protocol = system.settingsOf(system.cases[0]).get('system.protocol', 'thesis');
  const comment = (text: string): string => `# ${printable(text)}`;
  const found = pds.map(
    ({ path, core, priority, budgetUs, periodUs }) =>
      `  ${path}: { core: ${core}, priority: ${priority}, budget_us: ${budgetUs}, period_us: ${periodUs} }`,
  );
  return [
    `format: ${SPEC_FORMAT}`,
    `title: ${JSON.stringify(system.name)}`,
    '',
    ...(microkit?.notes ?? []).map(comment),
    `microkit: ${JSON.stringify(relative(folder, system.file).replaceAll(sep, '/'))}`,
    '',
    comment('These two follow from the file. Take the "#" away to choose others:'),
    comment(`platform: ${system.platforms()[0].name}`),
    comment(`system.protocol: ${protocol}`),
    '',
    comment('The file has these settings now. Give any of them here, in a variant or in the sweep to try a change:'),
    ...found.map(comment),
    '',
    'traffic:',
    '  transport: udp # or tcp',
    '  arrivals: paced # or poisson, or bursts',
    '',
    'sweep:',
    `  traffic.load_mbps: ${loadRange(Math.min(...linkRates(system.cases[0].point)))}`,
    '',
  ].join('\n');
}
