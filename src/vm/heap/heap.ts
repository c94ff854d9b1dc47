import { Access } from '../../java/descriptors';
import { packedRegion, type Decoded } from '../../jdwp/codec';
import { ArrayReference, ObjectReference } from '../../jdwp/commands/objects';
import { ClassType, ReferenceType } from '../../jdwp/commands/types';
import type { ObjectId } from '../../jdwp/ids';
import { asObject, type Reference, type Value } from '../../jdwp/values';
import { PromiseCache } from '../../util/async';
import { required, UserError } from '../../util/errors';
import type { Agent } from '../agent';
import { checked } from '../types/typeChecks';
import { isStatic, type FieldInfo, type TypeMirror } from '../types/typeMirror';
import type { Types } from '../types/types';
import type { Witness } from '../witness';

const CACHED_OBJECTS = 5000;

/** The reads that views are made of. */
export interface HeapReads extends Pick<Heap, 'fields' | 'elements' | 'statics'> {
  /** Only in the past, where a container's own fields are of no use. Undefined if what it held is not known. */
  contents?(container: Reference): Promise<Contents | undefined>;
}

/** A builder's text, or an array of a collection's elements. A map has each value after its key. */
export interface Contents {
  readonly holder: Reference;
  readonly isKeyed: boolean;
}

/** Reads and writes fields and array elements. No code runs in the target, and every access is checked. */
export class Heap {
  private readonly lengths = new PromiseCache<ObjectId, number>(CACHED_OBJECTS);
  private readonly declared = new Map<ObjectId, TypeMirror>();
  /** Counts the debugger's own writes and calls, so that a reader can tell when what it holds may be out of date. */
  changes = 0;
  /** Counts the times that the user has let threads run, or stopped them all. */
  epoch = 0;
  witness: Witness<object> | undefined;

  constructor(
    private readonly agent: Agent,
    private readonly types: Types,
  ) {}

  /** Returns a test of whether something that is read now may still stand in for a new read. */
  freshness(): () => boolean {
    const { changes, epoch } = this;
    const until = performance.now() + this.agent.freshForMs;
    return () => this.changes === changes && this.epoch === epoch && performance.now() < until;
  }

  async fields(object: Reference, fields: readonly FieldInfo[]): Promise<readonly Value[]> {
    if (fields.length === 0) return [];
    await this.checkOwns(object, fields);
    if (fields.some(({ added }) => added)) return this.withAdded(object, fields);
    const values = await this.agent.send(ObjectReference.GetValues, {
      object: object.value,
      fields: fields.map(({ id }) => id),
    });
    fields.forEach((field, at) => this.noteDeclared(field, values[at]));
    return values;
  }

  private async withAdded(object: Reference, fields: readonly FieldInfo[]): Promise<Value[]> {
    const loaded = fields.filter(({ added }) => !added);
    const values = this.fields(object, loaded);
    const valueOf = async (field: FieldInfo): Promise<Value> =>
      field.added ? field.added.read(object) : required((await values)[loaded.indexOf(field)], 'field value');
    return Promise.all(fields.map(valueOf));
  }

  /** A class that the object is known to be an instance of, because a field of that type held it. */
  declaredTypeOf(object: Reference): TypeMirror | undefined {
    return this.declared.get(object.value);
  }

  async statics(fields: readonly FieldInfo[]): Promise<readonly Value[]> {
    return Promise.all(fields.map((field) => this.field(undefined, field)));
  }

  /** `object` is ignored for a static field. */
  async field(object: Reference | undefined, field: FieldInfo): Promise<Value> {
    if (field.added && isStatic(field)) return field.added.read(undefined);
    const [value] = isStatic(field)
      ? await this.agent.send(ReferenceType.GetValues, { type: field.owner.id, fields: [field.id] })
      : await this.fields(required(object, 'object'), [field]);
    return required(value, 'field value');
  }

