// Writes what follows from the compiled source: the JSON Schemas, oclif's manifest and the reference of the commands.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { stripVTControlCharacters } from 'node:util';
import { CommandHelp, Config, Plugin } from '@oclif/core';
import { labSchema } from '../dist/board/lab/schema.js';
import { GROUPS } from '../dist/cli/help.js';
import { toJsonSchema } from '../dist/spec/json-schema.js';
import { platformSchema } from '../dist/spec/platform-schema.js';
import { specSchema } from '../dist/spec/schema.js';

/** A file that is up to date is left alone, as a test may be reading it. */
function update(file, text) {
  if (!existsSync(file) || readFileSync(file, 'utf8') !== text) writeFileSync(file, text);
}

for (const [name, schema] of Object.entries({ spec: specSchema, platform: platformSchema, lab: labSchema }))
  update(`schema/${name}.schema.json`, `${JSON.stringify(toJsonSchema(schema), null, 2)}\n`);

// As `oclif manifest` would write it. With it, a command's module is loaded only to run that command.
const plugin = new Plugin({ root: process.cwd(), type: 'core', ignoreManifest: true, errorOnManifestCreate: true });
await plugin.load();
update('oclif.manifest.json', JSON.stringify(plugin.manifest));

const config = await Config.load(process.cwd());
const ids = Object.values(GROUPS).flat();
const sections = [...ids, ...plugin.commandIDs.filter((id) => !ids.includes(id))].map((id) => {
  const command = config.findCommand(id);
  const help = new CommandHelp(command, config, { maxWidth: 110 }).generate();
  return `## ${id}\n\n${command.summary}.\n\n\`\`\`text\n${stripVTControlCharacters(help)}\n\`\`\``;
});
const lead = 'This is what `sddf-bench COMMAND --help` prints for each command. The build writes this page.';
update('docs/commands.md', `${['# Commands', lead, ...sections].join('\n\n')}\n`);
