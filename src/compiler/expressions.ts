import ts from 'typescript';
import { bytesOf, ELEMENTS, HEADER_BYTES } from '../sim/compiled/image.js';
import { Calls } from './calls.js';
import type { Frame } from './frame.js';
import type { Linker } from './linker.js';
import { binary, builtIn, unary } from './operators.js';
import { type Callable, refuse, type Source } from './source.js';
import {
  after,
  commonKind,
  condition,
  constant,
  convert,
  discard,
  type Fork,
  inMemory,
  jump,
  type Place,
  read,
  storable,
  TRAP,
  type Value,
} from './values.js';

const { SyntaxKind } = ts;
const [FALSE, TRUE] = ['(i32.const 0)', '(i32.const 1)'];

/** Such as `this.a.b`, or the left side of a destructuring: nothing is lost if it is not worked out. */
function isPath(node: ts.Node): boolean {
  if (ts.isPropertyAccessExpression(node)) return isPath(node.expression);
  return ts.isIdentifier(node) || ts.isObjectBindingPattern(node) || node.kind === SyntaxKind.ThisKeyword;
}

/** Translates the expressions of one function's body. */
export class Expressions {
  private readonly source: Source;
  private readonly calls: Calls;

  constructor(
    private readonly linker: Linker,
    private readonly frame: Frame,
    private readonly variables: ReadonlyMap<ts.Node, Place>,
    private readonly self: Value | null,
  ) {
    this.source = linker.source;
    this.calls = new Calls(linker, frame);
  }

