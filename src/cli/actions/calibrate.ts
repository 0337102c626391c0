import { dirname, join, resolve } from 'node:path';
import { calibrate as fit } from '../../analysis/fidelity/calibrate.js';
import { platformName } from '../../analysis/fidelity/fidelity.js';
import type { HardwareSweep } from '../../analysis/fidelity/sweeps.js';
import { InputError } from '../../io/errors.js';
import { ensureWritable, writeAtomically } from '../../io/files.js';
import { suggest } from '../../io/suggest.js';
import { toTerminal } from '../../report/text-table.js';
import { groupBy } from '../../results/table.js';
import { formatPlatform } from '../../spec/platform.js';
import type { Answer } from '../command.js';
import type { RunningFlags } from '../flags.js';
import { loadSweeps } from '../hardware.js';
import { withRunner } from '../runner.js';
import { notify } from '../terminal.js';

type Flags = RunningFlags &
  Parameters<typeof loadSweeps>[1] & {
    fit?: string[];
    'hold-out'?: string[];
    samples: number;
    rounds: number;
    out: string;
  };

export async function calibrate(args: readonly unknown[], flags: Flags): Promise<Answer> {
  const all = loadSweeps(args, flags);
  const file = /\.ya?ml$/i.test(flags.out) ? flags.out : join(flags.out, 'platform.yaml');
  if (all.some(({ spec }) => resolve(spec.file) === resolve(file)))
    throw new InputError(`--out ${flags.out}: that is one of the specs. Name another file.`);
  const sweeps = choose(all, flags['hold-out'] ?? []);
  ensureWritable(dirname(file));
  const names = (flags.fit ?? []).flatMap((list) => list.split(',')).map((name) => name.trim());
  const options = { fit: names, samples: flags.samples, rounds: flags.rounds };
  const {
    file: platform,
    changes,
    warnings,
  } = await withRunner(flags, dirname(file), (runner) => fit(sweeps, options, runner, notify));
  writeAtomically(file, formatPlatform(platform));
  for (const warning of warnings) notify(`warning: ${warning}`);
  const table = toTerminal({
    head: ['parameter', 'from', 'to', 'unit'],
    rows: changes.map(({ name, from, to, unit }) => [name, String(from), String(to), unit]),
  });
  return {
    json: { platform: file, fitted: changes, fitted_to: platform.fittedTo, warnings },
    text: `${table}\n\nPlatform: ${file}`,
  };
}

/** The sweeps that may be fitted, of the platform that has the most. */
function choose(all: readonly HardwareSweep[], heldOut: readonly string[]): HardwareSweep[] {
  const names = all.map(({ name }) => name);
  const unknown = heldOut.find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw new InputError(`--hold-out ${unknown}: there is no such sweep. ${suggest(unknown, names)}`);
  const usable = all.filter(({ use, name }) => use === 'fit' && !heldOut.includes(name));
  const [sweeps = [], ...others] = [...groupBy(usable, platformName).values()].sort((a, b) => b.length - a.length);
  if (sweeps.length === 0)
    throw new InputError('every sweep is held out, or marked "use: check" or "use: show". Leave one to fit.');
  for (const sweep of others.flat())
    notify(
      `Leaving out ${sweep.name}: it is for ${platformName(sweep)}, and this fit is for ${platformName(sweeps[0])}.`,
    );
  return sweeps;
}
