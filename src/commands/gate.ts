import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Args, Flags, type Interfaces } from '@oclif/core';
import { checkExperiments, conclude, type Judgement } from '../analysis/compare/compare.js';
import type { Finding } from '../analysis/compare/findings.js';
import { type Answer, BaseCommand } from '../cli/command.js';
import { countWithConsoles, serviceOf } from '../cli/count.js';
import { counting, forSpecs, json, judging, running } from '../cli/flags.js';
import { interruptible, onInterrupt } from '../cli/interrupt.js';
import { openCache, withRunner } from '../cli/runner.js';
import { notify } from '../cli/terminal.js';
import { compareOptions, deliver, withErrorSummary } from '../cli/verdict.js';
import type { Service } from '../count/traffic.js';
import { findBranch } from '../gate/branch.js';
import { buildSides } from '../gate/build.js';
import { withImage } from '../gate/image.js';
import { pluginsOf } from '../gate/plugins.js';
import { checkInside, Sides } from '../gate/sides.js';
import { openSubjects, type GatedFile } from '../gate/subjects.js';
import { judgeSubjects } from '../gate/verdict.js';
import { InputError } from '../io/errors.js';
import { isSystemFile } from '../spec/document.js';

type GateFlags = Interfaces.InferredFlags<typeof Gate.flags>;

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
    ...counting,
    ...judging,
    ...forSpecs,
    ...running,
    ...json,
  };

  protected async answer(): Promise<Answer> {
    const { argv, flags } = await this.parse(Gate);
    const files = argv.map(String);
    return withErrorSummary(flags, async () => {
      const branch = await findBranch('.', flags.base);
      for (const file of [...files, flags.image ?? []].flat()) checkInside(branch, file);
      if (flags.image !== undefined && !files.some(isSystemFile))
        throw new InputError('--image needs the .system file that the image is made from. Give that as a FILE.');
      const stray = Object.keys(counting).find((flag) => flags[flag as keyof typeof counting] !== undefined);
      if (stray !== undefined && flags.image === undefined)
        throw new InputError(`--${stray} is for counting an image. Give --image too, or leave it out.`);
      const service = serviceOf(flags);
      const sides = new Sides(branch);
      try {
        const names = { base: `${flags.base} (${branch.mergeBase.slice(0, 8)})`, current: 'the working tree' };
        return await deliver({ ...(await judge(files, sides, flags, service)), ...names }, flags, 'gate');
      } finally {
        sides.remove();
      }
    });
  }
}

async function judge(files: readonly string[], sides: Sides, flags: GateFlags, service: Service): Promise<Judgement> {
  const options = compareOptions(flags);
  const { build: command, image } = flags;
  onInterrupt('The repository is as it was.');
  const ofBuild = await interruptible(async (signal) => {
    await sides.checkOut(signal);
    return command === undefined
      ? []
      : buildSides(sides, { command, targets: [...files, image ?? []].flat(), notify, signal });
  });
  const plugins = await pluginsOf(sides, flags.plugin ?? []);
  const opened = openSubjects(files, sides, { set: flags.set ?? [], plugins, built: command !== undefined });
  checkExperiments(
    options,
    opened.map(({ name }) => name),
  );
  const doubts = [...ofBuild, ...plugins.doubts, ...sides.doubts()];
  // A doubt is of the whole run. It stands with the first file, where programs look for what was not judged.
  const withDoubts = (texts: readonly string[]): Finding[] =>
    texts.map((text) => ({ experiment: opened[0].name, kind: 'untested', text }));
  if (doubts.length === 0 && sides.areTheSame(outputsOf(flags))) {
    const commit = sides.branch.head.slice(0, 8);
    const text = `nothing was compared, as both sides are the commit ${commit} and the tree is clean. Check out the change, and give as the base the branch that it left`;
    return conclude(
      opened.map(({ name }) => ({ name, differences: [] })),
      withDoubts([text]),
      options,
    );
  }
  const subjects = image === undefined ? opened : await counted(opened, image, sides, flags, service);
  const { experiments, findings } = await withRunner(flags, flags.out ?? '.', (runner) =>
    judgeSubjects(subjects, runner, options),
  );
  return conclude(experiments, [...withDoubts(doubts), ...findings], options);
}

function outputsOf({ markdown, junit, out, 'cache-dir': cache }: GateFlags): string[] {
  return [markdown, junit, out && join(out, 'reports'), openCache(cache).folder].filter((path) => path !== undefined);
}

function counted(
  subjects: readonly GatedFile[],
  image: string,
  sides: Sides,
  flags: GateFlags,
  service: Service,
): Promise<GatedFile[]> {
  const keep = (): string => flags.out ?? mkdtempSync(join(tmpdir(), 'sddf-bench-console-'));
  return withImage(subjects, sides, notify, (side, microkit) => {
    const elfFolders = (flags.elf ?? []).map(side.find);
    return countWithConsoles(
      side.find(image),
      microkit,
      { elfFolders, service, notify: (message) => notify(side.tidy(message)) },
      keep,
    );
  });
}
