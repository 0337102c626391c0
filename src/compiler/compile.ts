import binaryen from 'binaryen';
import ts from 'typescript';
import type { Image } from '../sim/compiled/image.js';
import { Layout } from './layout.js';
import { Linker } from './linker.js';
import { nameOf, Source } from './source.js';
import { withoutTrapCalls } from './values.js';

export interface Target {
  readonly file: string;
  /** As `Class.method`. */
  readonly method: string;
  /** Classes of which there is only ever one instance. Each gets a fixed address, which saves following pointers to it. */
  readonly singletons: readonly string[];
}

export const SDDF_BOARD: Target = {
  file: 'src/sim/sddf/system.ts',
  method: 'SddfBoard.runUntil',
  singletons: ['Clock', 'Kernel', 'Nic', 'Switch'],
};

/** Compiles a method, and all that it calls, to WebAssembly. */
export function compile({ file, method, singletons }: Target): Image {
  const source = new Source(file);
  const [className, methodName] = method.split('.');
  const entry = source.classes
    .filter((each) => nameOf(each) === className)
    .flatMap((each) => source.members(each, methodName))
    .find(ts.isMethodDeclaration);
  if (entry === undefined) throw new Error(`${file} has no ${method}`);
  const layout = new Layout(source, singletons);
  return { wasm: assemble(new Linker(source, layout).module(entry)), ...layout.describe() };
}

function assemble(text: string): Uint8Array {
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  // The linker has inlined what pays. One huge function would be slow to compile, and short of registers.
  binaryen.setOneCallerInlineMaxSize(0);
  binaryen.setAlwaysInlineMaxSize(8);
  // Otherwise a load whose value is not used has to stay, in case it traps.
  binaryen.setTrapsNeverHappen(true);
  // Names let a profiler say where the time goes.
  binaryen.setDebugInfo(true);
  const optimised = withModule(text, (module) => {
    module.optimize();
    module.optimize();
    return module.emitText();
  });
  return withModule(withoutTrapCalls(optimised), (module) => module.emitBinary());
}

function withModule<Result>(text: string, use: (module: binaryen.Module) => Result): Result {
  const module = binaryen.parseText(text);
  try {
    if (!module.validate()) throw new Error('the compiler made invalid WebAssembly');
    return use(module);
  } finally {
    module.dispose();
  }
}
