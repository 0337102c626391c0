import { Args, Flags } from '@oclif/core';
import { type Answer, BaseCommand } from '../cli/command.js';
import { cacheDir, json } from '../cli/flags.js';

export default class CacheCommand extends BaseCommand {
  static override summary = 'Show or clear the cache of simulated points';
  static override examples = ['sddf-bench cache', 'sddf-bench cache clear --stale'];
  static override args = {
    action: Args.string({ description: 'What to do', options: ['show', 'clear'], default: 'show', ignoreStdin: true }),
  };
  static override flags = {
    stale: Flags.boolean({ summary: 'clear: only what other builds of the simulator left' }),
    ...cacheDir,
    ...json,
  };

  protected async answer(): Promise<Answer> {
    const { args, flags } = await this.parse(CacheCommand);
    return (await import('../cli/actions/cache.js')).cache(args, flags);
  }
}
