import type ts from 'typescript';
import type { Kind } from '../sim/compiled/image.js';
import { refuse } from './source.js';
import { commonKind, condition, convert, TRAP, typeOf, type Value } from './values.js';

type Table<Entry> = Readonly<Partial<Record<string, Entry>>>;

const COMPARISONS: Table<string> = { '<': 'lt', '<=': 'le', '>': 'gt', '>=': 'ge', '===': 'eq', '!==': 'ne' };
/** Ints stay Ints. */
const SUMS: Table<string> = { '+': 'add', '-': 'sub' };
const ON_FLOATS: Table<string> = { '*': 'f64.mul', '/': 'f64.div', '%': 'call $remainder' };
const ON_INTS: Table<string> = { '&': 'i32.and', '|': 'i32.or', '^': 'i32.xor', '<<': 'i32.shl', '>>': 'i32.shr_s' };

/** Functions that compiled code has without their source: the instructions, and what they take and give. */
const BUILT_INS: Table<readonly [(...operands: string[]) => string, Kind, Kind]> = {
  'Math.abs': [(x) => `(f64.abs ${x})`, 'float', 'float'],
  'Math.ceil': [(x) => `(f64.ceil ${x})`, 'float', 'float'],
  'Math.floor': [(x) => `(f64.floor ${x})`, 'float', 'float'],
  'Math.sqrt': [(x) => `(f64.sqrt ${x})`, 'float', 'float'],
  float32Bits: [(x) => `(i32.reinterpret_f32 (f32.demote_f64 ${x}))`, 'float', 'int'],
};

/** What the operators call. The remainder is exact for whole numbers, and traps on others. */
export const SUPPORT = `
  (func $remainder (param $a f64) (param $b f64) (result f64)
    (if (i32.or (f64.ne (local.get $a) (f64.trunc (local.get $a))) (f64.ne (local.get $b) (f64.trunc (local.get $b))))
      (then ${TRAP}))
    (f64.convert_i64_s (i64.rem_s (i64.trunc_f64_s (local.get $a)) (i64.trunc_f64_s (local.get $b)))))
  (func $Math.min (param $a i32) (param $b i32) (result i32)
    (select (local.get $a) (local.get $b) (i32.lt_s (local.get $a) (local.get $b))))
  (func $Math.max (param $a i32) (param $b i32) (result i32)
    (select (local.get $a) (local.get $b) (i32.gt_s (local.get $a) (local.get $b))))`;

export function binary(operator: string, a: Value, b: Value, at: ts.Node): Value {
  const apply = (instruction: string, operands: Value['kind'], kind = operands): Value => ({
    kind,
    code: `(${instruction} ${convert(a, operands, at)} ${convert(b, operands, at)})`,
  });
  const kind = commonKind(a, b);
  const [comparison, sum, onFloats, onInts] = [COMPARISONS, SUMS, ON_FLOATS, ON_INTS].map((table) => table[operator]);
  if (comparison !== undefined) {
    const signed = kind !== 'float' && operator.length < 3;
    return apply(`${typeOf(kind)}.${comparison}${signed ? '_s' : ''}`, kind, 'boolean');
  }
  if (sum !== undefined) return apply(`${typeOf(kind)}.${sum}`, kind);
  if (onFloats !== undefined) return apply(onFloats, 'float');
  if (onInts !== undefined) return apply(onInts, 'int');
  if (operator === 'Math.min' || operator === 'Math.max')
    return apply(kind === 'float' ? operator.replace('Math', 'f64') : `call $${operator}`, kind);
  return refuse(at, `compiled code has no ${operator} for these`);
}

export function unary(operator: string, operand: Value, at: ts.Node): Value {
  if (operator === '!') return { kind: 'boolean', code: `(i32.eqz ${condition(operand, at)})` };
  if (operator === '~') return { kind: 'int', code: `(i32.xor ${convert(operand, 'int', at)} (i32.const -1))` };
  if (operator === '-') return { kind: 'float', code: `(f64.neg ${convert(operand, 'float', at)})` };
  return refuse(at, `compiled code has no ${operator}`);
}

/** Undefined if the name is not a built-in's. */
export function builtIn(name: string, operands: () => Value[], at: ts.Node): Value | undefined {
  if (name === 'Math.min' || name === 'Math.max') return operands().reduce((a, b) => binary(name, a, b, at));
  const entry = BUILT_INS[name];
  if (entry === undefined) return undefined;
  const [instructions, takes, kind] = entry;
  return { kind, code: instructions(...operands().map((operand) => convert(operand, takes, at))) };
}
