import ts from 'typescript';
import { Expressions } from './expressions.js';
import type { Frame } from './frame.js';
import type { Linker } from './linker.js';
import { type Callable, refuse } from './source.js';
import { convert, discard, type Fork, type Place, read, resultOf, storable, TRAP, type Value } from './values.js';

/** Translates the statements of a function, once for each place where it is inlined. */
export class Body {
  private readonly variables = new Map<ts.Node, Place>();
  private readonly expressions: Expressions;
  private readonly result: Value['kind'];
  /** A label to leave by with the result, or the two that a boolean result chooses between. */
  private readonly exit: string | Fork;
  /** Where `continue` and `break` go. */
  private readonly loops: Fork[] = [];

  /** `self` is a method's object. */
  constructor(
    private readonly linker: Linker,
    private readonly frame: Frame,
    private readonly callable: Callable,
    self: Value | null,
    fork?: Fork,
  ) {
    this.expressions = new Expressions(linker, frame, this.variables, self);
    this.result = linker.source.resultOf(callable);
    this.exit = fork ?? frame.label();
  }

  /** With a fork, the code jumps to one of its labels, and has no value. */
  translate(operands: readonly Value[]): Value {
    const { callable, result, exit } = this;
    const { body = refuse(callable, 'it has no body'), parameters, asteriskToken } = callable;
    if (asteriskToken !== undefined) refuse(callable, 'compiled code has no generators');
    const start = parameters.map((parameter, i) => this.bind(parameter, operands[i])).join(' ');
    const code = `${start} ${ts.isBlock(body) ? this.statement(body) : this.return(body)}`;
    if (typeof exit !== 'string') return { kind: 'void', code };
    return { kind: result, code: `(block ${exit} ${resultOf(result)} ${code} ${result === 'void' ? '' : TRAP})` };
  }

  private statement(node: ts.Statement | undefined): string {
    if (node === undefined) return '';
    if (ts.isBlock(node)) return node.statements.map((each) => this.statement(each)).join('\n');
    if (ts.isExpressionStatement(node)) return this.effect(node.expression);
    if (ts.isVariableStatement(node)) return this.effect(node.declarationList);
    if (ts.isReturnStatement(node)) return this.return(node.expression);
    if (ts.isThrowStatement(node)) return TRAP;
    if (ts.isContinueStatement(node)) return `(br ${this.loops[0].yes})`;
    if (ts.isBreakStatement(node)) return `(br ${this.loops[0].no})`;
    if (ts.isForOfStatement(node)) return this.forOf(node);
    if (ts.isWhileStatement(node)) return this.loop(this.test(node.expression), node.statement, '');
    if (ts.isForStatement(node))
      return (
        this.effect(node.initializer) +
        this.loop(this.test(node.condition), node.statement, this.effect(node.incrementor))
      );
    if (!ts.isIfStatement(node)) return refuse(node, 'compiled code has no such statement');
    const [whenYes, whenNo] = [this.statement(node.thenStatement), this.statement(node.elseStatement)];
    return this.frame.choose('void', this.test(node.expression), whenYes, whenNo).code;
  }

  private test(node: ts.Expression | undefined): (fork: Fork) => string {
    return (fork) => (node === undefined ? '' : this.expressions.branch(node, fork));
  }

  private return(node: ts.Expression | undefined): string {
    const { exit, expressions } = this;
    if (typeof exit !== 'string') return this.test(node)(exit);
    return `(br ${exit} ${node === undefined ? '' : convert(expressions.value(node), this.result, node)})`;
  }

  private loop(test: (fork: Fork) => string, body: ts.Statement, step: string): string {
    const { frame, loops } = this;
    const [again, start, next, end] = [frame.label(), frame.label(), frame.label(), frame.label()];
    const head = `(block ${start} ${test({ yes: start, no: end })})`;
    loops.unshift({ yes: next, no: end });
    const code = this.statement(body);
    loops.shift();
    return `(block ${end} (loop ${again} ${head} (block ${next} ${code}) ${step} (br ${again})))`;
  }

  private forOf({ initializer, expression, statement }: ts.ForOfStatement): string {
    const { expressions, frame } = this;
    if (!ts.isVariableDeclarationList(initializer)) refuse(initializer, 'the loop must declare its variable');
    const value = expressions.value(expression);
    const [array, index] = [frame.variable(storable(value.kind, expression)), frame.variable('int')];
    const element = read(expressions.element(read(array), index.get, expression));
    const take = this.bind(initializer.declarations[0], element);
    const test = ({ no }: Fork): string => `(br_if ${no} (i32.ge_u ${index.get} (i32.load ${array.get}))) ${take}`;
    const step = index.set(`(i32.add ${index.get} (i32.const 1))`);
    return array.set(value.code) + index.set('(i32.const 0)') + this.loop(test, statement, step);
  }

  private effect(node: ts.Expression | ts.VariableDeclarationList | undefined): string {
    if (node === undefined) return '';
    if (!ts.isVariableDeclarationList(node)) return discard(this.expressions.value(node));
    return node.declarations.map((each) => this.bind(each, this.initialValue(each))).join(' ');
  }

  /** A variable takes its value's kind, but a `let` that starts from a literal is an Int only if it counts a loop. */
  private initialValue(declaration: ts.VariableDeclaration): Value {
    const { type, parent, initializer = refuse(declaration, 'it has no value') } = declaration;
    const value = this.expressions.value(initializer);
    const isSum =
      parent.flags & ts.NodeFlags.Let && ts.isNumericLiteral(initializer) && !ts.isForStatement(parent.parent);
    const kind = type !== undefined || isSum ? this.linker.source.kindOf(declaration) : value.kind;
    return { kind, code: convert(value, kind, declaration) };
  }

  private bind(
    declaration: ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement,
    value: Value,
  ): string {
    const { name } = declaration;
    const variable = this.frame.variable(storable(value.kind, declaration));
    this.variables.set(declaration, variable);
    if (ts.isIdentifier(name)) return variable.set(value.code);
    if (!ts.isObjectBindingPattern(name)) refuse(name, 'only objects can be destructured');
    const parts = name.elements.map((element) => {
      if (element.initializer ?? element.dotDotDotToken) refuse(element, 'compiled code has no defaults or rests here');
      const key = (element.propertyName ?? element.name).getText();
      return this.bind(element, this.expressions.property(read(variable), name, key));
    });
    return variable.set(value.code) + parts.join(' ');
  }
}
