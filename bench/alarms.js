// How often `compare` raises an alarm when only the seed has changed, and when every cost has risen by 5%.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { compare, loadSpec, runSpec } from '../dist/index.js';
import { scratch } from './process.js';

const TRIALS = 20;
const { samples } = parseArgs({ options: { samples: { type: 'string', default: '20000' } } }).values;
const common = ['repeats=3', `traffic.samples=${samples}`];
const run = (...set) => runSpec(loadSpec('multicore', { set: [...common, ...set] }), { cache: false });

const { costs } = loadSpec('multicore').cases[0].point.platform;
const snakeCase = (name) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
const dearer = Object.fromEntries(Object.entries(costs).map(([name, cycles]) => [snakeCase(name), 1.05 * cycles]));
const platform = join(scratch, 'dearer.yaml');
writeFileSync(platform, JSON.stringify({ extends: 'imx8mm', costs: dearer }));

let [falseAlarms, caught] = [0, 0];
let base = await run('seed=0');
for (let trial = 1; trial <= TRIALS; trial++) {
  const reseeded = await run(`seed=${trial}`);
  if (!compare(base, reseeded).passed) falseAlarms++;
  if (!compare(base, await run(`seed=${1000 + trial}`, `platform=${platform}`)).passed) caught++;
  base = reseeded;
  console.error(`Trial ${trial} of ${TRIALS}`);
}
console.log(
  `A new seed alone raised ${falseAlarms} of ${TRIALS} alarms; 5% more cycles was caught ${caught} times of ${TRIALS}.`,
);
