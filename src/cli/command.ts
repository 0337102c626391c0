import { Command } from '@oclif/core';
import { fit, widthOf } from '../io/columns.js';
import { exitOnInterrupt } from './interrupt.js';
import { print } from './terminal.js';

/** What a command has to say, for programs and for people. */
export interface Answer {
  readonly json: unknown;
  readonly text: string;
  /** A regression, an untrue claim or a failed point. */
  readonly failed?: boolean;
}

/** Commands load what they need only when they run, which keeps `--help` quick. */
export abstract class BaseCommand extends Command {
  protected abstract answer(): Promise<Answer>;

  async run(): Promise<void> {
    exitOnInterrupt();
    const { json, text, failed = false } = await this.answer();
    print(this.argv.includes('--json') ? JSON.stringify(json, null, 2) : fit(text, widthOf()));
    if (failed) process.exitCode = 1;
  }
}
