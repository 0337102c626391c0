import { existsSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Args, Flags } from '@oclif/core';
import { type Answer, BaseCommand } from '../cli/command.js';
import { json } from '../cli/flags.js';
import { InputError } from '../io/errors.js';
import { ensureWritable, writeAtomically } from '../io/files.js';
import { packagePath } from '../io/package.js';
import { shellQuote } from '../io/text.js';

export default class Init extends BaseCommand {
  static override summary = 'Write a commented spec to start from';
  static override examples = ['sddf-bench init mine.yaml'];
  static override args = {
    file: Args.string({ description: 'The file to write', default: 'experiment.yaml', ignoreStdin: true }),
  };
  static override flags = { force: Flags.boolean({ summary: 'Replace the file if it exists' }), ...json };

  protected async answer(): Promise<Answer> {
    const { args, flags } = await this.parse(Init);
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
}
