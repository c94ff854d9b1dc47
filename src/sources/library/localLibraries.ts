import path from 'node:path';
import { isJdkClass, packageOf } from '../../java/descriptors';
import { escapeUnprintable } from '../../java/literals';
import { lazy, type Notice } from '../../util/async';
import { UserError } from '../../util/errors';
import { isInside } from '../../util/files';
import { baseName } from '../sourceFile';
import type { LibraryAddress } from './address';
import { Archive } from './archive';
import { originOn, type ClassOrigin } from './classPathSearch';
import { decompiledFrom } from './decompiler';
import { atOriginalLines } from './lineLayout';
import { Repositories, type Coordinates } from './repositories';
import { jdkSource, textIn } from './sourceArchives';

/** What a JVM, running or not, says of its files. */
export interface JvmFiles {
  /** The paths that a JVM names are opened only if it is the user's own, or if they lie in `folders` or a build's cache. */
  readonly isOwn: boolean;
  readonly folders: readonly string[];
  jdkHome(): Promise<string | undefined>;
  classPath(): Promise<readonly string[]>;
}

export type ShowProgress = (title: string) => Notice;

/** The text of a JVM's libraries, as far as the files of this machine give it. */
export class LocalLibraries {
  readonly repositories = lazy(() => Repositories.find());

  constructor(private readonly jvm: JvmFiles) {}

  async textOf(address: LibraryAddress, signal: AbortSignal, progress?: ShowProgress): Promise<string> {
    const ofJdk = await this.ofJdk(address);
    const origin = ofJdk ? undefined : await this.originOf(address, signal);
    const text = origin ? await this.textFrom(origin, address, signal, progress) : ofJdk;
    if (text) return text;
    throw new UserError(
      `${address.className} is in no jar or folder of the class path that can be opened here. Add the folder of its source to "sourcePaths".`,
    );
  }

  async coordinatesOf(address: LibraryAddress, signal: AbortSignal): Promise<Coordinates> {
    const jar = (await this.originOf(address, signal))?.jar;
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
    return this.readable(await this.jvm.classPath());
  }

  protected async ofJdk(address: LibraryAddress): Promise<string | undefined> {
    const home = isJdkClass(address.className) && !address.method ? await this.jvm.jdkHome() : undefined;
    return home && jdkSource(home, address);
  }

  protected async originOf({ className }: LibraryAddress, signal: AbortSignal): Promise<ClassOrigin | undefined> {
    signal.throwIfAborted();
    return originOn(await this.classPath(), `${className.replaceAll('.', '/')}.class`);
  }

  /** The real source, or else decompiled code. */
  protected async textFrom(
    origin: ClassOrigin,
    address: LibraryAddress,
    signal: AbortSignal,
    progress: ShowProgress | undefined,
  ): Promise<string | undefined> {
    const sourcesJar = origin.jar && (await this.sourcesJarOf(origin.jar, address.className));
    const text = sourcesJar && (await textIn(sourcesJar, address));
    if (text) return text;

    const endProgress = progress?.(`Decompiling ${escapeUnprintable(address.className)}`);
    const decompiled = await decompiledFrom(origin, address.className, signal).finally(endProgress);
    const advice = origin.jar
      ? ` from ${escapeUnprintable(baseName(origin.jar))}. "JVM Debug: Download Sources" looks for the real source`
      : isJdkClass(address.className)
        ? '. Install the sources of this JDK (src.zip) to see the real one'
        : '';
    return decompiled && atOriginalLines(decompiled, `Decompiled${advice}.`);
  }

  private async readable(paths: readonly string[]): Promise<string[]> {
    const repositories = await this.repositories();
    const { isOwn, folders } = this.jvm;
    return paths.filter(
      (each) =>
        path.isAbsolute(each) &&
        (isOwn || repositories.holds(each) || folders.some((folder) => isInside(folder, each))),
    );
  }
}
