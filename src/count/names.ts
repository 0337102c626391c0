import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import * as demangler from 'gecko-profiler-demangle/index_bg.js';

/** What compilers add to the name of a function's copy or part. */
const SUFFIXES = /(\.(constprop|isra|part|cold|llvm|lto_priv|localalias|specialized|__uniq|\d+))+$/;

let loaded = false;

/** A symbol's name in its source, which the next build has too. */
export function sourceName(symbol: string): string {
  const name = symbol.replace(SUFFIXES, '');
  if (!/^_[ZR]/.test(name)) return name;
  if (!loaded) {
    // The package's own entry imports its WebAssembly as a module, which Node 20 cannot do.
    const bytes = readFileSync(createRequire(import.meta.url).resolve('gecko-profiler-demangle/index_bg.wasm'));
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { './index_bg.js': demangler });
    demangler.__wbg_set_wasm(exports);
    loaded = true;
  }
  return demangler.demangle_any(name);
}
