import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Args, Flags } from '@oclif/core';
import { checkExperiments, conclude } from '../analysis/compare/compare.js';
import { type Answer, BaseCommand } from '../cli/command.js';
import { countWithConsoles } from '../cli/count.js';
import { json, judging, running, forSpecs } from '../cli/flags.js';
import { interruptible, onInterrupt } from '../cli/interrupt.js';
import { withRunner } from '../cli/runner.js';
import { notify } from '../cli/terminal.js';
import { addStepSummary, compareOptions, deliver } from '../cli/verdict.js';
import { Checkouts, findChange } from '../gate/checkouts.js';
import { withImage } from '../gate/image.js';
import { checkInside, pluginsOf, prepareSides } from '../gate/sides.js';
import { openSubjects } from '../gate/subjects.js';
import { judgeSubjects } from '../gate/verdict.js';
import { InputError, messageOf } from '../io/errors.js';
import { errorMarkdown } from '../report/comparison/markdown.js';
import { isSystemFile } from '../spec/document.js';

export default class Gate extends BaseCommand {
  static override summary = 'Build and test both sides of a change, and give one verdict';
  static override examples = [
    "sddf-bench gate build/echo_server.system --base origin/main --build 'make build/echo_server.system'",
    'sddf-bench gate specs --base origin/main --fail-undecided --markdown verdict.md',
  ];
  static override strict = false;
  static override args = {
    file: Args.string({
      description: '.system files, specs or folders of specs, in the repository',
      required: true,
      ignoreStdin: true,
    }),
  };
  static override flags = {
    base: Flags.string({
      summary: 'The branch that the change is to be merged into',
      helpValue: 'REV',
      required: true,
    }),
    build: Flags.string({
      summary: 'A shell command that writes the files, run in a fresh copy of each side',
      helpValue: 'COMMAND',
    }),
    image: Flags.string({
      summary: 'The image for QEMU that the build writes from the first .system file: count its instructions too',
      helpValue: 'IMAGE',
    }),
    ...judging,
    ...forSpecs,
    ...running,
    ...json,
  };

  protected async answer(): Promise<Answer> {
    const { argv, flags } = await this.parse(Gate);
    const files = argv.map(String);
    const options = compareOptions(flags);
    const change = await findChange('.', flags.base);
    for (const file of [...files, flags.image ?? []].flat()) checkInside(change, file);
    if (flags.image !== undefined && !files.some(isSystemFile))
      throw new InputError('--image needs the .system file that the image is made from. Give that as a FILE.');
    const checkouts = new Checkouts(notify);
    try {
      onInterrupt('The repository is as it was.');
      const sides = await interruptible((signal) =>
        prepareSides(change, checkouts, { build: flags.build, notify, signal }),
      );
      const plugins = await pluginsOf(sides, change, flags.plugin ?? []);
      const opened = openSubjects(
        files,
        sides,
        plugins.map((own) => ({ set: flags.set, plugins: own })),
        flags.build !== undefined,
      );
      checkExperiments(
        options,
        opened.map(({ name }) => name),
      );
      const keep = (): string =>
        flags.out === undefined ? mkdtempSync(join(tmpdir(), 'sddf-bench-console-')) : flags.out;
      const subjects =
        flags.image === undefined
          ? opened
          : await withImage(opened, flags.image, sides, notify, (image, microkit) =>
              countWithConsoles(image, microkit, keep),
            );
      const experiments = await withRunner(flags, flags.out ?? '.', (runner) =>
        judgeSubjects(subjects, runner, options),
      );
      const names = { base: `${flags.base} (${change.mergeBase.slice(0, 8)})`, current: 'the working tree' };
      return await deliver({ ...conclude(experiments, [], [], options), ...names }, flags, 'gate');
    } catch (error) {
      addStepSummary(() => errorMarkdown(messageOf(error)));
      throw error;
    } finally {
      checkouts.remove();
    }
  }
}
