// Classes that are not loaded yet must be there, in their new form, before any code that uses them.
import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { STRING } from '../../java/descriptors';
import { int } from '../../java/primitives';
import type { ObjectId } from '../../jdwp/ids';
import { reference, type Value } from '../../jdwp/values';
import { classFileIn } from '../../project/searchPaths';
import { withinTime } from '../../util/async';
import { required } from '../../util/errors';
import { expecting } from '../../util/failures';
import { mapFiles } from '../../util/files';
import { Thrown } from '../../vm/calls/calls';
import { invoke } from '../../vm/calls/invoke';
import { PinSet } from '../../vm/heap/pins';
import type { Vm } from '../../vm/vm';
import { exceptionText } from '../exceptions/exceptionDetails';
import type { NewClass } from './newCode';
import { restartNeeded } from './shapeChanges';

const LOADER_MS = 15_000;

/** Writes the classes to the folder from which the JVM loads first. Resolves with what takes that back. */
export async function writeToOverlay(overlay: string, classes: readonly NewClass[]): Promise<() => Promise<unknown>> {
  const before = await mapFiles(classes, async ({ shape, bytes }) => {
    const file = classFileIn(overlay, shape.name);
    const old = await readFile(file).catch(expecting('ENOENT'));
    await mkdir(path.dirname(file), { recursive: true });
    await writeWhole(file, bytes);
    return { file, old };
  });
  return () => mapFiles(before, ({ file, old }) => (old ? writeWhole(file, old) : rm(file)));
}

/** The JVM may read the file at any moment. */
async function writeWhole(file: string, bytes: Buffer): Promise<void> {
  await writeFile(`${file}.part`, bytes);
  await rename(`${file}.part`, file);
}

/** Those of `candidates` that `users` name, directly or through each other. Each comes after its supertypes. */
export function classesUsedBy(users: readonly NewClass[], candidates: readonly NewClass[]): NewClass[] {
  const used = new Set(users);
  const names = ({ bytes }: NewClass, name: string): boolean =>
    bytes.includes(name.replaceAll('.', '/')) || bytes.includes(name);
  for (const user of used) for (const each of candidates) if (names(user, each.shape.name)) used.add(each);
  const depthOf = ({ shape }: NewClass): number => {
    const supertypes = candidates.filter((each) => [shape.superclass, ...shape.interfaces].includes(each.shape.name));
    return Math.max(0, ...supertypes.map((each) => depthOf(each) + 1));
  };
  return [...used].filter((each) => !users.includes(each)).sort((a, b) => depthOf(a) - depthOf(b));
}

/** Defines those of the classes that the loader cannot find by itself. */
export function defineMissing(
  vm: Vm,
  loader: ObjectId,
  classes: readonly NewClass[],
  cancel: AbortSignal,
): Promise<void> {
  return vm.spare.borrow(async (thread) => {
    const signal = withinTime(cancel, LOADER_MS, 'The class loader is busy. Let the program run on, then try again.');
    const [type, byteArray] = await Promise.all(['Ljava/lang/ClassLoader;', '[B'].map((name) => vm.types.core(name)));
    const call = async (name: string, parameters: string, ...args: Value[]): Promise<Value> => {
      const method = await required(type, 'ClassLoader').findMethod(name, `(${parameters})Ljava/lang/Class;`);
      return invoke(vm, thread, { method, receiver: reference(loader, 'l'), args }, signal);
    };
    const pins = new PinSet(vm.pins);
    try {
      for (const { shape, bytes } of classes) {
        const name = await pins.newString(shape.name);
        const unlessMissing = (error: Error): undefined | Promise<never> =>
          error instanceof Thrown ? undefined : Promise.reject(error);
        if (await call('loadClass', STRING, name).catch(unlessMissing)) continue;
        const array = await pins.newArray(required(byteArray, 'byte[]'), bytes.length);
        await vm.heap.setElements(
          array,
          0,
          [...new Int8Array(bytes)].map((value) => ({ tag: 'B', value })),
        );
        await call('defineClass', `${STRING}[BII`, name, array, int(0), int(bytes.length)).catch(
          async (error: Error) => {
            if (!(error instanceof Thrown)) throw error;
            throw restartNeeded(
              `the JVM refused the new class ${shape.name}: ${await exceptionText(vm, error.exception)}.`,
            );
          },
        );
      }
    } finally {
      pins.release();
    }
  });
}
