// Bundles src/ into dist/. What every command loads is bundled in, since finding and reading hundreds of
// files would be most of a short command's time; the rest is loaded from node_modules when it is needed.
import { readFileSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

const BUNDLED = ['@oclif/core', 'yaml'];
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const common = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'esm',
  outdir: 'dist',
  logLevel: 'warning',
  external: [...Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)), 'typescript'],
};

rmSync('dist', { recursive: true, force: true });
await Promise.all([
  // On its own, so that its bytes are the simulator's code and nothing else: the cache hashes them.
  build({ ...common, entryPoints: { worker: 'src/run/worker.ts' } }),
  build({
    ...common,
    entryPoints: { cli: 'src/cli/main.ts', index: 'src/index.ts', 'slurm-task': 'src/run/slurm-task.ts' },
    splitting: true,
    banner: { js: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);" },
  }),
]);
