import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Args, Flags } from '@oclif/core';
import { type Answer, BaseCommand } from '../cli/command.js';
import { json } from '../cli/flags.js';
import { loadOneSpec } from '../cli/specs.js';
import { InputError } from '../io/errors.js';
import { ensureWritable, writeAtomically } from '../io/files.js';
import { packagePath } from '../io/package.js';
import { shellQuote } from '../io/text.js';
import { isSystemFile } from '../spec/document.js';
import { generalTemplate, templateFor } from '../spec/template.js';

export default class Init extends BaseCommand {
  static override summary = 'Write a commented spec to start from';
  static override examples = ['sddf-bench init mine.yaml', 'sddf-bench init mine.yaml --from build/echo_server.system'];
  static override args = {
    file: Args.string({ description: 'The file to write', default: 'experiment.yaml', ignoreStdin: true }),
  };
  static override flags = {
    from: Flags.string({ summary: 'A Microkit system description to write the spec for', helpValue: 'FILE.system' }),
    force: Flags.boolean({ summary: 'Replace the file if it exists' }),
    ...json,
  };

  protected async answer(): Promise<Answer> {
    const { args, flags } = await this.parse(Init);
    const file = /\.ya?ml$/i.test(args.file) ? args.file : `${args.file}.yaml`;
    if (existsSync(file) && !flags.force)
      throw new InputError(`${file}: it already exists. Choose another name, or pass --force to replace it.`);
    if (flags.from !== undefined && !isSystemFile(flags.from))
      throw new InputError(`--from ${flags.from}: this is not a .system file. Give the one that Microkit is given.`);
    const body =
      flags.from === undefined ? generalTemplate() : templateFor(await loadOneSpec(flags.from), dirname(file));
    ensureWritable(dirname(file), 'Choose another.');
    const schema = pathToFileURL(packagePath('schema', 'spec.schema.json')).href;
    writeAtomically(file, `# yaml-language-server: $schema=${schema}\n${body}`);
    return { json: { file }, text: `Wrote ${file}. Edit it, then: sddf-bench run ${shellQuote(file)}` };
  }
}
