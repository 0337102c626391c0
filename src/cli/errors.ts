import { Errors } from '@oclif/core';
import { codeOf, InputError, messageOf, reasonOf } from '../io/errors.js';
import { notify, print } from './terminal.js';

/** A reader that has gone away, as `head` does, must not cost the run. Any other failure to print is an error. */
export function guardOutput(): void {
  process.stderr.on('error', () => undefined);
  // oclif's own listener would throw.
  process.stdout.removeAllListeners('error').on('error', (error) => {
    if (codeOf(error) === 'EPIPE') return;
    notify(`error: cannot write to standard output: ${reasonOf(error)}.`);
    process.exitCode = 1;
  });
}

/** The one place where errors are printed. The exit code is 2 for bad input, and 1 for anything else. */
export function handle(error: unknown): void {
  const args = process.argv.slice(2);
  const message = messageOf(error).replace('See more help with --help', `See "sddf-bench ${args[0]} --help".`);
  notify(message.replace(/^(?=\S)/gm, error instanceof InputError ? 'error: ' : ''));
  if (args.includes('--json')) print(JSON.stringify({ error: message }));
  if (process.env.SDDF_BENCH_DEBUG) console.error(error);
  const badInput = error instanceof InputError || error instanceof Errors.CLIError || message.startsWith('Parsing ');
  process.exitCode = badInput ? 2 : 1;
}
