import path from 'node:path';
import { parseClassFile } from '../../java/classFile';
import { classDescriptor, isJdkClass, packageOf } from '../../java/descriptors';
import { escapeUnprintable } from '../../java/literals';
import { isVmGone } from '../../jdwp/errors';
import { entryOf, topLevelOf, type LibraryAddress } from '../../sources/library/address';
import { Archive } from '../../sources/library/archive';
import { originOn, type ClassOrigin } from '../../sources/library/classPathSearch';
import { decompile } from '../../sources/library/decompiler';
import { atOriginalLines } from '../../sources/library/lineLayout';
import { Repositories, type Coordinates } from '../../sources/library/repositories';
import { baseName } from '../../sources/sourceFile';
import { sourceZipOf } from '../../sources/sourceFinder';
import { lazy } from '../../util/async';
import { ignore, UserError } from '../../util/errors';
import { decodeText, isInside } from '../../util/files';
import type { TypeMirror } from '../../vm/typeMirror';
import type { Debuggee } from '../debuggee';
import { lineListing, methodListing, methodNamed } from './listings';
import { originInTarget } from './targetClasses';

const MAX_NESTED_CLASSES = 500;

/** The text of classes that have no source in the workspace. In every form, a line holds the code that the JVM says it does. */
export class LibrarySources {
  readonly repositories = lazy(() => Repositories.find());

  /** The paths that a JVM names are opened only if it `isOwn`, or else if they lie in the workspace or a build's cache. */
  constructor(
    private readonly debuggee: Debuggee,
    private readonly isOwn: boolean,
    private readonly jdkHome: () => Promise<string | undefined>,
  ) {}

  async textOf(address: LibraryAddress, seen: TypeMirror | undefined, signal: AbortSignal): Promise<string> {
    const home = isJdkClass(address.className) && !address.method ? await this.jdkHome() : undefined;
    const ofJdk = home && (await jdkSource(home, address));
    if (ofJdk) return ofJdk;

    const type = await this.typeFor(address, seen);
    const method = type && address.method ? await methodNamed(type, address.method) : undefined;
    if (method) return methodListing(method);
    const origin = await this.originOf(address.className, type, signal);
    const sourcesJar = origin?.jar && (await this.sourcesJarOf(origin.jar, address.className));
    const text = sourcesJar && (await textIn(sourcesJar, address));
    if (text) return text;

    const decompiled = origin && (await decompiledFrom(origin, address.className, signal).catch(passOver(signal)));
    const advice = origin?.jar
      ? ` from ${escapeUnprintable(baseName(origin.jar))}. "JVM Debug: Download Sources" looks for the real source`
      : isJdkClass(address.className)
        ? '. Install the sources of this JDK (src.zip) to see the real one'
        : '';
    if (decompiled) return atOriginalLines(decompiled, `Decompiled${advice}.`);
    if (!type)
      throw new UserError(`The JVM has not loaded ${address.className}. Open it again from one of its frames.`);
    const prefix = classDescriptor(address.className).slice(0, -1);
    const nest = await this.debuggee.vm.types.loaded((name) => name === `${prefix};` || name.startsWith(`${prefix}$`));
    return lineListing(nest, 'There is no source or class file for this class, so this is the bytecode of each line.');
  }

  async coordinatesOf(
    address: LibraryAddress,
    seen: TypeMirror | undefined,
    signal: AbortSignal,
  ): Promise<Coordinates> {
    const jar = (await this.originOf(address.className, await this.typeFor(address, seen), signal))?.jar;
    const found = jar && (await (await this.repositories()).coordinatesOf(jar, packageOf(address.className)));
    if (found) return found;
    throw new UserError(
      `${jar ? `${baseName(jar)} is not in the Maven or Gradle cache` : `${address.className} is not from a library's jar`}, so its sources cannot be asked for. Add their folder to "sourcePaths".`,
    );
  }

  async sourcesJarOf(jar: string, className = ''): Promise<string | undefined> {
    const repositories = await this.repositories();
    const coordinates = await repositories.coordinatesOf(jar, packageOf(className));
    const cached = coordinates && (await repositories.sourcesJarOf(coordinates));
    const beside = jar.replace(/\.jar$/i, '-sources.jar');
    return (
      cached ??
      (beside !== jar && (await this.readable([beside])).length > 0 && (await Archive.open(beside))
        ? beside
        : undefined)
    );
  }

