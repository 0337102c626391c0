import { basename, dirname, join, resolve } from 'node:path';
import { Args, Flags } from '@oclif/core';
import { type Answer, BaseCommand } from '../cli/command.js';
import { drawing, json, measured } from '../cli/flags.js';
import { reporter } from '../cli/reports.js';
import { mapAll } from '../io/errors.js';
import { ensureWritable } from '../io/files.js';
import { findResults, readResults } from '../results/store.js';

export default class Plot extends BaseCommand {
  static override summary = 'Rebuild charts and reports from stored results';
  static override examples = ['sddf-bench plot results/multicore'];
  static override args = {
    dir: Args.string({ description: 'A results folder, or a tree of them', required: true, ignoreStdin: true }),
  };
  static override flags = {
    out: Flags.string({
      summary: 'Folder to write reports/ under (default: the one that holds results/)',
      helpValue: 'DIR',
    }),
    ...measured,
    ...drawing,
    ...json,
  };

  protected async answer(): Promise<Answer> {
    const { args, flags } = await this.parse(Plot);
    const folders = findResults(args.dir);
    const all = mapAll(folders, readResults);
    const besideResults = basename(dirname(resolve(folders[0]))) === 'results' ? join(folders[0], '..', '..') : '.';
    const root = join(flags.out ?? besideResults, 'reports');
    ensureWritable(root);
    const page = await reporter(root, flags)(all, folders);
    return { json: { report: page }, text: `Report: ${page}` };
  }
}
