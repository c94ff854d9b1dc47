// The class files that the JVM runs. JDWP gives too little of a class to write it anew.
import type { ClassMember } from '../../../java/classfile/classFile';
import { classDescriptor } from '../../../java/descriptors';
import { ifCannotRun } from '../../../jdwp/errors';
import { lazy } from '../../../util/async';
import type { TypeMirror } from '../../../vm/types/typeMirror';
import type { Debuggee } from '../../debuggee';
import { originInTarget } from '../../library/targetClasses';
import { classOf, readFamily, type NewClass } from '../classFiles';

type Target = Pick<Debuggee, 'vm' | 'expressions'>;
type Read = (className: string) => Promise<Buffer | undefined>;

/** From this machine or else from the JVM's, whichever fits the loaded classes. Empty if neither does. */
export async function runningFamily(
  debuggee: Target,
  family: string,
  peers: readonly TypeMirror[],
  readLocal: Read,
  signal: AbortSignal,
): Promise<NewClass[]> {
  for (const read of [readLocal, ...peers.slice(0, 1).map((peer) => readerBeside(debuggee, peer, signal))]) {
    const classes = await readFamily(family, async (name) => {
      const bytes = await read(name);
      return bytes && classOf(bytes);
    });
    const fits = classes.map(async (each) => {
      const copies = await debuggee.vm.types.named(classDescriptor(each.shape.name));
      return Promise.all(copies.map((type) => isLoadedFrom(type, each)));
    });
    if (classes.length > 0 && !(await Promise.all(fits)).flat().includes(false)) return classes;
  }
  return [];
}

/** Reads class files through the loader of a class. */
export function readerBeside(debuggee: Target, peer: TypeMirror, signal: AbortSignal): Read {
  const origin = lazy(() => originInTarget(debuggee, peer, signal).catch(ifCannotRun));
  return async (className) => (await origin())?.read(`${className.replaceAll('.', '/')}.class`).catch(ifCannotRun);
}

/** A Java agent may have added members, as JaCoCo does. It adds them again at a redefinition. */
async function isLoadedFrom(type: TypeMirror, { shape }: NewClass): Promise<boolean> {
  const keyOf = ({ name, signature }: ClassMember): string => `${name} ${signature}`;
  const loaded = (await Promise.all([type.fields(), type.methods()])).flat().map(keyOf);
  const written = [...shape.fields, ...shape.methods].map(keyOf);
  const isByAgent = (key: string): boolean => /^(?!lambda\$)\S*\$|^<clinit>/.test(key);
  return written.every((key) => loaded.includes(key)) && loaded.every((key) => written.includes(key) || isByAgent(key));
}
