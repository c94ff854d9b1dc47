import type { ClassMember } from '../../../java/classfile/classFile';
import { classDescriptor, packageOf } from '../../../java/descriptors';
import { isGone } from '../../../jdwp/errors';
import { NULL_ID } from '../../../jdwp/ids';
import { lazy } from '../../../util/async';
import { Cancelled, UserError } from '../../../util/errors';
import { expecting } from '../../../util/failures';
import type { TypeMirror } from '../../../vm/types/typeMirror';
import type { Debuggee } from '../../debuggee';
import { originInTarget } from '../../library/targetClasses';
import { classOf, readFamily, type NewClass } from '../classFiles';
import type { NewCode } from '../newCode';
import type { Family } from './editedClasses';

type Read = (className: string) => Promise<Buffer | undefined>;

const ifUnread = expecting(isGone, UserError, Cancelled);

/** Finds the class files that the JVM runs. JDWP gives too little of a class to write it anew. */
export class RunningClasses {
  /** Those that were read from the JVM's machine, by name. */
  readonly fetched = new Map<string, Buffer>();
  /** The families that neither machine had before an edit brought them. */
  readonly brandNew = new Set<string>();

  /** With an overlay, a class that is not loaded yet will never run an earlier class file. */
  constructor(
    private readonly debuggee: Pick<Debuggee, 'vm' | 'expressions'>,
    private readonly newCode: Pick<NewCode, 'replaced' | 'runningBytes'>,
    private readonly hasOverlay: boolean,
  ) {}

  readonly local: Read = async (className) =>
    this.newCode.replaced.get(className) ?? this.fetched.get(className) ?? this.newCode.runningBytes(className);

  /** From this machine or else from the JVM's, whichever fits the loaded classes. Empty if neither does. */
  async of({ name, copies }: Family, signal: AbortSignal): Promise<NewClass[]> {
    const local = await this.fitting(name, this.local);
    if (local || (this.hasOverlay && copies.length === 0)) return local ?? [];
    const far = this.reader(name, copies, signal);
    const found = await this.fitting(name, async (className) => this.newCode.replaced.get(className) ?? far(className));
    if (!found && copies.length === 0) this.brandNew.add(name);
    return found ?? [];
  }

  /** Reads through the loader of a peer, or else of any class in the package of `near`. */
  reader(near: string, peers: readonly TypeMirror[], signal: AbortSignal): Read {
    const origin = lazy(async () => {
      const isNamed = (signature: string): boolean => /^L[^$.]*;$/.test(signature);
      const peer = peers[0] ?? (await this.debuggee.vm.types.loaded(isNamed, packageOf(near)))[0];
      return peer && (await peer.loader()) !== NULL_ID
        ? originInTarget(this.debuggee, peer, signal).catch(ifUnread)
        : undefined;
    });
    return async (className) => {
      const bytes =
        this.fetched.get(className) ??
        (await (await origin())?.read(`${className.replaceAll('.', '/')}.class`).catch(ifUnread));
      signal.throwIfAborted();
      if (bytes) this.fetched.set(className, bytes);
      return bytes;
    };
  }

  private async fitting(family: string, read: Read): Promise<NewClass[] | undefined> {
    const lacking: string[] = [];
    const classes = await readFamily(family, async (name) => {
      const bytes = await read(name);
      if (!bytes) lacking.push(name);
      return bytes && classOf(bytes);
    });
    const fits = classes.map(async (each) => {
      const copies = await this.debuggee.vm.types.named(classDescriptor(each.shape.name));
      return Promise.all(copies.map((type) => isLoadedFrom(type, each)));
    });
    return (await Promise.all(fits)).flat().includes(false) || lacking.length > 0 ? undefined : classes;
  }
}

/** A Java agent may have added members, as JaCoCo does. */
async function isLoadedFrom(type: TypeMirror, { shape }: NewClass): Promise<boolean> {
  const keyOf = ({ name, signature }: ClassMember): string => `${name} ${signature}`;
  const loaded = (await Promise.all([type.fields(), type.methods()])).flat().map(keyOf);
  const written = [...shape.fields, ...shape.methods].map(keyOf);
  const isByAgent = (key: string): boolean => /^(?!lambda\$)\S*\$|^<clinit>/.test(key);
  return written.every((key) => loaded.includes(key)) && loaded.every((key) => written.includes(key) || isByAgent(key));
}
