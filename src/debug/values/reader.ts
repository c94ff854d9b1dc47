import type { Primitive } from '../../java/primitives';
import { orElse } from '../../jdwp/errors';
import type { ObjectId } from '../../jdwp/ids';
import { asObject, isPrimitive, isReference, NULL, type Reference, type Value } from '../../jdwp/values';
import { PromiseCache } from '../../util/async';
import type { HeapReads } from '../../vm/heap/heap';
import type { Mirrors } from '../../vm/mirrors';
import { isSynthetic, type FieldInfo, type TypeMirror } from '../../vm/types/typeMirror';

/** The instance fields of an object at one moment. */
export class Snapshot {
  constructor(
    readonly object: Reference,
    readonly fields: readonly FieldInfo[],
    readonly values: readonly Value[],
  ) {}

  /** If a subclass hides the field, this is the superclass's. */
  find(name: string): Value | undefined {
    return this.values[this.fields.findLastIndex((field) => field.name === name)];
  }

  /** The same fields, for a class whose own field hides one of its superclass's and is the one wanted. */
  get ownFirst(): Snapshot {
    return new Snapshot(this.object, this.fields.toReversed(), this.values.toReversed());
  }

  value(name: string): Value {
    const value = this.find(name);
    if (!value) throw new UnknownLayout(name);
    return value;
  }

  reference(name: string): Reference | undefined {
    const value = this.value(name);
    if (!isReference(value)) throw new UnknownLayout(name);
    return asObject(value);
  }

  primitive(name: string): Primitive {
    const value = this.value(name);
    if (!isPrimitive(value)) throw new UnknownLayout(name);
    return value;
  }

  number(name: string): number {
    return Number(this.primitive(name).value);
  }

  long(name: string): bigint {
    const { tag, value } = this.primitive(name);
    if (tag !== 'J') throw new UnknownLayout(name);
    return value;
  }

  /** The first of these names that a field has, for one that was renamed between versions. */
  oneOf(...names: string[]): string {
    const found = names.find((name) => this.find(name));
    if (!found) throw new UnknownLayout(names.join());
    return found;
  }
}

/** An object is not made as a reader expects, so it is shown by its fields. */
export class UnknownLayout extends Error {}

/** A `catch` handler that gives undefined for an unknown layout. */
export function ifUnknownLayout(error: unknown): undefined {
  if (error instanceof UnknownLayout) return undefined;
  throw error;
}

/** The agent would take any object for an array, and read past its end. */
function checkedArray(array: Reference): Reference {
  if (array.tag !== '[') throw new UnknownLayout('array');
  return array;
}

/** Reads the heap for one request, each object once. Other threads may be running, so nothing is kept for longer. */
export class Reader {
  private readonly snapshots = new PromiseCache<ObjectId, Snapshot>();

  private readonly nodes = new PromiseCache<ObjectId, Snapshot>();

  constructor(
    readonly vm: Mirrors,
    readonly heap: HeapReads = vm.heap,
  ) {}

  typeOf(object: Reference): Promise<TypeMirror> {
    return this.vm.types.of(object);
  }

  /** The names of the object's class and its superclasses. */
  async lineageOf(object: Reference): Promise<readonly string[]> {
    return (await this.typeOf(object)).lineageNames();
  }

  snapshot(object: Reference | undefined): Promise<Snapshot> {
    if (!object) return Promise.reject(new UnknownLayout('null'));
    return this.snapshots.get(object.value, async () => this.read(object, await this.typeOf(object)));
  }

  /** The object at the end of a path of fields. */
  async follow(from: Snapshot, ...path: string[]): Promise<Snapshot> {
    let it = from;
    for (const field of path) it = await this.snapshot(it.reference(field));
    return it;
  }

  /** Whether one of the object's lowest `classes` classes declares one of the methods, which are given as `size()I`. */
  async overrides(object: Reference, classes: number, ...methods: string[]): Promise<boolean> {
    if (classes <= 0) return false;
    const subclasses = (await (await this.typeOf(object)).lineage()).slice(0, classes);
    const declared = (await Promise.all(subclasses.map((type) => type.methods()))).flat();
    // The compiler adds bridges that only call a superclass which is not public.
    return declared.some((method) => methods.includes(method.name + method.signature) && !isSynthetic(method));
  }

  /** A node of a collection, for its `link`. Reading it as the class that it was declared as saves asking for its own. */
  async node(object: Reference, link: string): Promise<Snapshot> {
    const declared = this.snapshots.has(object.value) ? undefined : this.vm.heap.declaredTypeOf(object);
    const hasLink = declared && (await declared.instanceFields()).some(({ name }) => name === link);
    return hasLink ? this.nodes.get(object.value, () => this.read(object, declared)) : this.snapshot(object);
  }

  private async read(object: Reference, type: TypeMirror): Promise<Snapshot> {
    const fields = await type.instanceFields();
    return new Snapshot(object, fields, await this.heap.fields(object, fields));
  }

  async length(array: Reference | undefined): Promise<number> {
    return array ? this.vm.heap.length(checkedArray(array)) : 0;
  }

  /** As much of the range as the array has. */
  async elements(
    array: Reference | undefined,
    start: number,
    count: number,
    isLikelyWhole = false,
  ): Promise<readonly Value[]> {
    if (!array) return [];
    const whole = isLikelyWhole
      ? await this.heap
          .elements(checkedArray(array), start, count)
          .catch(orElse(undefined, 'INVALID_INDEX', 'INVALID_LENGTH'))
      : undefined;
    return whole ?? this.heap.elements(array, start, Math.min(count, (await this.length(array)) - start));
  }

  async text(string: Value | undefined, limit: number): Promise<string> {
    const object = asObject(string ?? NULL);
    if (!object) return 'null';
    if (object.tag !== 's') throw new UnknownLayout('string');
    const { text, length } = await this.vm.strings.excerpt(object, limit);
    return length > limit ? `${text}…` : text;
  }
}
