import { Heap, type Memory } from './heap.js';
import type { Image } from './image.js';

interface Exports {
  readonly memory: Memory;
  readonly entry: (object: number, argument: number) => number | undefined;
}

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Exports };
};

/** Runs a compiled method, on one object at a time. */
export class Machine {
  private readonly exports: Exports;

  constructor(private readonly image: Image) {
    this.exports = new WebAssembly.Instance(new WebAssembly.Module(image.wasm)).exports;
  }

  /**
   * Moves an object, and all that it leads to, into the machine, which ends the use of the last one. Returns its
   * compiled method. JavaScript may go on reading and writing those objects that are `watched`.
   */
  load(object: object, watched: (object: object) => boolean): (argument: number) => number | undefined {
    const { memory, entry } = this.exports;
    const heap = new Heap(memory, this.image, object);
    heap.attach(watched);
    return (argument) => entry(heap.root, argument);
  }
}
