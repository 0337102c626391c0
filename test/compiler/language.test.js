import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { compile } from '../../src/compiler/compile.js';
import { Machine } from '../../src/sim/compiled/machine.js';
import { folderWith } from '../support.js';

const PRELUDE = `
  type Int = number;
  const enum Colour { Red, Green = 5 }
  const LIMIT = 1 << 4;
  interface Shape { area(): number }
  class Square implements Shape { constructor(readonly side: number) {} area(): number { return this.side * this.side; } }
  class Cube extends Square { override area(): number { return 6 * super.area(); } }
  class Dot implements Shape { area(): number { return 0.5; } }
  class Counter { count = 0; next: Counter | null = null; bump(): boolean { return ++this.count > 1; } }
  const half = (x: number): number => x / 2;
  function factorial(n: number): number { return n < 2 ? 1 : n * factorial(n - 1); }`;

/** A program whose line 1 is the body of `Main.run(x)`. */
function programOf(body, members = '') {
  return `class Main { run(x: number): number { ${body} }
    readonly shapes: Shape[] = [new Square(2), new Cube(1), new Dot()];
    readonly floats = new Float64Array([1.5, 2.5, 4]);
    readonly counter = new Counter();
    readonly settings: { readonly gain: number } = { gain: 3 };
    total = 0.1;
    bits: Int = 12;
    get doubled(): number { return 2 * this.total; }
    ${members}
  } ${PRELUDE}`;
}

function compiled(program, singletons = []) {
  const file = join(folderWith({ 'main.ts': `${program}\nexport {};` }), 'main.ts');
  return new Machine(compile({ file, method: 'Main.run', singletons }));
}

function mainOf(program) {
  return new Function(`${transformSync(program, { loader: 'ts' }).code}; return new Main();`)();
}

test.each([
  ['arithmetic', 'return (x + 1) * 3 - x / 4 + (x % 4) + -x;', 15.5],
  ['bits', 'return ((this.bits | 3) & ~4 ^ LIMIT) + (this.bits >> 2);', 30],
  ['Math', 'return Math.max(1, Math.ceil(x / 4), Math.min(this.bits, -3)) + Math.sqrt(Math.abs(Math.floor(-8.5)));', 5],
  [
    'enums, getters and plain objects',
    'const { gain } = this.settings; return Colour.Green * gain + this.doubled;',
    15.2,
  ],
  ['functions', 'return half(factorial(x));', 360],
  ['overriding', 'let sum = 0; for (const shape of this.shapes) sum += shape.area(); return sum;', 10.5],
  ['arrays', 'this.floats[1] *= x; return this.floats[1] + this.floats[this.floats.length - 1];', 19],
  [
    'loops',
    'let n = 0; for (let i = 0; ; i++) { if (i === 2) continue; if (i > 4) break; n += i; } while (n < 9) n++; return n;',
    9,
  ],
  ['the old value of a float', 'return this.total++;', 0.1],
  [
    'short circuits',
    'const c = this.counter; if (c.bump() && c.bump()) return -1; return !c.bump() || c.bump() ? c.count : -2;',
    3,
  ],
  ['the order of operands', 'const c = this.counter; c.count += c.bump() ? 100 : 10; return c.count;', 10],
  ['null', 'const c = this.counter; c.next?.bump(); c.next ??= c; c.next?.bump(); return (c.next ?? c).count;', 1],
])('%s', (_, body, expected) => {
  const program = programOf(body);
  const run = compiled(program).load(mainOf(program), () => true);
  expect([run(6), mainOf(program).run(6)]).toEqual([expected, expected]);
});

test('JavaScript and compiled code see what each other writes', () => {
  const program = programOf('this.counter.next = this.counter; this.floats[0] = x; return (this.total += x);');
  const main = mainOf(program);
  const run = compiled(program, ['Counter']).load(main, () => true);
  main.total = 10;
  expect([run(2), run(3), main.total, [...main.floats]]).toEqual([12, 15, 15, [3, 2.5, 4]]);
  expect(main.counter.next).toBe(main.counter);
  expect(() => (main.counter.next = null)).toThrow('only compiled code may change a pointer');
});

test.each([
  ['a throw', 'if (x > 5) throw new Error(`${x} is too big`); return 0;'],
  ['an index past the end', 'return this.floats[this.bits];'],
  ['a negative index', 'return this.floats[-1];'],
  ['the remainder of a fraction', 'return x % 0.7;'],
])('%s traps', (_, body) => {
  const program = programOf(body);
  const run = compiled(program).load(mainOf(program), () => true);
  expect(() => run(6)).toThrow(WebAssembly.RuntimeError);
});

test('objects that do not fit the compiled code are not loaded', () => {
  const program = programOf('return this.bits + this.shapes[0].area();');
  const load = (main, singletons) => () => compiled(program, singletons).load(main, () => true);
  expect(load(Object.assign(mainOf(program), { bits: 2 ** 31 }))).toThrow('2147483648 is not an Int');
  expect(load(mainOf(program), ['Square'])).toThrow('allows for only one Cube');
});

test.each([
  ['return new Dot().area();', '', '"new Dot()": compiled code has no such expression'],
  ['return Math.log(x);', '', `"Math.log(x)": compiled code has none of JavaScript's library`],
  ['return this.floats[x];', '', '"x": it is of kind float, and int is needed; declare its parts Int'],
  ['return this.f();', 'f: () => number = () => 1;', '"this.f()": compiled code has no closures'],
  ['if (x) return 1; return 0;', '', '"x": it is of kind float, and boolean is needed'],
  ['switch (x) { default: return 1; }', '', 'compiled code has no such statement'],
  ['return ++this.plain.n;', 'plain = { n: 1 };', `"this.plain.n": only an instance's fields can be assigned to`],
  ['return (this.s = x);', 'set s(x: number) { this.total = x; }', '"this": compiled code has no setters'],
  ['return this.xs[0];', 'xs = [1];', 'compiled code has no number[]'],
  ['return this.odd.area();', 'odd: Shape = { area: () => 1 };', 'only an instance of a class can be a Shape'],
  ['return this.odd.side;', 'odd: Square = { side: 1, area: () => 1 };', 'only an instance of a class can be a Square'],
])('%s %s is refused, with its line', (body, members, reason) => {
  const line = reason.startsWith('"') || members === '' ? 1 : 9;
  const escaped = reason.replace(/[^\w ]/g, '\\$&');
  expect(() => compiled(programOf(body, members))).toThrow(new RegExp(`main.ts:${line}: cannot compile .*${escaped}`));
});
