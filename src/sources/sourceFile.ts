import { stat } from 'node:fs/promises';
import path from 'node:path';
import { codeOnly, declaredTypes, headerOf, type SourceHeader } from '../java/sourceHeader';
import { lazy, PromiseCache } from '../util/async';
import { readText } from '../util/files';
import type { Outline } from './outline';

const CACHED_FILES = 500;
const cache = new PromiseCache<string, SourceFile>(CACHED_FILES);

/** One version of a source file on disk. */
export class SourceFile {
  /** The text without comments and literals. */
  readonly code: string;
  readonly header: SourceHeader;
  readonly name: string;

  private constructor(
    readonly path: string,
    readonly text: string,
    readonly isPlain: boolean,
    readonly isGuessed = false,
  ) {
    this.code = codeOnly(text);
    this.header = headerOf(this.code);
    this.name = baseName(path);
  }

  static async read(file: string, legacyEncoding?: string): Promise<SourceFile> {
    const { mtimeMs, size } = await stat(file);
    return cache.get(`${mtimeMs} ${size} ${legacyEncoding} ${file}`, async () => {
      const { text, isPlain, isGuessed } = await readText(file, legacyEncoding);
      return new SourceFile(file, text, isPlain, isGuessed);
    });
  }

  /** The parser is heavy, and most stops never need it. */
  readonly outline = lazy(async (): Promise<Outline> => (await import('./outline')).outlineOf(this.text));

  get lines(): string[] {
    return this.text.replace(/(\r\n?|\n)$/, '').split(/\r\n?|\n/);
  }

  get stem(): string {
    return this.name.replace(/\.[^.]*$/, '');
  }

  /** The simple names with which the classes from this file may begin. */
  get typeNames(): string[] {
    return [...new Set([this.stem, ...declaredTypes(this.code)])];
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
  return file.replace(/^.*[\\/]/, '');
}
