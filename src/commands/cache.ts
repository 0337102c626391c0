import { Args, Flags } from '@oclif/core';
import { type Answer, BaseCommand } from '../cli/command.js';
import { cacheDir, json } from '../cli/flags.js';
import { openCache } from '../cli/runner.js';
import { brief, plural } from '../io/text.js';
import type { CacheUsage } from '../run/cache.js';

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
    const store = openCache(flags['cache-dir']);
    if (args.action === 'clear') store.clear(flags.stale);
    const { current, stale } = store.usage();
    const size = ({ points, bytes }: CacheUsage): string => `${plural(points, 'point')} (${brief(bytes / 1e6)} MB)`;
    return {
      json: { folder: store.folder, current, stale },
      text: `${store.folder}${args.action === 'clear' ? ' is cleared, and' : ''} holds ${size(current)} for this simulator, and ${size(stale)} from other builds.`,
    };
  }
}
