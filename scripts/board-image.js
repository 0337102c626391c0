// An esbuild plugin that supplies src/run/board-image.js: the running sDDF board, compiled to WebAssembly.
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const COMPILER = 'node_modules/.cache/sddf-bench/compiler.mjs';

async function contents() {
  const options = { bundle: true, platform: 'node', format: 'esm', packages: 'external', logLevel: 'warning' };
  await build({ ...options, entryPoints: ['src/compiler/compile.ts'], outfile: COMPILER });
  const { compile, SDDF_BOARD } = await import(pathToFileURL(COMPILER));
  const { wasm, ...layout } = compile(SDDF_BOARD);
  return `export const BOARD_IMAGE = {
    ...JSON.parse(${JSON.stringify(JSON.stringify(layout))}),
    wasm: Buffer.from('${Buffer.from(wasm).toString('base64')}', 'base64'),
  };`;
}

export const boardImage = {
  name: 'board-image',
  setup(bundler) {
    bundler.onResolve({ filter: /\/board-image\.js$/ }, () => ({ path: 'board-image', namespace: 'compiled' }));
    bundler.onLoad({ filter: /./, namespace: 'compiled' }, () =>
      contents().then(
        (text) => ({ contents: text }),
        (error) => ({ errors: [{ text: error.message }] }),
      ),
    );
  },
};
