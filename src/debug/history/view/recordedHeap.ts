import { Access, isJdkClass, OBJECT } from '../../../java/descriptors';
import type { ObjectId } from '../../../jdwp/ids';
import { asObject, isPrimitive, NULL, type Reference, type Value } from '../../../jdwp/values';
import { PromiseCache } from '../../../util/async';
import { required } from '../../../util/errors';
import type { Contents } from '../../../vm/heap/heap';
import { asPresent, isFixedClass, isPresent, type PastHeap } from '../../../vm/heap/pastHeap';
import type { PinSet } from '../../../vm/heap/pins';
import type { Mirrors } from '../../../vm/mirrors';
import { isStatic, isSynthetic, type FieldInfo } from '../../../vm/types/typeMirror';
import { isSame, typed } from '../recorder/data';
import type { Evidence, Time } from '../recorder/queries';
import type { Recording } from '../recorder/recording';

/** An exception has its message from the start. Its other fields change by calls, which are noted. */
const SET_ONCE = /^java\.lang\.(Throwable\.(detailMessage|backtrace|depth)|NullPointerException\.\w+)$/;
const MAY_HAVE_CONTENTS = /^java\.(util\.|lang\.StringBu)/;

/** The arrays that are parts of objects outside the recording, and whether those can change. */
export type ForeignArrays = Map<ObjectId, 'fixed' | 'changing'>;

/** Works out the heap of one moment, from the present one and the writes around that moment. */
export class RecordedHeap {
  private readonly objects = new PromiseCache<string, readonly Value[]>();
  private readonly containers = new PromiseCache<ObjectId, Contents | undefined>();

  constructor(
    private readonly vm: Mirrors,
    private readonly recording: Recording,
    private readonly time: Time,
    private readonly foreign: ForeignArrays,
    private readonly pins: PinSet,
  ) {}

  look(): PastHeap {
    const doubted = new Set<ObjectId>();
    const noting = (holder: ObjectId, values: readonly Value[]): readonly Value[] => {
      if (values.some(isPresent)) doubted.add(holder);
      return values;
    };
    const field = async (object: Reference | undefined, info: FieldInfo): Promise<Value> => {
      const holder = isStatic(info) ? await info.owner.classObject() : required(object, 'object');
      return required(noting(holder.value, await this.fields(holder, [info]))[0], 'field value');
    };
    return {
      doubted,
      field,
      fields: async (object, fields) => {
        const [values, contents] = await Promise.all([this.fields(object, fields), this.contents(object)]);
        return contents ? values : noting(object.value, values);
      },
      statics: (fields) => Promise.all(fields.map((each) => field(undefined, each))),
      elements: async (array, start, count) => noting(array.value, await this.elements(array, start, count)),
      contents: (object) => this.contents(object),
      standIn: (container, key) => {
        const { queries, amendments } = this.recording;
        return queries.standIn(this.time, container, amendments.hasTouchedContainers, asObject(key) ?? NULL, this.pins);
      },
    };
  }

  /** The holder of static fields is their class. */
  private fields(holder: Reference, fields: readonly FieldInfo[]): Promise<readonly Value[]> {
    const key = `${holder.value} ${fields.map(({ id }) => id).join()}`;
    return fields.length === 0 ? Promise.resolve([]) : this.objects.get(key, () => this.readFields(holder, fields));
  }

  private async readFields(holder: Reference, fields: readonly FieldInfo[]): Promise<Value[]> {
    const { vm, recording } = this;
    const object = fields.some(isStatic) ? undefined : holder;
    const [present, className, hidden, named] = await Promise.all([
      object ? vm.heap.fields(object, fields) : vm.heap.statics(fields),
      object && vm.types.of(object).then((type) => type.name()),
      object && this.hiddenNames(object),
      Promise.all(fields.map(async (field) => ({ field, name: field.name, className: await field.owner.name() }))),
    ]);
    const isFixed = ({ className: owner, name }: { className: string; name: string }): boolean =>
      object !== undefined &&
      (isFixedClass(className ?? '') || isFixedClass(owner) || SET_ONCE.test(`${owner}.${name}`));
    // What a lambda or an inner object captures is set before any of its lines runs.
    const isCaptured = (field: FieldInfo): boolean =>
      isFinal(field) && (isSynthetic(field) || /\$\$Lambda/.test(className ?? ''));
    const asked = named.filter((each) => !isFixed(each) && !isCaptured(each.field) && !each.field.added);
    const answers = asked.length > 0 ? await recording.queries.fields(this.time, holder, asked) : [];

    return named.map((each, at) => {
      const { field } = each;
      const now = required(present[at], 'field value');
      const answer = answers[asked.indexOf(each)];
      const array = field.signature.startsWith('[') && asObject(now);
      // An exception gets a new stack trace, and never changes the old one.
      const isFixedArray = isFixed(each) || each.className === 'java.lang.Throwable';
      if (array && (isFixedArray || answer?.isRecorded === false))
        this.foreign.set(array.value, isFixedArray ? 'fixed' : 'changing');
      if (!answer) return field.added ? asPresent(now) : now;
      const isTouched = recording.amendments.hasTouched(object, field);
      if (!answer.isRecorded && isFinal(field) && !isTouched) return now;
      const isHidden = answer.isRecorded && hidden?.has(field.name);
      return (isHidden ? undefined : valueFrom(answer.evidence, now, isTouched)) ?? asPresent(now);
    });
  }

  /** The recording tells an object's fields by their names alone. The JDK's own are out of the program's reach. */
  private async hiddenNames(object: Reference): Promise<Set<string>> {
    const fields = await (await this.vm.types.of(object)).instanceFields();
    const owners = await Promise.all(fields.map(({ owner }) => owner.name()));
    const names = fields.flatMap(({ name, modifiers }, at) =>
      modifiers & Access.private && isJdkClass(owners[at] ?? '') ? [] : [name],
    );
    return new Set(names.filter((name, at) => names.indexOf(name) < at));
  }

  private async elements(array: Reference, start: number, count: number): Promise<readonly Value[]> {
    const present = await this.vm.heap.elements(array, start, count);
    const foreign = this.foreign.get(array.value);
    if (foreign || present.length === 0) return foreign === 'changing' ? present.map(asPresent) : present;
    const evidence = await this.recording.queries.elements(this.time, array, start, count);
    const isTouched = this.recording.amendments.hasTouched(array, 'elements');
    return present.map((now, at) => valueFrom(evidence[at], now, isTouched) ?? asPresent(now));
  }

  private contents(object: Reference): Promise<Contents | undefined> {
    return this.containers.get(object.value, async () => {
      const className = await (await this.vm.types.of(object)).name();
      if (!MAY_HAVE_CONTENTS.test(className) || /\$(Node|Entry|TreeNode)$/.test(className)) return undefined;
      const { queries, amendments } = this.recording;
      const found = await queries.contents(this.time, object, amendments.hasTouchedContainers, this.pins);
      if (found) this.foreign.set(found.holder.value, 'fixed');
      return found;
    });
  }
}

function isFinal({ modifiers }: FieldInfo): boolean {
  return (modifiers & Access.final) !== 0;
}

/** Undefined if something that was not recorded may have written it. */
function valueFrom(evidence: Evidence, now: Value, isTouched: boolean): Value | undefined {
  if (!evidence) return undefined;
  const signature = isPrimitive(now) ? now.tag : OBJECT;
  const value = evidence.value === undefined ? now : typed(evidence.value, signature);
  if (evidence.left === undefined) return isTouched ? undefined : value;
  return isSame(value, typed(evidence.left, signature)) ? value : undefined;
}