  value(node: ts.Expression): Value {
    if (node.kind === SyntaxKind.ThisKeyword) return this.self ?? refuse(node, 'this is not a method');
    if (node.kind === SyntaxKind.NullKeyword) return { kind: 'object', code: FALSE };
    if (node.kind === SyntaxKind.FalseKeyword) return { kind: 'boolean', code: FALSE };
    if (node.kind === SyntaxKind.TrueKeyword) return { kind: 'boolean', code: TRUE };
    if (ts.isNumericLiteral(node)) return constant(Number(node.text));
    if (ts.isParenthesizedExpression(node)) return this.value(node.expression);
    if (ts.isIdentifier(node)) return this.variable(node);
    if (ts.isElementAccessExpression(node)) return read(this.place(node));
    if (ts.isCallExpression(node)) return this.call(node);
    if (ts.isBinaryExpression(node)) return this.binary(node);
    if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) return this.unary(node);
    if (ts.isConditionalExpression(node)) {
      const [a, b] = [this.value(node.whenTrue), this.value(node.whenFalse)];
      const kind = storable(commonKind(a, b), node);
      const test = (fork: Fork): string => this.branch(node.condition, fork);
      return this.frame.choose(kind, test, convert(a, kind, node), convert(b, kind, node));
    }
    if (!ts.isPropertyAccessExpression(node) || node.questionDotToken !== undefined)
      return refuse(node, 'compiled code has no such expression');
    const declaration = this.source.declarationOf(node);
    if (declaration !== undefined && ts.isEnumMember(declaration))
      return constant(Number(this.source.checker.getConstantValue(declaration)));
    return this.property(this.value(node.expression), node.expression, node.name.text);
  }

  /** Jumps by a condition, even from within the functions that it calls, so that no boolean is made only to be tested. */
  branch(node: ts.Expression, fork: Fork): string {
    const { yes, no } = fork;
    if (ts.isParenthesizedExpression(node)) return this.branch(node.expression, fork);
    if (ts.isPrefixUnaryExpression(node) && node.operator === SyntaxKind.ExclamationToken)
      return this.branch(node.operand, { yes: no, no: yes });
    const operator = ts.isBinaryExpression(node) && node.operatorToken.getText();
    if (ts.isBinaryExpression(node) && (operator === '&&' || operator === '||')) {
      const next = this.frame.label();
      const first = this.branch(node.left, operator === '&&' ? { yes: next, no } : { yes, no: next });
      return `(block ${next} ${first}) ${this.branch(node.right, fork)}`;
    }
    const forked = this.source.isBoolean(node) ? fork : undefined;
    let value: Value;
    if (ts.isCallExpression(node)) value = this.call(node, forked);
    else if (ts.isPropertyAccessExpression(node) && forked && node.questionDotToken === undefined)
      value = this.property(this.value(node.expression), node.expression, node.name.text, fork);
    else value = this.value(node);
    return value.kind === 'void' && forked ? value.code : jump(condition(value, node), fork);
  }

  /** A field, a getter or an array's length. `typed` is a node that has the object's type. */
  property(object: Value, typed: ts.Node, name: string, fork?: Fork): Value {
    if (object.kind in ELEMENTS && name === 'length') return { kind: 'int', code: `(i32.load ${object.code})` };
    const type = this.source.objectTypeOf(typed);
    const property = type.getProperty(name);
    const declaration = property?.valueDeclaration;
    if (declaration !== undefined && ts.isGetAccessor(declaration))
      return this.calls.method(object, type, declaration, () => [], fork);
    const field = this.field(object, typed, name);
    const address =
      property && this.linker.layout.addressOf(this.source.classOf(this.source.checker.getTypeOfSymbol(property)));
    if (address === undefined || !isPath(typed)) return read(field);
    return { ...constant(address), kind: 'object' };
  }

  /** Traps where the index is out of bounds. */
  element(array: Value, index: string, at: ts.Node): Place {
    const kind = ELEMENTS[storable(array.kind, at)] ?? refuse(at, 'this is not an array');
    const [address, i] = [this.frame.variable('int'), this.frame.variable('int')];
    const setUp = `${address.set(array.code)} ${i.set(index)}
      (if (i32.ge_u ${i.get} (i32.load ${address.get})) (then ${TRAP}))
      ${address.set(`(i32.add ${address.get} (i32.mul ${i.get} (i32.const ${bytesOf(kind)})))`)}`;
    return inMemory(kind, address, HEADER_BYTES, setUp);
  }

  private variable(node: ts.Identifier): Value {
    if (node.text === 'Infinity') return constant(Infinity);
    const declaration = this.source.declarationOf(node) ?? refuse(node, 'it has no declaration');
    const local = this.variables.get(declaration);
    if (local !== undefined) return read(local);
    const isConstant = ts.isVariableDeclaration(declaration) && declaration.parent.flags & ts.NodeFlags.Const;
    return this.value(
      (isConstant && declaration.initializer) || refuse(node, 'compiled code has only locals and constants'),
    );
  }

  private place(node: ts.Expression): Place {
    if (ts.isPropertyAccessExpression(node)) {
      if (this.source.classOf(this.source.objectTypeOf(node.expression)) === undefined)
        refuse(node, "only an instance's fields can be assigned to");
      return this.field(this.value(node.expression), node.expression, node.name.text);
    }
    if (ts.isElementAccessExpression(node)) {
      const index = node.argumentExpression;
      return this.element(this.value(node.expression), convert(this.value(index), 'int', index), node);
    }
    const declaration = this.source.declarationOf(node);
    return (declaration && this.variables.get(declaration)) ?? refuse(node, 'compiled code cannot assign to this');
  }

  private field(object: Value, typed: ts.Node, name: string): Place {
    const { kind, offset } = this.linker.layout.fieldOf(this.source.objectTypeOf(typed), name, typed);
    const address = this.frame.variable('object');
    return inMemory(kind, address, offset, address.set(convert(object, 'object', typed)));
  }

  private binary(node: ts.BinaryExpression): Value {
    const { left, right, operatorToken } = node;
    const operator = operatorToken.getText();
    if ((operator === '&&' || operator === '||') && this.source.isBoolean(node))
      return this.frame.choose('boolean', (fork) => this.branch(node, fork), TRUE, FALSE);
    const operand = this.value(right);
    if (operator === '=') return this.assign(left, () => operand);
    if (operatorToken.kind < SyntaxKind.FirstAssignment || operatorToken.kind > SyntaxKind.LastAssignment)
      return this.combine(operator, this.value(left), operand, node);
    return this.assign(left, (old) => this.combine(operator.slice(0, -1), old, operand, node));
  }

  private combine(operator: string, a: Value, b: Value, at: ts.Node): Value {
    if (operator !== '??') return binary(operator, a, b, at);
    const first = this.frame.variable('object');
    const test = (fork: Fork): string => first.set(convert(a, 'object', at)) + jump(first.get, fork);
    return this.frame.choose('object', test, first.get, convert(b, 'object', at));
  }

  private unary(node: ts.PrefixUnaryExpression | ts.PostfixUnaryExpression): Value {
    const operator = ts.tokenToString(node.operator) ?? '';
    const { operand } = node;
    if (operator === '-' && ts.isNumericLiteral(operand) && operand.text !== '0')
      return constant(-Number(operand.text));
    if (operator !== '++' && operator !== '--') return unary(operator, this.value(operand), node);
    const step = (old: Value): Value => binary(operator[0], old, constant(1), node);
    return this.assign(operand, step, ts.isPostfixUnaryExpression(node));
  }

  private assign(target: ts.Expression, update: (old: Value) => Value, givesOld = false): Value {
    const place = this.place(target);
    const [old, updated] = [this.frame.variable(place.kind), this.frame.variable(place.kind)];
    const value = convert(update(read(old)), place.kind, target.parent);
    const code = `${place.setUp} ${old.set(place.get)} ${updated.set(value)} ${place.set(updated.get)}`;
    return after(code, read(givesOld ? old : updated));
  }

  private call(node: ts.CallExpression, fork?: Fork): Value {
    const { source, calls } = this;
    const callee = node.expression;
    const known = builtIn(callee.getText(), () => node.arguments.map((each) => this.value(each)), node);
    if (known !== undefined) return known;
    const signature = source.checker.getResolvedSignature(node) ?? refuse(node, 'it has no signature');
    if (signature.getReturnType().flags & ts.TypeFlags.Never) return { kind: 'void', code: TRAP };
    const declaration = signature.getDeclaration();
    if (declaration.getSourceFile().isDeclarationFile) refuse(node, "compiled code has none of JavaScript's library");
    if (ts.isFunctionTypeNode(declaration)) refuse(node, 'compiled code has no closures; use a method');
    const operands = (): Value[] =>
      declaration.parameters.map((parameter, i) => {
        const argument = node.arguments.at(i) ?? parameter.initializer ?? refuse(node, 'an argument is missing');
        const kind = source.kindOf(parameter);
        return { kind, code: convert(this.value(argument), kind, argument) };
      });
    if (!ts.isPropertyAccessExpression(callee)) return calls.direct(declaration as Callable, null, operands(), fork);
    if (callee.expression.kind === SyntaxKind.SuperKeyword)
      return calls.direct(declaration as Callable, this.self, operands(), fork);
    const [object, type] = [this.value(callee.expression), source.objectTypeOf(callee.expression)];
    if (callee.questionDotToken === undefined) return calls.method(object, type, declaration, operands, fork);
    const receiver = this.frame.variable('object');
    const call = discard(calls.method(read(receiver), type, declaration, operands));
    return { kind: 'void', code: `(block ${receiver.set(object.code)} (if ${receiver.get} (then ${call})))` };
  }
}
