import { parseClassFile } from '../../java/classfile/classFile';
import { classDescriptor } from '../../java/descriptors';
import type { LibraryAddress } from '../../sources/library/address';
import type { ClassOrigin } from '../../sources/library/classPathSearch';
import { LocalLibraries, type JvmFiles, type ShowProgress } from '../../sources/library/localLibraries';
import { UserError } from '../../util/errors';
import { expecting } from '../../util/failures';
import type { TypeMirror } from '../../vm/types/typeMirror';
import type { Debuggee } from '../debuggee';
import { codeFor } from '../failureText';
import { lineListing, methodListing, methodNamed } from './listings';
import { originInTarget } from './targetClasses';

/** The text of classes that have no source in the workspace. In every form, a line holds the code that the JVM says it does. */
export class LibrarySources extends LocalLibraries {
  /** `seen` gives the class of the frame for which a source was named, which picks among loaders. */
  constructor(
    private readonly debuggee: Pick<Debuggee, 'vm' | 'context' | 'expressions'>,
    jvm: Pick<JvmFiles, 'isOwn' | 'jdkHome'>,
    private readonly seen: (address: LibraryAddress) => TypeMirror | undefined,
  ) {
    const { vm, context } = debuggee;
    super({ ...jvm, folders: context.sources.folders, classPath: () => vm.classPathEntries() });
  }

  override async textOf(address: LibraryAddress, signal: AbortSignal, progress?: ShowProgress): Promise<string> {
    const ofJdk = await this.ofJdk(address);
    if (ofJdk) return ofJdk;

    const type = await this.typeFor(address);
    const method = type && address.method ? await methodNamed(type, address.method) : undefined;
    if (method) return methodListing(method);
    const origin = await this.originOf(address, signal);
    const text = origin && (await this.textFrom(origin, address, signal, progress).catch(passOver(signal)));
    if (text) return text;

    if (!type)
      throw new UserError(`The JVM has not loaded ${address.className}. Open it again from one of its frames.`);
    const prefix = classDescriptor(address.className).slice(0, -1);
    const nest = await this.debuggee.vm.types.loaded((name) => name === `${prefix};` || name.startsWith(`${prefix}$`));
    return lineListing(nest, 'There is no source or class file for this class, so this is the bytecode of each line.');
  }

  protected override async originOf(address: LibraryAddress, signal: AbortSignal): Promise<ClassOrigin | undefined> {
    const [local, type] = await Promise.all([super.originOf(address, signal), this.typeFor(address)]);
    if (!type || (local && (await isRunning(local, type)))) return local;
    return originInTarget(this.debuggee, type, signal).catch(passOver(signal));
  }

  /** Any loaded class of the file will do, since they share a loader. */
  private async typeFor(address: LibraryAddress): Promise<TypeMirror | undefined> {
    return this.seen(address) ?? (await this.debuggee.vm.types.named(classDescriptor(address.className))).at(-1);
  }
}

/** The next way to a source is tried after any failure but the end of the request or the JVM. */
function passOver(signal: AbortSignal): (error: unknown) => undefined {
  return (error) => {
    if (signal.aborted || codeFor(error) === 'vmGone') throw error;
    return undefined;
  };
}

/** Another loader may have another version of a class that is on the class path. */
async function isRunning(origin: ClassOrigin, type: TypeMirror): Promise<boolean> {
  const [bytes, methods] = await Promise.all([
    type.signature().then((signature) => origin.read(`${signature.slice(1, -1)}.class`)),
    type.methods(),
  ]);
  const own = bytes && (await Promise.resolve(bytes).then(parseClassFile).catch(expecting(RangeError, UserError)));
  const running = new Set(methods.map(({ name, signature }) => name + signature));
  return own?.methods.every(({ name, signature }) => running.has(name + signature)) ?? false;
}
