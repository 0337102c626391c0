import { basename, dirname, join, resolve } from 'node:path';
import { Args, Flags } from '@oclif/core';
import { type Answer, BaseCommand } from '../cli/command.js';
import { drawing, json, measured } from '../cli/flags.js';
import { Reporter } from '../cli/reports.js';
import { notify } from '../cli/terminal.js';
import { InputError, mapAll } from '../io/errors.js';
import { ensureWritable } from '../io/files.js';
import { findResults, readResults } from '../results/store.js';
import { sweptColumns } from '../results/table.js';
import { findSpecs } from '../spec/find.js';
import { readPresentation } from '../spec/presentation.js';

export default class Plot extends BaseCommand {
  static override summary = 'Rebuild charts and reports from stored results';
  static override examples = [
    'sddf-bench plot results/multicore',
    'sddf-bench plot results/multicore --spec figures.yaml',
  ];
  static override args = {
    dir: Args.string({ description: 'A results folder, or a tree of them', required: true, ignoreStdin: true }),
  };
  static override flags = {
    out: Flags.string({
      summary: 'Folder to write reports/ under (default: the one that holds results/)',
      helpValue: 'DIR',
    }),
    spec: Flags.string({
      summary: 'Take the title, description, labels, charts and tables from this file',
      helpValue: 'FILE',
    }),
    ...measured,
    ...drawing,
    ...json,
  };

  protected async answer(): Promise<Answer> {
    const { args, flags } = await this.parse(Plot);
    const folders = findResults(args.dir);
    const { spec } = flags;
    if (spec !== undefined && folders.length > 1)
      throw new InputError(
        `--spec is for one experiment, and ${args.dir} holds ${folders.length}. Give its folder, such as ${folders[0]}.`,
      );
    const all = mapAll(folders, readResults).map((results) =>
      spec === undefined
        ? results
        : {
            ...results,
            presentation: readPresentation(findSpecs([spec], notify)[0], sweptColumns(results.tables.results)),
          },
    );
    const besideResults = basename(dirname(resolve(folders[0]))) === 'results' ? join(folders[0], '..', '..') : '.';
    const root = join(flags.out ?? besideResults, 'reports');
    ensureWritable(root);
    const page = await new Reporter(root, flags, all.length).write(all, folders);
    return { json: { report: page }, text: `Report: ${page}` };
  }
}
