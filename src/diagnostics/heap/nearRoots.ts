// The objects that lie near the program's static fields. A framework's hub, such as a bean factory, has too many holders
// to ask about each, but only a few small objects lie between it and a root. Reading those takes no walk of the heap.
import type { Reader } from '../../debug/values/reader';
import { isJdkClass, typeName } from '../../java/descriptors';
import { orMissing } from '../../jdwp/errors';
import type { ObjectId } from '../../jdwp/ids';
import { asObject, type Reference, type Value } from '../../jdwp/values';
import { isStatic, type FieldInfo, type TypeMirror } from '../../vm/types/typeMirror';
import { shapeOf } from './collectionParts';
import { isStrong, linkTo, type Link } from './links';

const MAX_OBJECTS = 100_000;
/** The search from the other end finds a large collection's owner in a few walks. */
const LONGEST_ARRAY = 32;
/** Few enough that the editor's other requests get through in between. */
const BATCH = 500;
/** Types that lead nowhere, or only into the JDK's own tables. */
const DEAD_END =
  /^\[*(.$|L(java\/(lang\/(String;|Class;|reflect\/|invoke\/|Integer;|Long;|Boolean;)|math\/|time\/|util\/(regex\/|Locale;|concurrent\/locks\/))))/;

interface Reached {
  readonly object: Reference;
  readonly from: Reached | TypeMirror;
  readonly field: FieldInfo | undefined;
}

function leadsOn(field: FieldInfo): boolean {
  return !DEAD_END.test(field.signature) && isStrong(field);
}

export class NearRoots {
  private readonly reached = new Map<ObjectId, Reached>();
  private level: Reached[] | undefined;

  constructor(private readonly reader: Reader) {}

  get size(): number {
    return this.reached.size;
  }

  /** Reads the objects that are one link further from the roots. False once there are no more, or too many. */
  async widen(signal: AbortSignal, onBatch: () => void): Promise<boolean> {
    const isOwn = (signature: string): boolean =>
      /^L(?!jvmdebug\/)/.test(signature) && !isJdkClass(typeName(signature));
    const holders: readonly (Reached | TypeMirror)[] = this.level ?? (await this.reader.vm.types.loaded(isOwn));
    const next: Reached[] = (this.level = []);
    for (let start = 0; start < holders.length && this.size < MAX_OBJECTS; start += BATCH) {
      signal.throwIfAborted();
      onBatch();
      const batch = holders.slice(start, start + BATCH);
      const found = await Promise.all(
        batch.map((holder) => this.heldBy(holder).catch(orMissing([], 'CLASS_NOT_PREPARED'))),
      );
      for (const each of found.flat()) {
        if (this.reached.has(each.object.value)) continue;
        this.reached.set(each.object.value, each);
        next.push(each);
      }
    }
    return next.length > 0;
  }

  /** The whole chain, from a class, if the first object of this one has been reached. */
  async completed(link: Link): Promise<Link | undefined> {
    let chain = link;
    for (let at = this.reached.get(link.object.value); at;) {
      const { from, field } = at;
      if (!('object' in from)) return linkTo(chain, await from.classObject(), 'other', field);
      chain = linkTo(chain, from.object, await shapeOf(this.reader, from.object), field);
      at = from;
    }
    return undefined;
  }

  private async heldBy(from: Reached | TypeMirror): Promise<Reached[]> {
    const { reader } = this;
    const among = (values: readonly Value[], fields: readonly FieldInfo[] = []): Reached[] =>
      values.flatMap((value, at) => {
        const object = asObject(value);
        return object && object.tag !== 's' && object.tag !== 'c' ? [{ object, from, field: fields[at] }] : [];
      });
    if (!('object' in from)) {
      const fields = (await from.fields()).filter((field) => isStatic(field) && !field.added && leadsOn(field));
      return among(await reader.heap.statics(fields), fields);
    }
    const { object } = from;
    const type = await reader.typeOf(object);
    if (DEAD_END.test(await type.signature())) return [];
    if (type.isArray)
      return (await reader.length(object)) > LONGEST_ARRAY
        ? []
        : among(await reader.elements(object, 0, LONGEST_ARRAY));
    const fields = (await type.instanceFields()).filter((field) => !field.added && leadsOn(field));
    return among(await reader.heap.fields(object, fields), fields);
  }
}
