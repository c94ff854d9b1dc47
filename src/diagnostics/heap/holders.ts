// How one object, or a stack, holds another.
import type { Debuggee } from '../../debug/debuggee';
import type { Stop } from '../../debug/threads/stop';
import type { Reader } from '../../debug/values/reader';
import { isReferenceDescriptor, withoutPackage } from '../../java/descriptors';
import { ifGone, orMissing } from '../../jdwp/errors';
import { asObject, reference, type Reference, type Value } from '../../jdwp/values';
import type { Frame } from '../../vm/threads/frame';
import { isStatic, type FieldInfo } from '../../vm/types/typeMirror';

const SEARCHED_FRAMES = 32;

export interface Local {
  /** Such as `order in Main.main`. */
  readonly name: string;
  readonly object: Reference;
  readonly thread: Reference;
}

export function isSame(value: Value | undefined, object: Reference): boolean {
  return asObject(value)?.value === object.value;
}

/** The fields of the holder that have the object. Those of a class object are the static ones of its class. */
export async function fieldsHolding(reader: Reader, holder: Reference, object: Reference): Promise<FieldInfo[]> {
  const statics = async (): Promise<{ fields: readonly FieldInfo[]; values: readonly Value[] }> => {
    const all = await (await reader.vm.types.reflectedBy(holder)).fields().catch(orMissing([], 'CLASS_NOT_PREPARED'));
    const fields = all.filter((field) => isStatic(field) && !field.added && isReferenceDescriptor(field.signature));
    return { fields, values: await reader.heap.statics(fields) };
  };
  if (holder.tag === '[') return [];
  const { fields, values } = await (holder.tag === 'c' ? statics() : reader.snapshot(holder));
  return fields.filter((_, at) => isSame(values[at], object));
}

/** The JVM reports no stack slots, so the variables of stopped threads are read. */
export async function localsOf(stops: readonly Stop[]): Promise<Local[]> {
  const inFrame = async (frame: Frame): Promise<Local[]> => {
    const { method, thread } = frame;
    const [variables, values, self, info, className] = await Promise.all([
      frame.allVariables(),
      frame.allValues(),
      frame.thisObject(),
      method.info(),
      method.owner.name(),
    ]);
    const all = [
      { name: 'this', value: self },
      ...variables.map(({ name, slot }) => ({ name, value: values.get(slot) })),
    ];
    return all.flatMap(({ name, value }) => {
      const object = value instanceof Error ? undefined : asObject(value);
      const place = `${name} in ${withoutPackage(className)}.${info?.name}`;
      return object ? [{ name: place, object, thread: reference(thread.id, 't') }] : [];
    });
  };
  const stacks = await Promise.all(stops.map(({ thread }) => thread.frames(0, SEARCHED_FRAMES).catch(ifGone)));
  const frames = stacks.flatMap((stack) => stack ?? []);
  return (await Promise.all(frames.map((frame) => inFrame(frame).catch(orMissing([]))))).flat();
}

/** Also those of the threads that stand still only because all do. */
export async function allStops({ stops, threads }: Debuggee): Promise<Stop[]> {
  const stopped = (await threads.list()).filter(({ id }) => stops.isStopped(id));
  return (await Promise.all(stopped.map(({ id }) => stops.of(id).catch(ifGone)))).flatMap((stop) => stop ?? []);
}
