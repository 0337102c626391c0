/** What a field or a variable holds. The last two are arrays. */
export type Kind = 'float' | 'int' | 'boolean' | 'object' | 'floats' | 'objects';

export interface Field {
  readonly name: string;
  readonly kind: Kind;
  readonly offset: number;
  /** Compiled code may change it, or what is in it. */
  readonly mutable: boolean;
}

/** How the objects of one class lie in memory. It has only the fields that compiled code uses. */
export interface Shape {
  readonly id: number;
  readonly bytes: number;
  /** Where the one instance must lie, if the class is a singleton. */
  readonly address?: number;
  readonly fields: readonly Field[];
}

/** What `src/compiler/` makes of a method and all that it calls. */
export interface Image {
  /** Exports `memory`, and the method as `entry`. */
  readonly wasm: Uint8Array;
  /** By the name of the class. All plain objects share `Object`. */
  readonly shapes: Readonly<Partial<Record<string, Shape>>>;
  /** Memory below this is kept for singletons. */
  readonly reservedBytes: number;
}

/** An object starts with its shape's id, and an array with its length. Null is address 0. */
export const HEADER_BYTES = 8;

export const ELEMENTS: Readonly<Partial<Record<Kind, Kind>>> = { floats: 'float', objects: 'object' };

export function bytesOf(kind: Kind): number {
  return kind === 'float' ? 8 : 4;
}
