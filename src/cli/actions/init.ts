import { existsSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError } from '../../io/errors.js';
import { ensureWritable, writeAtomically } from '../../io/files.js';
import { packagePath } from '../../io/package.js';
import { shellQuote } from '../../io/text.js';
import type { Answer } from '../command.js';

export function init(args: { file: string }, flags: { force: boolean }): Answer {
  const file = /\.ya?ml$/i.test(args.file) ? args.file : `${args.file}.yaml`;
  if (existsSync(file) && !flags.force)
    throw new InputError(`${file}: it already exists. Choose another name, or pass --force to replace it.`);
  ensureWritable(dirname(file), 'Choose another.');
  const schema = pathToFileURL(packagePath('schema', 'spec.schema.json')).href;
  writeAtomically(
    file,
    `# yaml-language-server: $schema=${schema}\n${readFileSync(packagePath('schema', 'template.yaml'), 'utf8')}`,
  );
  return { json: { file }, text: `Wrote ${file}. Edit it, then: sddf-bench run ${shellQuote(file)}` };
}
