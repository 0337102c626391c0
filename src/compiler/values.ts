import type ts from 'typescript';
import type { Kind } from '../sim/compiled/image.js';
import { refuse } from './source.js';

/** An expression in WebAssembly's text format. */
export interface Value {
  readonly kind: Kind | 'void';
  readonly code: string;
}

/** Something that can be assigned to. `setUp` works out where it is, once, before it is read or written. */
export interface Place {
  readonly kind: Kind;
  readonly setUp: string;
  readonly get: string;
  set(code: string): string;
}

/** The labels that a condition jumps to. */
export interface Fork {
  readonly yes: string;
  readonly no: string;
}

/** The optimiser is told that nothing traps. It cannot see into this call, so it keeps the checks that lead here. */
export const TRAP = '(unreachable (call $trap))';
export const TRAP_IMPORT = '(import "" "trap" (func $trap))';
export const withoutTrapCalls = (text: string): string => text.replace(/\(import .*|\(call \$trap\)/g, '');

export const typeOf = (kind: Kind | 'void'): string => (kind === 'float' ? 'f64' : 'i32');
export const resultOf = (kind: Kind | 'void'): string => (kind === 'void' ? '' : `(result ${typeOf(kind)})`);

export function constant(value: number): Value {
  if (Object.is(value, value | 0)) return { kind: 'int', code: `(i32.const ${value})` };
  return { kind: 'float', code: `(f64.const ${value === Infinity ? 'inf' : value})` };
}

/** Runs some statements, and then has a value. */
export function after(statements: string, { kind, code }: Value): Value {
  return { kind, code: statements === '' ? code : `(block ${resultOf(kind)} ${statements} ${code})` };
}

export function jump(test: string, { yes, no }: Fork): string {
  return `(br_if ${no} (i32.eqz ${test})) (br ${yes})`;
}

export function storable(kind: Kind | 'void', at: ts.Node): Kind {
  return kind === 'void' ? refuse(at, 'it has no value') : kind;
}

export function discard({ kind, code }: Value): string {
  return kind === 'void' ? code : `(drop ${code})`;
}

/** The only conversion is from Int to float. */
export function convert(value: Value, kind: Kind | 'void', at: ts.Node): string {
  if (value.kind === kind) return value.code;
  if (value.kind === 'int' && kind === 'float') return `(f64.convert_i32_s ${value.code})`;
  const remedy = value.kind === 'float' && kind === 'int' ? '; declare its parts Int, or its destination number' : '';
  return refuse(at, `it is of kind ${value.kind}, and ${kind} is needed${remedy}`);
}

export function condition(value: Value, at: ts.Node): string {
  return value.kind === 'int' ? value.code : convert(value, 'boolean', at);
}

/** The kind that holds both of two values. */
export function commonKind(a: Value, b: Value): Kind | 'void' {
  return b.kind === 'float' ? b.kind : a.kind;
}

export function inMemory(kind: Kind, address: Place, offset: number, setUp: string): Place {
  const type = typeOf(kind);
  return {
    kind,
    setUp,
    get: `(${type}.load offset=${offset} ${address.get})`,
    set: (code) => `(${type}.store offset=${offset} ${address.get} ${code})`,
  };
}

export function read({ kind, setUp, get }: Place): Value {
  return after(setUp, { kind, code: get });
}
