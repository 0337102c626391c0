import { relative } from 'node:path';
import ts from 'typescript';
import type { Kind } from '../sim/compiled/image.js';

export type Class = ts.ClassLikeDeclaration;
export type Callable = ts.FunctionLikeDeclaration;
export type Member = ts.ClassElement | ts.ParameterDeclaration;

/** Stops the build, and says where. */
export function refuse(node: ts.Node, reason: string): never {
  const file = node.getSourceFile();
  const line = file.getLineAndCharacterOfPosition(node.getStart()).line + 1;
  const [text] = node.getText().split('\n');
  throw new Error(
    `${relative('.', file.fileName)}:${line}: cannot compile "${text}": ${reason}. See docs/compiler.md.`,
  );
}

/** As JavaScript names it: a class without a name of its own takes that of its property. */
export function nameOf(node: ts.Declaration): string {
  const name = ts.getNameOfDeclaration(node);
  return name !== undefined && 'text' in name ? name.text : refuse(node, 'it has no name');
}

/** What the type checker knows of a file and of all that it imports. */
export class Source {
  readonly checker: ts.TypeChecker;
  readonly classes: Class[] = [];
  private readonly literals: ts.ObjectLiteralExpression[] = [];
  private readonly checked = new Set<ts.Type>();

  constructor(file: string) {
    const program = ts.createProgram([file], {
      strict: true,
      module: ts.ModuleKind.NodeNext,
      target: ts.ScriptTarget.ES2023,
      lib: ['lib.es2023.d.ts'],
      types: [],
    });
    this.checker = program.getTypeChecker();
    const visit = (node: ts.Node): void => {
      if (ts.isClassLike(node)) this.classes.push(node);
      if (ts.isObjectLiteralExpression(node)) this.literals.push(node);
      ts.forEachChild(node, visit);
    };
    for (const each of program.getSourceFiles()) if (!each.isDeclarationFile) visit(each);
  }

  /** What a name refers to, through any import. */
  declarationOf(node: ts.Node): ts.Declaration | undefined {
    const symbol = this.checker.getSymbolAtLocation(node);
    const isAlias = symbol !== undefined && symbol.flags & ts.SymbolFlags.Alias;
    return (isAlias ? this.checker.getAliasedSymbol(symbol) : symbol)?.valueDeclaration;
  }

  /** The type of an expression, for looking up its members. */
  objectTypeOf(node: ts.Node): ts.Type {
    const { checker } = this;
    return checker.getApparentType(checker.getNonNullableType(checker.getTypeAtLocation(node)));
  }

  classOf(type: ts.Type): Class | undefined {
    const declaration = type.getSymbol()?.valueDeclaration;
    return declaration !== undefined && ts.isClassLike(declaration) ? declaration : undefined;
  }

