// Loads the bundled CLI with the bytecode that the build saved for it, which halves a short command's
// time. Node 22 can do this by itself. V8 ignores bytecode that another version of it made.
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { Script } = require('node:vm');

const BUNDLE = join(__dirname, '..', 'dist', 'cli.cjs');
const BYTECODE = join(__dirname, '..', 'dist', 'cli.bytecode');

function load() {
  const source = `(function (module, require, importModule, bundleUrl) {${readFileSync(BUNDLE, 'latin1')}\n})`;
  const script = new Script(source, {
    filename: BUNDLE,
    cachedData: existsSync(BYTECODE) ? readFileSync(BYTECODE) : undefined,
  });
  // oclif looks its commands up by requiring the bundle, and must find this copy.
  const bundle = (require.cache[BUNDLE] = { exports: {}, loaded: true });
  script.runInThisContext()(bundle, require, (name) => import(name), pathToFileURL(BUNDLE).href);
  return { main: bundle.exports.main, script };
}

module.exports = { load, BUNDLE, BYTECODE };
