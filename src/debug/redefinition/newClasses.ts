// Classes that are not loaded yet must be there, in their new form, before any code that uses them.
import { readFile, rm } from 'node:fs/promises';
import { STRING } from '../../java/descriptors';
import { int } from '../../java/primitives';
import type { ObjectId } from '../../jdwp/ids';
import { asObject, reference, type Reference, type Value } from '../../jdwp/values';
import { classFileIn } from '../../project/searchPaths';
import { withinTime } from '../../util/async';
import { expecting } from '../../util/failures';
import { mapFiles, writeWhole } from '../../util/files';
import { Thrown } from '../../vm/calls/calls';
import { invoke } from '../../vm/calls/invoke';
import type { PinSet } from '../../vm/heap/pins';
import { isMadeForEdit } from '../../vm/types/madeClasses';
import type { TypeMirror } from '../../vm/types/typeMirror';
import type { Vm } from '../../vm/vm';
import { exceptionText } from '../exceptions/exceptionDetails';
import type { NewClass } from './classFiles';
import { restartNeeded } from './shapeChanges';

const LOADER_MS = 15_000;
const CLASS = 'Ljava/lang/Class;';
const FOR_NAME = `(${STRING}ZLjava/lang/ClassLoader;)${CLASS}`;

/** Writes the classes to the folder from which the JVM loads first. Resolves with what takes that back. */
export async function writeToOverlay(overlay: string, classes: readonly NewClass[]): Promise<() => Promise<unknown>> {
  const before = await mapFiles(classes, async ({ shape, bytes }) => {
    const file = classFileIn(overlay, shape.name);
    const old = await readFile(file).catch(expecting('ENOENT'));
    await writeWhole(file, bytes);
    return { file, old };
  });
  return () => mapFiles(before, ({ file, old }) => (old ? writeWhole(file, old) : rm(file)));
}

/** What one loader is to have. Each class comes after its supertypes. */
export interface Delivery {
  readonly loader: ObjectId;
  readonly classes: readonly NewClass[];
  /** These belong in this very loader, whatever it would find under their names. */
  readonly own: ReadonlySet<NewClass>;
}

/** `own`, and those of `candidates` that they or `users` name, directly or through each other. */
export function deliveryFor(
  loader: ObjectId,
  users: readonly NewClass[],
  own: readonly NewClass[],
  candidates: readonly NewClass[],
): Delivery {
  const used = new Set([...users, ...own]);
  const names = ({ bytes }: NewClass, name: string): boolean =>
    bytes.includes(name.replaceAll('.', '/')) || bytes.includes(name);
  for (const user of used) for (const each of candidates) if (names(user, each.shape.name)) used.add(each);
  const classes = [...used].filter((each) => !users.includes(each));
  const depthOf = ({ shape }: NewClass): number => {
    const supertypes = classes.filter((each) => [shape.superclass, ...shape.interfaces].includes(each.shape.name));
    return Math.max(0, ...supertypes.map((each) => depthOf(each) + 1));
  };
  return { loader, classes: classes.sort((a, b) => depthOf(a) - depthOf(b)), own: new Set(own) };
}

/** Defines those of the classes that their loaders cannot find by themselves. */
export function defineMissing(vm: Vm, deliveries: readonly Delivery[], cancel: AbortSignal): Promise<void> {
  return withCalls(vm, cancel, async (call, pins) => {
    const found: { type: Value; name: Value; loader: Reference; className: string }[] = [];
    for (const { loader: id, classes, own } of deliveries) {
      const loader = reference(id, 'l');
      for (const each of classes) {
        const { shape, bytes } = each;
        const name = await pins.newString(shape.name);
        const find = own.has(each) ? 'findLoadedClass' : 'loadClass';
        const define = async (): Promise<Value> => {
          const array = await pins.newArray(await vm.types.core('[B'), bytes.length);
          const elements = [...new Int8Array(bytes)].map((value) => ({ tag: 'B', value }) as const);
          await vm.heap.setElements(array, 0, elements);
          const signature = `(${STRING}[BII)${CLASS}`;
          return call('ClassLoader', 'defineClass', signature, loader, name, array, int(0), int(bytes.length));
        };
        const known = asObject(
          await call('ClassLoader', find, `(${STRING})${CLASS}`, loader, name).catch(unlessThrown),
        );
        if (known && !isMadeForEdit(shape.name)) continue;
        const type = known ?? (await define().catch(refusing(vm, shape.name)));
        found.push({ type, name, loader, className: shape.name });
      }
    }
    for (const { type, name, loader, className } of found) {
      // Initializing one of ours runs no code of the program's, and has the JVM verify it before anything has changed.
      if (!isMadeForEdit(className)) await link(call, type);
      else
        await call('Class', 'forName', FOR_NAME, undefined, name, { tag: 'Z', value: true }, loader).catch(
          refusing(vm, className),
        );
    }
  });
}

export function linkClasses(vm: Vm, types: readonly TypeMirror[], cancel: AbortSignal): Promise<void> {
  return withCalls(vm, cancel, async (call) => {
    for (const type of types) await link(call, await type.classObject());
  });
}

/** This links a class without initializing it. Only then does the agent list it, for a later replace to find. */
async function link(call: CoreCall, type: Value): Promise<void> {
  await call('Class', 'getDeclaredConstructors', '()[Ljava/lang/reflect/Constructor;', asObject(type)).catch(
    unlessThrown,
  );
}

/** Calls a method of a class in `java.lang`. */
type CoreCall = (
  className: string,
  name: string,
  signature: string,
  receiver: Reference | undefined,
  ...args: Value[]
) => Promise<Value>;

function withCalls(vm: Vm, cancel: AbortSignal, work: (call: CoreCall, pins: PinSet) => Promise<void>): Promise<void> {
  return vm.spare.borrow((thread) => {
    const signal = withinTime(cancel, LOADER_MS, 'The class loader is busy. Let the program run on, then try again.');
    const call: CoreCall = async (className, name, signature, receiver, ...args) =>
      invoke(vm, thread, { method: await vm.types.coreMethod(className, name, signature), receiver, args }, signal);
    return vm.pins.during((pins) => work(call, pins));
  });
}

function refusing(vm: Vm, className: string): (error: unknown) => Promise<never> {
  return async (error) => {
    if (!(error instanceof Thrown)) throw error;
    throw restartNeeded(`the JVM refused the new class ${className}: ${await exceptionText(vm, error.exception)}.`);
  };
}

function unlessThrown(error: unknown): undefined {
  if (!(error instanceof Thrown)) throw error;
}