  /** The part of the JVM's class path that may be opened. */
  async classPath(): Promise<string[]> {
    return this.readable(await this.debuggee.vm.classPathEntries());
  }

  private async readable(paths: readonly string[]): Promise<string[]> {
    const repositories = await this.repositories();
    const { folders } = this.debuggee.context.sources;
    return paths.filter(
      (each) =>
        path.isAbsolute(each) &&
        (this.isOwn || repositories.holds(each) || folders.some((folder) => isInside(folder, each))),
    );
  }

  /** Any loaded class of the file will do, since they share a loader. */
  private async typeFor({ className }: LibraryAddress, seen: TypeMirror | undefined): Promise<TypeMirror | undefined> {
    return seen ?? (await this.debuggee.vm.types.named(classDescriptor(className))).at(-1);
  }

  private async originOf(
    className: string,
    type: TypeMirror | undefined,
    signal: AbortSignal,
  ): Promise<ClassOrigin | undefined> {
    const local = await originOn(await this.classPath(), `${className.replaceAll('.', '/')}.class`);
    if (!type || (local && (await isRunning(local, type)))) return local;
    return originInTarget(this.debuggee, type, signal).catch(passOver(signal));
  }
}

/** The next way to a source is tried after any failure but the end of the request or the JVM. */
function passOver(signal: AbortSignal): (error: unknown) => undefined {
  return (error) => {
    if (signal.aborted || isVmGone(error)) throw error;
    return undefined;
  };
}

/** Another loader may have another version of a class that is on the class path. */
async function isRunning(origin: ClassOrigin, type: TypeMirror): Promise<boolean> {
  const [bytes, methods] = await Promise.all([
    type.signature().then((signature) => origin.read(`${signature.slice(1, -1)}.class`)),
    type.methods(),
  ]);
  const own = bytes && (await Promise.resolve(bytes).then(parseClassFile).catch(ignore));
  const running = new Set(methods.map(({ name, signature }) => name + signature));
  return own?.methods.every(({ name, signature }) => running.has(name + signature)) ?? false;
}

export async function jdkSource(jdkHome: string, address: LibraryAddress): Promise<string | undefined> {
  const zip = await sourceZipOf(jdkHome);
  return zip && textIn(zip, address);
}

/** The JDK's archive has a folder for each module, and Kotlin's need not follow the packages. */
async function textIn(file: string, address: LibraryAddress): Promise<string | undefined> {
  const archive = await Archive.open(file);
  const namesakes = archive?.names().filter((name) => baseName(name) === address.fileName) ?? [];
  const entry = entryOf(address);
  const declares = new RegExp(`^\\s*package\\s+${packageOf(address.className).replace(/\W/g, '\\$&')}\\s*(;|$)`, 'm');
  const inPlace = namesakes.find((name) => name === entry || name.endsWith(`/${entry}`));
  for (const name of inPlace ? [inPlace] : namesakes) {
    const bytes = archive?.read(name);
    const text = bytes && (await decodeText(bytes)).text;
    if (text && (inPlace || declares.test(text))) return text;
  }
  return undefined;
}

async function decompiledFrom(
  origin: ClassOrigin,
  className: string,
  signal: AbortSignal,
): Promise<string | undefined> {
  const classes = new Map<string, Buffer>();
  const wanted = new Set([className]);
  // The set grows as nested classes are found.
  for (const each of wanted) {
    const name = each.replaceAll('.', '/');
    const bytes = await origin.read(`${name}.class`);
    if (!bytes) continue;
    classes.set(name, bytes);
    for (const mentioned of parseClassFile(bytes).mentionedClasses)
      if (topLevelOf(mentioned) === className && !mentioned.endsWith(']') && wanted.size < MAX_NESTED_CLASSES)
        wanted.add(mentioned);
  }
  return classes.size > 0 ? decompile({ name: className.replaceAll('.', '/'), classes }, signal) : undefined;
}
