import { Access } from '../java/descriptors';
import { ArrayReference, ObjectReference } from '../jdwp/commands/objects';
import { ClassType, ReferenceType } from '../jdwp/commands/types';
import type { ObjectId } from '../jdwp/ids';
import type { Reference, Value } from '../jdwp/values';
import { PromiseCache } from '../util/async';
import { required, UserError } from '../util/errors';
import type { Agent } from './agent';
import { checked } from './typeChecks';
import { isStatic, type FieldInfo } from './typeMirror';
import type { Types } from './types';

const CACHED_LENGTHS = 50_000;

/** Reads and writes fields and array elements. No code runs in the target, and every access is checked. */
export class Heap {
  private readonly lengths = new PromiseCache<ObjectId, number>(CACHED_LENGTHS);
  /** Counts the debugger's own writes and calls, so that a reader can tell when what it holds may be out of date. */
  changes = 0;

  constructor(
    private readonly agent: Agent,
    private readonly types: Types,
  ) {}

  async fields(object: Reference, fields: readonly FieldInfo[]): Promise<readonly Value[]> {
    if (fields.length === 0) return [];
    await this.checkOwns(object, fields);
    return this.agent.send(ObjectReference.GetValues, { object: object.value, fields: fields.map(({ id }) => id) });
  }

  /** `object` is ignored for a static field. */
  async field(object: Reference | undefined, field: FieldInfo): Promise<Value> {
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

  async setField(object: Reference | undefined, field: FieldInfo, value: Value): Promise<void> {
    const values = [{ field: field.id, value: await checked(this.types, value, field.signature, field.owner) }];
    if (isStatic(field)) {
      if (field.modifiers & Access.final) {
        throw new UserError(
          `${field.name} is static final. The JVM may have copied its value into code, so it cannot be changed.`,
        );
      }
      this.changes++;
      return this.agent.send(ClassType.SetValues, { type: field.owner.id, values });
    }
    const target = required(object, 'object');
    await this.checkOwns(target, [field]);
    this.changes++;
    return this.agent.send(ObjectReference.SetValues, { object: target.value, values });
  }

  async setElements(array: Reference, start: number, elements: readonly Value[]): Promise<void> {
    if (elements.length === 0) return;
    const type = await this.types.of(array);
    if (!type.isArray) throw new UserError(`${await type.name()} is not an array.`);
    const signature = (await type.signature()).slice(1);
    const values = await Promise.all(elements.map((value) => checked(this.types, value, signature, type)));
    this.changes++;
    return this.agent.send(ArrayReference.SetValues, { array: array.value, start, values });
  }

  /** A field id is an offset, which the agent would apply to an object of any class. */
  private async checkOwns(object: Reference, fields: readonly FieldInfo[]): Promise<void> {
    const type = await this.types.of(object);
    const lineage = await type.lineage();
    const stranger = fields.find((field) => !lineage.includes(field.owner));
    if (stranger)
      throw new UserError(`${await type.name()} has no field ${stranger.name} of ${await stranger.owner.name()}.`);
  }
}
