import path from 'node:path';
import { kotlinHeadsIn } from '../../java/source/kotlin/kotlinHeads';
import type { SourceHeader } from '../../java/source/sourceHeader';
import { typeHeadsIn, type TypeHead } from '../../java/source/typeHeads';
import { SourceFile } from '../../sources/sourceFile';
import { PromiseCache } from '../../util/async';

export interface Source {
  readonly file: string;
  readonly header: SourceHeader;
  readonly types: readonly TypeHead[];
  readonly lineStarts: readonly number[];
}

export interface SourceType {
  readonly source: Source;
  readonly head: TypeHead;
  /** The types around it, the innermost first. */
  readonly outers: readonly TypeHead[];
}

/** The workspace's Java and Kotlin files. One is read only when its tests are wanted, or when a test names it. */
export class SourceIndex {
  /** By their stems. A Kotlin class need not be in a file of its name, so those files are also here by folder. */
  private readonly byKey = new Map<string, Set<string>>();
  private readonly sources = new PromiseCache<string, Source>();
  /** For each of those keys, the files whose tests were found with a look for it. */
  private readonly askers = new Map<string, Set<string>>();

  constructor(private readonly read: (file: string) => Promise<string>) {}

  files(): string[] {
    return [...new Set([...this.byKey.values()].flatMap((files) => [...files]))];
  }

  has(file: string): boolean {
    return this.byKey.get(stemOf(file))?.has(file) ?? false;
  }

  /** Takes note that a file is new, changed or gone. Gives the files whose tests may differ now. */
  update(file: string, exists: boolean): string[] {
    const stem = stemOf(file);
    const keys = file.endsWith('.kt') ? [stem, folderKeyOf(path.dirname(file))] : [stem];
    for (const key of keys) {
      if (exists) addTo(this.byKey, key, file);
      else this.byKey.get(key)?.delete(file);
    }
    this.sources.delete(file);
    return [file, ...keys.flatMap((key) => [...(this.askers.get(key) ?? [])])];
  }

  sourceOf(file: string): Promise<Source> {
    return this.sources.get(file, async () => {
      const { code, header, isKotlin } = SourceFile.ofText(file, await this.read(file));
      const lineStarts = [0, ...[...code.matchAll(/\r\n?|\n/g)].map((match) => match.index + match[0].length)];
      return { file, header, types: isKotlin ? kotlinHeadsIn(code).nested : typeHeadsIn(code), lineStarts };
    });
  }

  /** The type that a name stands for where `from` is declared. `asker` is the file whose tests depend on the answer. */
  async resolve(name: string, from: SourceType, asker: string): Promise<SourceType | undefined> {
    const { source, outers } = from;
    const [first = '', ...rest] = name.split('.');
    for (let level = 0; level <= outers.length; level++) {
      const head = (outers[level]?.nested ?? source.types).find((type) => type.name === first);
      if (head) return descend({ source, head, outers: outers.slice(level) }, rest);
    }
    const { packageName, imports } = source.header;
    const imported = imports.find((each) => !each.onDemand && each.name.endsWith(`.${first}`));
    const packages = [packageName, ...imports.filter(({ onDemand }) => onDemand).map((each) => each.name), ''];
    const candidates = imported
      ? [[imported.name, ...rest].join('.')]
      : packages.map((each) => (each ? `${each}.${name}` : name));
    for (const qualified of candidates) {
      const found = await this.find(qualified, source.file, asker);
      if (found) return found;
    }
    return undefined;
  }

  private async find(qualified: string, near: string, asker: string): Promise<SourceType | undefined> {
    const parts = qualified.split('.');
    for (const [position, stem] of parts.entries()) {
      const folder = position === 0 ? path.dirname(near) : (parts[position - 1] ?? '');
      const keys = /^\p{Lu}/u.test(stem) ? [stem, folderKeyOf(folder), folderKeyOf(path.dirname(near))] : [stem];
      for (const key of keys) addTo(this.askers, key, asker);
      // Several modules may have a class of this name.
      const files = keys.flatMap((key) =>
        [...(this.byKey.get(key) ?? [])].sort((a, b) => stepsUp(near, a) - stepsUp(near, b)),
      );
      for (const file of files) {
        const source = await this.sourceOf(file);
        const head = source.types.find((type) => type.name === stem);
        if (head && source.header.packageName === parts.slice(0, position).join('.'))
          return descend({ source, head, outers: [] }, parts.slice(position + 1));
      }
    }
    return undefined;
  }
}

export function nestedIn({ source, head, outers }: SourceType): SourceType[] {
  return head.nested.map((inner) => ({ source, head: inner, outers: [head, ...outers] }));
}

function descend(type: SourceType | undefined, [name, ...rest]: readonly string[]): SourceType | undefined {
  return !type || name === undefined
    ? type
    : descend(
        nestedIn(type).find(({ head }) => head.name === name),
        rest,
      );
}

function stemOf(file: string): string {
  return path.parse(file).name;
}

function folderKeyOf(folder: string): string {
  return `${path.basename(folder)}/`;
}

function stepsUp(from: string, to: string): number {
  return path.relative(from, to).split(path.sep).lastIndexOf('..');
}

function addTo(sets: Map<string, Set<string>>, key: string, value: string): void {
  sets.set(key, (sets.get(key) ?? new Set<string>()).add(value));
}