  /** An instance field by name. Undefined if the class has none of that name. */
  async namedField(object: Reference, name: string): Promise<Value | undefined> {
    const field = (await (await this.types.of(object)).allFields()).findLast(
      (each) => each.name === name && !isStatic(each),
    );
    return field && this.field(object, field);
  }

  length(array: Reference): Promise<number> {
    return this.lengths.get(array.value, () => this.agent.send(ArrayReference.Length, array.value));
  }

  /** The range must lie inside the array. */
  async elements(array: Reference, start: number, count: number): Promise<readonly Value[]> {
    // The agent refuses even an empty range of an empty array.
    if (count <= 0) return [];
    return (await this.agent.send(ArrayReference.GetValues, { array: array.value, start, count })).values;
  }

  /** A long range of a byte[] or a char[]. It must lie inside the array. */
  async packed(array: Reference, start: number, count: number): Promise<Decoded<typeof packedRegion>> {
    if (count <= 0) return { areChars: false, bytes: Buffer.alloc(0) };
    return this.agent.send({ ...ArrayReference.GetValues, reply: packedRegion }, { array: array.value, start, count });
  }

  async setField(object: Reference | undefined, field: FieldInfo, value: Value): Promise<void> {
    const stored = await checked(this.types, value, field.signature, field.owner);
    const values = [{ field: field.id, value: stored }];
    this.witness?.wrote(isStatic(field) ? undefined : object, field);
    if (isStatic(field)) {
      if (field.modifiers & Access.final) {
        throw new UserError(
          `${field.name} is static final. The JVM may have copied its value into code, so it cannot be changed.`,
        );
      }
      this.changes++;
      return (
        field.added?.write(undefined, stored) ?? this.agent.send(ClassType.SetValues, { type: field.owner.id, values })
      );
    }
    const target = required(object, 'object');
    await this.checkOwns(target, [field]);
    this.changes++;
    return (
      field.added?.write(target, stored) ?? this.agent.send(ObjectReference.SetValues, { object: target.value, values })
    );
  }

  async setElements(array: Reference, start: number, elements: readonly Value[]): Promise<void> {
    if (elements.length === 0) return;
    const type = await this.types.of(array);
    if (!type.isArray) throw new UserError(`${await type.name()} is not an array.`);
    const signature = (await type.signature()).slice(1);
    // A promise for each byte of a class file would take a tenth of a second.
    const isExact = signature.length === 1 && elements.every(({ tag }) => tag === signature);
    const values = isExact
      ? elements
      : await Promise.all(elements.map((value) => checked(this.types, value, signature, type)));
    this.changes++;
    this.witness?.wrote(array, 'elements');
    return this.agent.send(ArrayReference.SetValues, { array: array.value, start, values });
  }

  /** Only for the JDK's nested classes, which the nodes of its collections are. The verifier has checked such a field. */
  private noteDeclared({ owner, signature }: FieldInfo, value: Value | undefined): void {
    const object = signature.startsWith('Ljava/util/') && signature.includes('$') && asObject(value);
    const type = object && (signature === owner.knownSignature ? owner : this.types.knownJdkType(signature));
    if (!type || type.isInterface) return;
    if (this.declared.size >= CACHED_OBJECTS) this.declared.clear();
    // A node is also held as its superclass.
    if (!this.declared.has(object.value)) this.declared.set(object.value, type);
  }

  /** A field id is an offset, which the agent would apply to an object of any class. */
  private async checkOwns(object: Reference, fields: readonly FieldInfo[]): Promise<void> {
    const known = await this.declaredTypeOf(object)?.lineage();
    if (known && fields.every((field) => known.includes(field.owner))) return;
    const type = await this.types.of(object);
    const lineage = await type.lineage();
    const stranger = fields.find((field) => !lineage.includes(field.owner));
    if (stranger)
      throw new UserError(`${await type.name()} has no field ${stranger.name} of ${await stranger.owner.name()}.`);
  }
}
