// What one task of a Slurm array runs: node task.js INDEX, in the job's folder.
import { appendFileSync, readFileSync } from 'node:fs';
import { messageOf } from '../../io/errors.js';
import simulate from '../worker.js';
import { Cache } from '../cache.js';
import type { Outcome } from '../executor.js';
import type { Chunk } from './executor.js';

const index = process.argv[2];
const chunk = JSON.parse(readFileSync(`${index}.json`, 'utf8')) as Chunk;
const cache = chunk.cacheFolder === null ? null : new Cache(chunk.cacheFolder);

for (const { key, point } of chunk.tasks) {
  let outcome: Outcome;
  try {
    outcome = { measurement: await simulate({ point }) };
  } catch (error) {
    outcome = { error: messageOf(error) };
  }
  appendFileSync(`${index}.out`, `${JSON.stringify(outcome)}\n`);
  try {
    // So that the point is kept even if the command that is waiting for it has been killed.
    if (outcome.measurement !== undefined) cache?.set(key, outcome.measurement);
  } catch {
    // This node may not see the cache. The waiting command stores the point too.
  }
}
