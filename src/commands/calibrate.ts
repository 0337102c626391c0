import { dirname, join, resolve } from 'node:path';
import { Flags } from '@oclif/core';
import { calibrate as fit } from '../analysis/fidelity/calibrate.js';
import { platformName, sweepsToFit } from '../analysis/fidelity/fidelity.js';
import { type Answer, BaseCommand } from '../cli/command.js';
import { hardware, json, optionalSpecArgs, repeatable, running, forSpecs } from '../cli/flags.js';
import { loadSweeps } from '../cli/hardware.js';
import { withRunner } from '../cli/runner.js';
import { notify } from '../cli/terminal.js';
import { InputError } from '../io/errors.js';
import { ensureWritable, writeAtomically } from '../io/files.js';
import { brief } from '../io/text.js';
import { toTerminal } from '../report/text-table.js';
import { whyInexact } from '../results/caveats.js';
import { formatPlatform } from '../spec/platform.js';

export default class Calibrate extends BaseCommand {
  static override summary = "Fit a platform's costs to hardware measurements";
  static override examples = [
    'sddf-bench calibrate board.yaml --measured runs --fit client_rx_cycles,wakeup_cycles --out my-board.yaml',
  ];
  static override strict = false;
  static override args = optionalSpecArgs;
  static override flags = {
    ...hardware,
    fit: repeatable({
      summary: 'Costs to fit, with commas between (default: those that the platform fitted or guessed)',
      helpValue: 'NAMES',
    }),
    'hold-out': repeatable({ summary: 'A sweep to leave out, by the name that "fidelity" shows', helpValue: 'SWEEP' }),
    samples: Flags.integer({
      summary: 'Samples for each point while fitting',
      helpValue: 'N',
      default: 10_000,
      min: 100,
    }),
    rounds: Flags.integer({ summary: 'The most rounds of the optimiser', helpValue: 'N', default: 10, min: 1 }),
    out: Flags.string({
      summary: 'The platform file to write, or a folder for platform.yaml',
      helpValue: 'FILE',
      default: 'platform.yaml',
    }),
    ...forSpecs,
    ...running,
    ...json,
  };

  protected async answer(): Promise<Answer> {
    const { argv, flags } = await this.parse(Calibrate);
    const all = await loadSweeps(argv, flags);
    const file = /\.ya?ml$/i.test(flags.out) ? flags.out : join(flags.out, 'platform.yaml');
    if (all.some(({ spec }) => resolve(spec.file) === resolve(file)))
      throw new InputError(`--out ${flags.out}: that is one of the specs. Name another file.`);
    const sweeps = sweepsToFit(all, flags['hold-out'] ?? [], notify);
    ensureWritable(dirname(file));
    const names = (flags.fit ?? []).flatMap((list) => list.split(',')).map((name) => name.trim());
    const checks = all.filter(
      (each) =>
        !sweeps.includes(each) &&
        each.use !== 'show' &&
        !each.plotted &&
        platformName(each) === platformName(sweeps[0]),
    );
    const options = { fit: names, samples: flags.samples, rounds: flags.rounds };
    const {
      file: platform,
      changes,
      warnings,
    } = await withRunner(flags, dirname(file), (runner) => fit(sweeps, { ...options, checks }, runner, notify));
    writeAtomically(file, formatPlatform(platform));
    for (const warning of warnings) notify(`warning: ${warning}`);
    const table = toTerminal({
      head: ['parameter', 'from', 'to', 'unit'],
      rows: changes.map(({ name, from, to, unit }) => [name, String(from), String(to), unit]),
    });
    const inexact = whyInexact(platform.errorPct);
    const remedy = "Check the spec against the board's build, clock and cores, and fit more costs or give more rounds";
    if (inexact !== null) notify(`error: the fit failed: ${file} ${inexact}. ${remedy}.`);
    const { throughput, cpu, rtt } = platform.errorPct;
    const errors = `Mean error: ${brief(throughput)}% on throughput, ${brief(cpu)}% on CPU and ${brief(rtt)}% on the median RTT.`;
    return {
      json: {
        platform: file,
        fitted: changes,
        fitted_to: platform.fittedTo.map(({ text }) => text),
        error_pct: platform.errorPct,
        warnings,
      },
      text: `${table}\n\n${errors}\nPlatform: ${file}`,
      failed: inexact !== null,
    };
  }
}
