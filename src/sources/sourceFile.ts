import { stat } from 'node:fs/promises';
import path from 'node:path';
import { packageOf, withoutPackage } from '../java/descriptors';
import { classOfEachLine } from '../java/source/enclosingClass';
import { kotlinCodeOnly, kotlinHeaderOf } from '../java/source/kotlin/kotlinCode';
import { codeOnly, declaredTypes, headerOf, type SourceHeader } from '../java/source/sourceHeader';
import { lazy, PromiseCache } from '../util/async';
import { readText } from '../util/files';
import { addressOf, type LibraryAddress } from './library/address';
import { keptText } from './library/keptTexts';
import type { Outline } from './outline';

const CACHED_FILES = 500;
const cache = new PromiseCache<string, SourceFile>(CACHED_FILES);

/** One version of a source file, on disk or in a library. */
export class SourceFile {
  /** The text without comments and literals. */
  readonly code: string;
  readonly header: SourceHeader;
  readonly name: string;
  private classes: readonly (string | undefined)[] | undefined;
  private split: readonly string[] | undefined;

  private constructor(
    readonly path: string,
    readonly text: string,
    readonly isPlain: boolean,
    readonly isGuessed = false,
    readonly modifiedAt = 0,
    private readonly address?: LibraryAddress,
  ) {
    this.name = address?.fileName ?? baseName(path);
    this.code = this.isKotlin ? kotlinCodeOnly(text) : codeOnly(text);
    const header = this.isKotlin ? kotlinHeaderOf(this.code) : headerOf(this.code);
    this.header = { ...header, ...(address && { packageName: packageOf(address.className) }) };
  }

  /** The text is empty if it is not at hand. Breakpoints can do without. */
  static ofLibrary(uri: string, address: LibraryAddress, text = ''): SourceFile {
    return new SourceFile(uri, text, true, false, 0, address);
  }

  /** For a text that may not have been saved. */
  static ofText(file: string, text: string): SourceFile {
    return new SourceFile(file, text, true);
  }

  static async read(file: string, legacyEncoding?: string): Promise<SourceFile> {
    const address = addressOf(file);
    if (address) return SourceFile.ofLibrary(file, address, await keptText(file));
    const { mtimeMs, size } = await stat(file);
    return cache.get(`${mtimeMs} ${size} ${legacyEncoding} ${file}`, async () => {
      const { text, isPlain, isGuessed } = await readText(file, legacyEncoding);
      return new SourceFile(file, text, isPlain, isGuessed, mtimeMs);
    });
  }

  /** The parser is heavy, and most stops never need it. */
  readonly outline = lazy(async (): Promise<Outline> => (await import('./outline')).outlineOf(this.text));

  get lines(): readonly string[] {
    return (this.split ??= this.text.replace(/(\r\n?|\n)$/, '').split(/\r\n?|\n/));
  }

  /** The class that has a line's code, if the text makes that plain. A library's text may be of another version. */
  classAt(line: number): string | undefined {
    return this.isJava && !this.isLibrary ? (this.classes ??= classOfEachLine(this.code))[line - 1] : undefined;
  }

  get isLibrary(): boolean {
    return this.address !== undefined;
  }

  get isJava(): boolean {
    return this.name.endsWith('.java');
  }

  get isKotlin(): boolean {
    return this.name.endsWith('.kt');
  }

  /** Whether a class that gives this name for its source means this file. */
  isNamed(className: string, sourceFile: string): boolean {
    return sourceFile === this.name && packageOf(className) === this.header.packageName;
  }

  get stem(): string {
    return this.name.replace(/\.[^.]*$/, '');
  }

  /** The simple names with which the classes from this file may begin. */
  get typeNames(): string[] {
    return [
      ...new Set([
        this.stem,
        ...(this.address ? [withoutPackage(this.address.className)] : []),
        ...declaredTypes(this.code),
      ]),
    ];
  }

  /** The folder at which the package path starts, or the file's own folder if the two do not match. */
  get root(): string {
    const folder = path.dirname(this.path);
    const suffix = path.sep + this.header.packageName.replaceAll('.', path.sep);
    return this.header.packageName && folder.endsWith(suffix) ? folder.slice(0, -suffix.length) || path.sep : folder;
  }

  qualify(simpleName: string): string {
    return this.header.packageName ? `${this.header.packageName}.${simpleName}` : simpleName;
  }
}

export function baseName(file: string): string {
  return file.replace(/^.*[\\/]/s, '');
}
