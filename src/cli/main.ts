import { Config, Errors, run, settings } from '@oclif/core';
import { codeOf, InputError, messageOf } from '../io/errors.js';
import { packagePath } from '../io/package.js';
import { suggest } from '../io/suggest.js';
import { exitOnInterrupt } from './interrupt.js';
import { notify, print } from './terminal.js';

export { COMMANDS } from '../commands/index.js';

/** The one place where errors are printed: 2 for bad input, 1 for anything else. */
export async function main(args: readonly string[]): Promise<void> {
  exitOnInterrupt();
  // With nothing left to do, leaving at once saves Node from freeing its memory piece by piece.
  process.once('beforeExit', () => process.exit());
  process.stdout.on('error', (error) => {
    if (codeOf(error) !== 'EPIPE') throw error;
  });
  settings.enableAutoTranspile = false;
  try {
    const config = await Config.load({ root: packagePath(), userPlugins: false, devPlugins: false });
    const argv = args[0] === 'help' ? [...args.slice(1), '--help'] : [...args];
    const name = argv.at(0) ?? '-';
    if (!name.startsWith('-') && !config.commandIDs.includes(name))
      throw new InputError(`there is no command "${name}". ${suggest(name, config.commandIDs)}`);
    await run(argv, config);
  } catch (error) {
    const message = messageOf(error).replace('See more help with --help', `See "sddf-bench ${args[0]} --help".`);
    notify(message.replace(/^(?=\S)/gm, error instanceof InputError ? 'error: ' : ''));
    if (args.includes('--json')) print(JSON.stringify({ error: message }));
    if (process.env.SDDF_BENCH_DEBUG) console.error(error);
    process.exitCode =
      error instanceof InputError || error instanceof Errors.CLIError || message.startsWith('Parsing ') ? 2 : 1;
  }
}
