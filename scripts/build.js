// Bundles src/ into dist/: the CLI, the library, and what workers and Slurm tasks run.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { parse } from 'yaml';
import loader from '../bin/load.cjs';
import { boardImage } from './board-image.js';

// What every command needs is bundled into the CLI, as finding and reading its hundreds of files would
// be most of a short command's time. The rest is loaded from node_modules when it is needed.
const ALWAYS_NEEDED = ['@oclif/core', 'yaml', 'csv-parse', 'csv-stringify'];
const dependencies = Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).dependencies);
const common = { bundle: true, platform: 'node', target: 'node20', logLevel: 'warning' };

rmSync('dist', { recursive: true, force: true });
// Without splitting, the worker's bytes are the simulator's code and nothing else: the cache hashes them.
await build({
  ...common,
  entryPoints: { index: 'src/index.ts', worker: 'src/run/worker.ts', 'slurm-task': 'src/run/slurm-task.ts' },
  format: 'esm',
  packages: 'external',
  outdir: 'dist',
  plugins: [boardImage],
  // Compiled code knows an object's class by its name.
  keepNames: true,
});

const { outputFiles } = await build({
  ...common,
  entryPoints: ['src/cli/main.ts'],
  format: 'cjs',
  external: [...dependencies.filter((name) => !ALWAYS_NEEDED.includes(name)), 'typescript'],
  define: { 'import.meta.url': 'bundleUrl' },
  minifyWhitespace: true,
  lineLimit: 200,
  legalComments: 'none',
  write: false,
});
// A script that is run from bytecode cannot use import(), so the loader lends it its own.
const ascii = outputFiles[0].text.replace(
  /[\u0080-\uffff]/g,
  (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
);
writeFileSync(loader.BUNDLE, ascii.replace(/(?<![\w.$])import\(/g, 'importModule('));

const platforms = readdirSync('platforms').map((name) => readFileSync(`platforms/${name}`, 'utf8'));
writeFileSync('dist/platforms.json', JSON.stringify(platforms.map((text) => [text, parse(text)])));

// V8 compiles a function when it is first called, so the short commands are run before the bytecode is saved.
const rehearsal = `
  const { load, BYTECODE } = require('./bin/load.cjs');
  const { main, script } = load();
  main(['--help'])
    .then(() => main(['run', '--help']))
    .then(() => main(['check', 'experiments']))
    .then(() => require('node:fs').writeFileSync(BYTECODE, script.createCachedData()))
    .then(() => (process.exitCode = 0));`;
execFileSync(process.execPath, ['--input-type=commonjs', '--eval', rehearsal], { stdio: 'pipe' });
