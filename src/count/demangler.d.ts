declare module 'gecko-profiler-demangle/index_bg.js' {
  export function __wbg_set_wasm(exports: WebAssembly.Exports): void;
  /** A name that is not mangled comes back as it is. */
  export function demangle_any(name: string): string;
}
