import { brief, plural } from '../../io/text.js';
import type { CacheUsage } from '../../run/cache.js';
import type { Answer } from '../command.js';
import { openCache } from '../runner.js';

export function cache(args: { action: string }, flags: { stale: boolean; 'cache-dir'?: string }): Answer {
  const store = openCache(flags['cache-dir']);
  if (args.action === 'clear') store.clear(flags.stale);
  const { current, stale } = store.usage();
  const size = ({ points, bytes }: CacheUsage): string => `${plural(points, 'point')} (${brief(bytes / 1e6)} MB)`;
  return {
    json: { folder: store.folder, current, stale },
    text: `${store.folder}${args.action === 'clear' ? ' is cleared, and' : ''} holds ${size(current)} for this simulator, and ${size(stale)} from other builds.`,
  };
}