  /** A class, then its base class, and so on. */
  lineage(start: Class): Class[] {
    const clause = start.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword);
    const base = clause && this.declarationOf(clause.types[0].expression);
    return [start, ...(base !== undefined && ts.isClassLike(base) ? this.lineage(base) : [])];
  }

  /** The classes that a value of a type can be an instance of. */
  instancesOf(type: ts.Type): Class[] {
    const { checker } = this;
    const base = this.classOf(type);
    return this.classes.filter((each) => {
      if (ts.getCombinedModifierFlags(each) & ts.ModifierFlags.Abstract) return false;
      if (base !== undefined) return this.lineage(each).includes(base);
      return checker.isTypeAssignableTo(checker.getDeclaredTypeOfSymbol(checker.getTypeAtLocation(each).symbol), type);
    });
  }

  /** TypeScript lets an object literal stand for an instance, but it would have neither its layout nor its methods. */
  refuseLiteralsOf(type: ts.Type): void {
    if (this.checked.has(type)) return;
    this.checked.add(type);
    for (const literal of this.literals) {
      const expected = this.checker.getContextualType(literal);
      if (expected !== undefined && this.checker.getNonNullableType(expected) === type)
        refuse(literal, `only an instance of a class can be a ${this.checker.typeToString(type)}`);
    }
  }

  /** The methods or getters that a call can reach, each with the classes that use it. Base classes come first. */
  implementations(type: ts.Type, declaration: ts.SignatureDeclaration): Map<Callable, Class[]> {
    const signature = (of: ts.SignatureDeclaration): string =>
      [this.resultOf(of), ...of.parameters.map((each) => this.kindOf(each))].join();
    this.refuseLiteralsOf(type);
    const users = new Map<Callable, Class[]>();
    for (const each of this.instancesOf(type).sort((a, b) => this.lineage(a).length - this.lineage(b).length)) {
      const [member] = this.members(each, nameOf(declaration));
      if (!ts.isMethodDeclaration(member) && !ts.isGetAccessor(member)) refuse(member, 'only a method can be called');
      if (signature(member) !== signature(declaration)) refuse(member, 'its types must be those that it overrides');
      users.set(member, [...(users.get(member) ?? []), each]);
    }
    return users;
  }

  isBoolean(node: ts.Node): boolean {
    return (this.checker.getTypeAtLocation(node).flags & ts.TypeFlags.BooleanLike) !== 0;
  }

  /** The declarations of a member in a class's lineage, from the one that overrides to the first. */
  members(owner: Class, name: string): Member[] {
    return this.lineage(owner)
      .flatMap(({ members }): Member[] => [
        ...members.filter((member) => member.name !== undefined),
        ...(members.find(ts.isConstructorDeclaration)?.parameters.filter(({ modifiers }) => modifiers) ?? []),
      ])
      .filter((member) => nameOf(member) === name);
  }

  /** The kind of a variable, parameter or field. */
  kindOf(declaration: ts.Declaration & { readonly type?: ts.TypeNode }): Kind {
    return this.kindOfType(this.checker.getTypeAtLocation(declaration), declaration, declaration.type);
  }

  resultOf(callable: ts.SignatureDeclaration): Kind | 'void' {
    const signature = this.checker.getSignatureFromDeclaration(callable) ?? refuse(callable, 'it has no signature');
    const type = signature.getReturnType();
    return type.flags & (ts.TypeFlags.Void | ts.TypeFlags.Never)
      ? 'void'
      : this.kindOfType(type, callable, callable.type);
  }

  /** The checker forgets aliases of `number`, so `Int` is known by how it is written. */
  kindOfType(type: ts.Type, at: ts.Node, written?: ts.TypeNode): Kind {
    const { checker } = this;
    if (written?.getText() === 'Int' || type.flags & ts.TypeFlags.EnumLike) return 'int';
    if (type.flags & ts.TypeFlags.BooleanLike) return 'boolean';
    if (type.flags & ts.TypeFlags.NumberLike) return 'float';
    if (type.flags & ts.TypeFlags.Null) return 'object';
    if (type.getSymbol()?.name === 'Float64Array') return 'floats';
    if (checker.isArrayType(type)) {
      const element = this.kindOfType(checker.getTypeArguments(type as ts.TypeReference)[0], at);
      if (element === 'object') return 'objects';
    } else if (this.isOwnObject(checker.getApparentType(checker.getNonNullableType(type)))) return 'object';
    return refuse(at, `compiled code has no ${checker.typeToString(type)}`);
  }

  /** Not a union of several, a function, or one of JavaScript's own such as a Map. */
  private isOwnObject(type: ts.Type): boolean {
    if (type.isIntersection()) return type.types.every((part) => this.isOwnObject(part));
    const declaration = type.getSymbol()?.declarations?.[0];
    if (declaration === undefined || type.getCallSignatures().length > 0) return false;
    return ts.isMappedTypeNode(declaration) || !declaration.getSourceFile().isDeclarationFile;
  }
}
