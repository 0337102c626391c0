import ts from 'typescript';
import { Body } from './body.js';
import { Frame } from './frame.js';
import type { Layout } from './layout.js';
import { SUPPORT } from './operators.js';
import { type Callable, nameOf, type Source } from './source.js';
import { read, resultOf, TRAP_IMPORT } from './values.js';

/** A function with up to this many loads, stores and calls is inlined, unless it is tagged `@noinline`. */
const INLINE_SIZE = 300;

/** Gathers a module: it translates each function when another first calls it. */
export class Linker {
  /** Null while the function is being translated, so that it is not inlined into itself. */
  private readonly definitions = new Map<Callable, string | null>();
  private readonly names = new Map<Callable, string>();

  constructor(
    readonly source: Source,
    readonly layout: Layout,
  ) {}

  module(entry: Callable): string {
    const name = this.link(entry);
    const functions = [...this.names].map(([callable, each]) => `(func ${each} ${this.define(callable)})`);
    const exports = `(memory (export "memory") 1) (export "entry" (func ${name}))`;
    return `(module ${TRAP_IMPORT} ${exports} ${SUPPORT} ${functions.join('\n')})`;
  }

  isInlined(callable: Callable): boolean {
    if (ts.getJSDocTags(callable).some(({ tagName }) => tagName.text === 'noinline')) return false;
    const definition = this.define(callable);
    // One that calls itself has been linked by now.
    if (definition === null || this.names.has(callable)) return false;
    return definition.split(/\.load|\.store|\(call /).length <= INLINE_SIZE;
  }

  /** The name to call a function by. */
  link(callable: Callable): string {
    const owner = ts.isClassLike(callable.parent) ? `${nameOf(callable.parent)}.` : '';
    const name = this.names.get(callable) ?? `$${owner}${nameOf(callable)}#${this.names.size}`;
    this.names.set(callable, name);
    this.define(callable);
    return name;
  }

  private define(callable: Callable): string | null {
    const known = this.definitions.get(callable);
    if (known !== undefined) return known;
    this.definitions.set(callable, null);
    const frame = new Frame();
    const self = ts.isClassLike(callable.parent) ? read(frame.variable('object')) : null;
    const operands = callable.parameters.map((each) => read(frame.variable(this.source.kindOf(each))));
    const count = operands.length + (self === null ? 0 : 1);
    const { kind, code } = new Body(this, frame, callable, self).translate(operands);
    const definition = `${frame.declare('param', 0, count)} ${resultOf(kind)} ${frame.declare('local', count)} ${code}`;
    this.definitions.set(callable, definition);
    return definition;
  }
}
