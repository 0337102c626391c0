import { basename, dirname, join, resolve } from 'node:path';
import { mapAll } from '../../io/errors.js';
import { ensureWritable } from '../../io/files.js';
import { findResults, readResults } from '../../results/store.js';
import type { Answer } from '../command.js';
import { reporter } from '../reports.js';

export async function plot(args: { dir: string }, flags: { out?: string; measured?: string }): Promise<Answer> {
  const folders = findResults(args.dir);
  const all = mapAll(folders, readResults);
  const besideResults = basename(dirname(resolve(folders[0]))) === 'results' ? join(folders[0], '..', '..') : '.';
  const root = join(flags.out ?? besideResults, 'reports');
  ensureWritable(root);
  const page = await reporter(root, flags.measured)(all);
  return { json: { report: page }, text: `Report: ${page}` };
}
