import { bytesOf, ELEMENTS, type Field, HEADER_BYTES, type Image, type Kind, type Shape } from './image.js';

const PAGE_BYTES = 65_536;

export interface Memory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): number;
}

interface Copy {
  readonly address: number;
  /** An object's shape, or the kind of an array's elements. */
  readonly form: Shape | Kind;
}

/** A copy, in WebAssembly's memory, of all that compiled code can reach from one object. */
export class Heap {
  readonly root: number;
  private readonly copies = new Map<object, Copy>();
  /** What JavaScript gets where it follows a pointer. */
  private readonly objects = new Map<number, object>();
  private readonly access = { read: this.read.bind(this), write: this.write.bind(this) };
  private data: DataView;
  private top: number;

  /** It overwrites whatever the memory held. */
  constructor(
    private readonly memory: Memory,
    private readonly image: Image,
    root: object,
  ) {
    this.data = new DataView(memory.buffer);
    this.top = image.reservedBytes;
    this.root = this.addressOf(root, 'object');
    // Writing a pointer adds what it points to, which this loop then comes to.
    for (const [object, { address, form }] of this.copies) {
      if (typeof form === 'string') this.copyArray(object as ArrayLike<unknown>, address, form);
      else this.copyObject(object as Record<string, unknown>, address, form);
    }
  }

  /** Makes the chosen objects' fields stand for their copies', so that JavaScript sees what compiled code does. */
  attach(chosen: (object: object) => boolean): void {
    for (const [object, { address, form }] of this.copies) {
      if (object instanceof Float64Array) {
        this.objects.set(address, new Float64Array(this.memory.buffer, address + HEADER_BYTES, object.length));
      } else if (typeof form !== 'string' && chosen(object)) {
        for (const field of form.fields) if (field.mutable) this.attachField(object, address, field);
      }
    }
  }

  private attachField(object: object, address: number, { name, kind, offset }: Field): void {
    const { read, write } = this.access;
    Object.defineProperty(object, name, {
      get() {
        return read(address + offset, kind);
      },
      set(value: unknown) {
        if (typeof value === 'object') throw new Error('only compiled code may change a pointer');
        write(address + offset, kind, value);
      },
    });
  }

  /** Makes room for an object when it is first met. */
  private addressOf(object: object, kind: Kind): number {
    const known = this.copies.get(object);
    if (known !== undefined) return known.address;
    const { name } = object.constructor;
    const form = ELEMENTS[kind] ?? this.image.shapes[name];
    if (form === undefined) throw new Error(`${name} was not compiled`);
    const address =
      typeof form === 'string'
        ? this.reserve(HEADER_BYTES + (object as ArrayLike<unknown>).length * bytesOf(form))
        : (form.address ?? this.reserve(form.bytes));
    if (this.objects.has(address)) throw new Error(`compiled code allows for only one ${name}`);
    this.copies.set(object, { address, form });
    this.objects.set(address, object);
    return address;
  }

  private reserve(bytes: number): number {
    const address = this.top;
    this.top += HEADER_BYTES * Math.ceil(bytes / HEADER_BYTES);
    if (this.top > this.data.byteLength) {
      this.memory.grow(Math.ceil(this.top / PAGE_BYTES));
      this.data = new DataView(this.memory.buffer);
    }
    return address;
  }

  private copyObject(object: Record<string, unknown>, address: number, { id, fields }: Shape): void {
    this.write(address, 'int', id);
    for (const { name, kind, offset } of fields) {
      const value = object[name];
      if (value !== undefined) this.write(address + offset, kind, value);
    }
  }

  private copyArray(array: ArrayLike<unknown>, address: number, element: Kind): void {
    this.write(address, 'int', array.length);
    const start = address + HEADER_BYTES;
    if (array instanceof Float64Array) new Float64Array(this.memory.buffer, start).set(array);
    else for (let i = 0; i < array.length; i++) this.write(start + i * bytesOf(element), element, array[i]);
  }

  private write(at: number, kind: Kind, value: unknown): void {
    if (kind === 'float') {
      this.data.setFloat64(at, value as number, true);
      return;
    }
    const whole = typeof value === 'object' && value !== null ? this.addressOf(value, kind) : Number(value);
    if (whole !== (whole | 0)) throw new RangeError(`${whole} is not an Int`);
    this.data.setInt32(at, whole, true);
  }

  private read(at: number, kind: Kind): unknown {
    const { data } = this;
    if (kind === 'float') return data.getFloat64(at, true);
    const whole = data.getInt32(at, true);
    if (kind === 'int') return whole;
    if (kind === 'boolean') return whole !== 0;
    if (kind !== 'objects') return this.objects.get(whole) ?? null;
    const elements = [];
    for (let i = 0; i < data.getInt32(whole, true); i++)
      elements.push(this.read(whole + HEADER_BYTES + i * bytesOf('object'), 'object'));
    return elements;
  }
}
