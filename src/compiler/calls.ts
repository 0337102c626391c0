import ts from 'typescript';
import { Body } from './body.js';
import type { Frame } from './frame.js';
import type { Linker } from './linker.js';
import type { Callable, Class } from './source.js';
import { after, type Fork, jump, read, storable, TRAP, type Value } from './values.js';

/** Calls functions and methods. With a fork, a call's code jumps by its boolean result, and has no value. */
export class Calls {
  constructor(
    private readonly linker: Linker,
    private readonly frame: Frame,
  ) {}

  /** `self` must be free of side effects. */
  direct(callable: Callable, self: Value | null, operands: readonly Value[], fork?: Fork): Value {
    const { linker, frame } = this;
    if (linker.isInlined(callable)) return new Body(linker, frame, callable, self, fork).translate(operands);
    const codes = [...(self === null ? [] : [self]), ...operands].map(({ code }) => code);
    const code = `(call ${linker.link(callable)} ${codes.join(' ')})`;
    return fork === undefined
      ? { kind: linker.source.resultOf(callable), code }
      : { kind: 'void', code: jump(code, fork) };
  }

  /** Tries each class that the object can be of, base classes first. With none, it traps. */
  method(
    object: Value,
    type: ts.Type,
    declaration: ts.SignatureDeclaration,
    operands: () => readonly Value[],
    fork?: Fork,
  ): Value {
    const { frame, linker } = this;
    const kind = fork === undefined ? linker.source.resultOf(declaration) : 'void';
    const methods = [...linker.source.implementations(type, declaration)];
    if (methods.length === 0) return { kind, code: TRAP };
    const values = [object, ...operands()];
    const variables = values.map((value) => frame.variable(storable(value.kind, declaration)));
    const setUp = variables.map((variable, i) => variable.set(values[i].code)).join(' ');
    const [self, ...rest] = variables.map(read);
    const dispatch = ([[method, classes], ...others]: typeof methods): string => {
      const call = this.direct(method, self, rest, fork).code;
      if (others.length === 0) return call;
      return frame.choose(kind, (test) => this.isOneOf(self, classes, test), call, dispatch(others)).code;
    };
    return after(setUp, { kind, code: dispatch(methods) });
  }

  private isOneOf(object: Value, classes: readonly Class[], { yes, no }: Fork): string {
    const ids = classes.map((each) => this.linker.layout.idOf(each));
    return (
      ids.map((id) => `(br_if ${yes} (i32.eq (i32.load ${object.code}) (i32.const ${id})))`).join(' ') + `(br ${no})`
    );
  }
}
