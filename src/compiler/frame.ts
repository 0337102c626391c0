import type { Kind } from '../sim/compiled/image.js';
import { after, type Fork, type Place, read, typeOf, type Value } from './values.js';

/** One WebAssembly function's labels and variables, which all that is inlined into it shares. */
export class Frame {
  private readonly kinds: Kind[] = [];
  private labels = 0;

  /** The first are the parameters. */
  variable(kind: Kind): Place {
    const index = this.kinds.push(kind) - 1;
    return { kind, setUp: '', get: `(local.get ${index})`, set: (code) => `(local.set ${index} ${code})` };
  }

  declare(keyword: 'param' | 'local', from: number, to?: number): string {
    const kinds = this.kinds.slice(from, to);
    return kinds.map((kind) => `(${keyword} ${typeOf(kind)})`).join(' ');
  }

  label(): string {
    return `$${++this.labels}`;
  }

  /** Runs one of two pieces of code, by where a test jumps to, and has its value. */
  choose(kind: Value['kind'], test: (fork: Fork) => string, whenYes: string, whenNo: string): Value {
    if (kind !== 'void') {
      const result = this.variable(kind);
      return after(this.choose('void', test, result.set(whenYes), result.set(whenNo)).code, read(result));
    }
    const [yes, no, end] = [this.label(), this.label(), this.label()];
    return {
      kind,
      code: `(block ${end} (block ${no} (block ${yes} ${test({ yes, no })}) ${whenYes} (br ${end})) ${whenNo})`,
    };
  }
}
