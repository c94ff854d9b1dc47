// Compiles some files of a Kotlin module against the class files of the rest.
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { CLASS_MAGIC, parseClassFile } from '../../java/classfile/classFile';
import { withoutPackage } from '../../java/descriptors';
import { kotlinHeadsIn, type KotlinType } from '../../java/source/kotlin/kotlinHeads';
import { facadeOf } from '../../java/source/kotlin/kotlinMains';
import { SourceFile } from '../../sources/sourceFile';
import { filterAsync } from '../../util/async';
import { findFiles, mapFiles, namesIn, textAt, writeWhole } from '../../util/files';
import { inScratchFolder } from '../../util/scratch';
import type { Place } from '../build/model';
import { BuildFailed } from '../buildFailed';
import { classFileIn, classFilesIn } from '../searchPaths';
import { runKotlinc, type KotlinSetup } from './kotlinc';

/** Errors that may come of the rest being read as another module. */
const ACROSS_MODULES = /\bmodule\b|\binternal\b|\bsealed\b|redeclaration|conflicting overloads/i;
const MULTIFILE = /\bJvmMultifileClass\b/;

/** Gives the files that were compiled, which may be more. Java files among them are only read. */
export async function compilePart(
  setup: KotlinSetup,
  files: readonly SourceFile[],
  output: string,
  signal: AbortSignal,
): Promise<SourceFile[]> {
  const java = files.filter(({ isJava }) => isJava);
  const gone = await facadesOfGoneFiles(setup);
  const compile = (some: SourceFile[]): Promise<SourceFile[]> =>
    inScratchFolder('kotlin', async (masks) => {
      // Or the functions that an edit has removed or changed would still be found, in the file's old class.
      const masked = new Set([...some.flatMap(facadesOf), ...gone]);
      await mapFiles([...masked], (name) => writeWhole(classFileIn(masks, name), emptyClass(name)));
      const paths = [...some, ...java].map((file) => file.path);
      await runKotlinc({ ...setup, newer: [masks, ...setup.newer] }, paths, output, signal);
      return some;
    });
  const part = await withInseparable(
    setup.place,
    files.filter(({ isKotlin }) => isKotlin),
  );
  return compile(part).catch(async (error: unknown) => {
    const isDoubtful =
      error instanceof BuildFailed && error.diagnostics.some(({ message }) => ACROSS_MODULES.test(message));
    const all = isDoubtful ? await kotlinFilesOf(setup.place) : [];
    if (all.length <= part.length) throw error;
    return compile(await mapFiles(all, (file) => SourceFile.read(file)));
  });
}

/** After a file is renamed, its callers would be compiled against its old class. */
async function facadesOfGoneFiles({ place, task }: KotlinSetup): Promise<string[]> {
  // The model may not tell of all sources then.
  if (place.module.generators.length > 0) return [];
  const [sources, classes] = await Promise.all([kotlinFilesOf(place), classFilesIn([task.classes])]);
  const usualFacade = (file: string): string => facadeOf({ stem: path.parse(file).name, text: '', code: '' });
  const present = new Set(sources.map(usualFacade));
  const others = classes.filter((file) => file.endsWith('Kt.class') && !present.has(path.parse(file).name));
  const shapes = await mapFiles(others, async (file) => parseClassFile(await readFile(file)));
  return shapes
    .filter(({ name, sourceFile }) => sourceFile && usualFacade(sourceFile) === withoutPackage(name))
    .map(({ name }) => name);
}

export async function kotlinFilesOf({ set }: Place): Promise<string[]> {
  return [...new Set((await Promise.all(set.sourceRoots.map((root) => findFiles(root, /\.kt$/)))).flat())];
}

/** A sealed class lists its subclasses, and a class that several files share has the functions of all. */
export async function withInseparable(place: Place, files: readonly SourceFile[]): Promise<SourceFile[]> {
  const found = new Map(files.map((file) => [file.path, tiesOf(file)]));
  if ([...found.values()].every(({ offers, needs }) => offers.length + needs.length === 0)) return [...files];
  const packages = [...new Set(files.map(({ header }) => header.packageName.replace(/.*\./, '')))];
  const near = await filterAsync(await kotlinFilesOf(place), async (file) => {
    const text = found.has(file) ? undefined : await textAt(file);
    return packages.some((name) => text?.includes(name));
  });
  const others = await mapFiles(near, async (file) => tiesOf(await SourceFile.read(file)));
  const serves = (one: Ties, other: Ties): boolean => one.offers.some((name) => other.needs.includes(name));
  for (const one of found.values())
    for (const other of others) if (serves(one, other) || serves(other, one)) found.set(other.file.path, other);
  return [...found.values()].map(({ file }) => file);
}

interface Ties {
  readonly file: SourceFile;
  /** The qualified names of its sealed types, and of its supertypes. A shared class is among both. */
  readonly offers: readonly string[];
  readonly needs: readonly string[];
}

function tiesOf(file: SourceFile): Ties {
  const within = (types: readonly KotlinType[]): KotlinType[] =>
    types.flatMap((type) => [type, ...within(type.nested)]);
  const types = within(kotlinHeadsIn(file.code).nested);
  const shared = MULTIFILE.test(file.code) ? [facadeOf(file)] : [];
  const sealed = types.filter(({ modifiers }) => modifiers.includes('sealed')).map(({ name }) => name);
  const supertypes = types.flatMap((type) => type.supertypes.map(withoutPackage));
  const qualified = (names: readonly string[]): string[] => [...names, ...shared].map((name) => file.qualify(name));
  return { file, offers: qualified(sealed), needs: qualified(supertypes) };
}

/** The classes that hold a file's top-level functions. */
export function facadesOf(file: SourceFile): string[] {
  const facade = file.qualify(facadeOf(file));
  const part = `${facade}__${facadeOf({ stem: file.stem, text: '', code: '' })}`;
  return MULTIFILE.test(file.code) ? [facade, part] : [facade];
}

/** The class files in `folder` that were compiled from these files. */
export async function classFilesOf(files: readonly SourceFile[], folder: string): Promise<string[]> {
  const packages = [...new Set(files.map(({ header }) => header.packageName))];
  const lists = await mapFiles(packages, async (packageName) => {
    const home = path.join(folder, ...packageName.split('.'));
    const names = (await namesIn(home)).filter((name) => name.endsWith('.class'));
    const own = await filterAsync(
      names.filter((name) => !name.includes('$')),
      async (name) => {
        const shape = parseClassFile(await readFile(path.join(home, name)));
        return files.some((file) =>
          shape.sourceFile ? file.isNamed(shape.name, shape.sourceFile) : facadesOf(file).includes(shape.name),
        );
      },
    );
    return names.filter((name) => own.includes(name.replace(/\$.*/, '.class'))).map((name) => path.join(home, name));
  });
  return lists.flat();
}

function emptyClass(name: string): Buffer {
  const u2 = (...values: number[]): Buffer =>
    Buffer.from(values.flatMap((value) => [(value >> 8) & 0xff, value & 0xff]));
  const classConstant = (text: Buffer, index: number): Buffer[] => [
    Buffer.of(1),
    u2(text.length),
    text,
    Buffer.of(7),
    u2(index),
  ];
  return Buffer.concat([
    u2(CLASS_MAGIC >> 16, CLASS_MAGIC, 0, 52, 5),
    ...classConstant(Buffer.from(name.replaceAll('.', '/')), 1),
    ...classConstant(Buffer.from('java/lang/Object'), 3),
    u2(0x30, 2, 4, 0, 0, 0, 0),
  ]);
}
