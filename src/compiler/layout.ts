import ts from 'typescript';
import {
  bytesOf,
  ELEMENTS,
  type Field,
  HEADER_BYTES,
  type Image,
  type Kind,
  type Shape,
} from '../sim/compiled/image.js';
import { type Class, type Member, nameOf, refuse, type Source } from './source.js';

/** The room for each singleton. The first such stretch of memory stays empty, for null. */
const SINGLETON_BYTES = 1024;
/** Stands for the class of plain objects, whose fields are told apart by their names alone. */
const PLAIN = null;
type Owner = Class | typeof PLAIN;

/** Gives each field its offset, when compiled code first uses it. */
export class Layout {
  private readonly fields = new Map<Owner, Field[]>();
  /** A class and all that derive from it have one size, so that a base class's offsets hold for them all. */
  private readonly sizes = new Map<Owner, number>();

  constructor(
    private readonly source: Source,
    private readonly singletons: readonly string[],
  ) {}

  idOf(each: Class): number {
    return this.source.classes.indexOf(each) + 1;
  }

  /** Undefined unless the class is a singleton. */
  addressOf(each: Class | undefined): number | undefined {
    const index = each === undefined ? -1 : this.singletons.indexOf(nameOf(this.rootOf(each)));
    return index < 0 ? undefined : (index + 1) * SINGLETON_BYTES;
  }

  fieldOf(type: ts.Type, name: string, at: ts.Node): Field {
    const owner = this.source.classOf(type);
    const member = owner && this.source.members(owner, name).at(-1);
    if (member === undefined) return this.plainField(type, name, at);
    if (ts.isAccessor(member)) refuse(at, 'compiled code has no setters');
    this.source.refuseLiteralsOf(type);
    return this.classField(member);
  }

  describe(): Omit<Image, 'wasm'> {
    const shapes: Record<string, Shape> = {
      Object: { id: 0, bytes: this.sizeOf(PLAIN), fields: this.fieldsOf(PLAIN) },
    };
    for (const each of this.source.classes) {
      const [name, bytes, address] = [nameOf(each), this.sizeOf(this.rootOf(each)), this.addressOf(each)];
      if (Object.hasOwn(shapes, name)) refuse(each, 'another class has this name');
      if (address !== undefined && bytes > SINGLETON_BYTES) refuse(each, 'it is too big for a singleton');
      const fields = this.source.lineage(each).flatMap((owner) => this.fieldsOf(owner));
      shapes[name] = { id: this.idOf(each), bytes, address, fields };
    }
    return { shapes, reservedBytes: (this.singletons.length + 1) * SINGLETON_BYTES };
  }

  private classField(member: Member): Field {
    const owner = ts.findAncestor(member, ts.isClassLike) ?? refuse(member, 'it is in no class');
    const kind = this.source.kindOf(member);
    const isReadonly = (ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Readonly) !== 0;
    return this.field(owner, nameOf(member), kind, !isReadonly || kind in ELEMENTS);
  }

  private plainField(type: ts.Type, name: string, at: ts.Node): Field {
    const { source } = this;
    const property = type.getProperty(name) ?? refuse(at, 'there is no such property');
    if (source.instancesOf(type).length > 0) refuse(at, "an instance's fields can only be reached through its class");
    const declaration: (ts.Declaration & { type?: ts.TypeNode }) | undefined = property.valueDeclaration;
    const kind = source.kindOfType(source.checker.getTypeOfSymbol(property), at, declaration?.type);
    const field = this.field(PLAIN, name, kind, false);
    return field.kind === kind ? field : refuse(at, `another interface has a ${name} of another type`);
  }

  private field(owner: Owner, name: string, kind: Kind, mutable: boolean): Field {
    const known = this.fieldsOf(owner).find((field) => field.name === name);
    if (known !== undefined) return known;
    const root = owner && this.rootOf(owner);
    const bytes = bytesOf(kind);
    const field = { name, kind, offset: bytes * Math.ceil(this.sizeOf(root) / bytes), mutable };
    this.sizes.set(root, field.offset + bytes);
    this.fields.set(owner, [...this.fieldsOf(owner), field]);
    return field;
  }

  private fieldsOf(owner: Owner): Field[] {
    return this.fields.get(owner) ?? [];
  }

  private sizeOf(root: Owner): number {
    return this.sizes.get(root) ?? HEADER_BYTES;
  }

  private rootOf(each: Class): Class {
    return this.source.lineage(each).at(-1) ?? each;
  }
}
