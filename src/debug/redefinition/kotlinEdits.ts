// Compiles edited Kotlin files for a running program: by the project's own compiler, or else by its build tool.
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import type { ClassFile } from '../../java/classfile/classFile';
import { changedInitializers } from '../../java/classfile/initializers';
import { changedInlines, headingsOf, kotlinFaceOf } from '../../java/classfile/kotlinFace';
import { Access, withoutPackage } from '../../java/descriptors';
import type { Heading } from '../../java/kotlin/headings';
import type { Place } from '../../project/build/model';
import type { Jdk } from '../../project/jdk';
import { KotlincBroken } from '../../project/kotlin/kotlinc';
import { classFilesOf, compilePart } from '../../project/kotlin/partOfModule';
import { classFilesIn } from '../../project/searchPaths';
import type { SourceFile } from '../../sources/sourceFile';
import { findFiles, mapFiles, writeWhole } from '../../util/files';
import { digestOf } from '../../util/hashes';
import type { NewClass } from './classFiles';

export { facadesOf } from '../../project/kotlin/partOfModule';

export interface KotlinEdit {
  readonly place: Place;
  /** With the Java files that were edited with them. */
  readonly files: readonly SourceFile[];
  readonly jdk: Jdk;
  /** The folders for the new classes, and with those of earlier edits. */
  readonly output: string;
  readonly earlier: string;
  /** The lists by which the compiler finds top-level functions, from earlier edits. This one's is added. */
  readonly modules: Map<string, Buffer>;
  /** Has the build tool bring its folders up to date. */
  readonly rebuild: () => Promise<void>;
  readonly pin?: (files: readonly string[]) => Promise<void>;
  readonly signal: AbortSignal;
}

export async function compileKotlin(edit: KotlinEdit): Promise<void> {
  const { place, files, jdk, output, earlier, modules, signal } = edit;
  const task = place.set.kotlin;
  if (!task || task.beyond) return takeFromBuild(edit);
  await mapFiles([...modules], ([name, bytes]) => writeWhole(path.join(earlier, 'META-INF', name), bytes));
  const setup = { place, task, jdk, newer: [output, earlier] };
  try {
    await compilePart(setup, files, output, signal);
  } catch (error) {
    if (!(error instanceof KotlincBroken)) throw error;
    return takeFromBuild(edit);
  }
  for (const file of await findFiles(path.join(output, 'META-INF'), /\.kotlin_module$/)) {
    const bytes = await readFile(file);
    modules.set(`${(await digestOf(bytes)).replace(/\W/g, '')}.kotlin_module`, bytes);
  }
}

async function takeFromBuild({ place: { set }, files, output, rebuild, pin }: KotlinEdit): Promise<void> {
  await rebuild();
  await pin?.(await classFilesIn(set.outputs));
  const inKotlin = files.filter(({ isKotlin }) => isKotlin);
  for (const folder of set.outputs)
    await mapFiles(await classFilesOf(inKotlin, folder), async (file) =>
      writeWhole(path.join(output, path.relative(folder, file)), await readFile(file)),
    );
}

/** The names that other files may have been compiled against in another meaning, or of which they hold an outdated copy. */
export function outdatedNames(running: Buffer | undefined, { bytes, shape }: NewClass): string[] {
  const face = running && kotlinFaceOf(running);
  // Such a class is named after the function that it is in.
  if (face?.isCopied)
    return shape.name
      .split('$')
      .slice(1)
      .filter((part) => /^\p{L}/u.test(part));
  if (shape.name.match(/\$\d/)) return [];
  const inlines = face ? changedInlines(face, kotlinFaceOf(bytes)) : [];
  const [before, after] = [running ? headingsOf(running) : [], headingsOf(bytes)];
  const onlyIn = (one: Heading[], other: Heading[]): Heading[] => {
    const texts = new Set(other.map(({ text }) => text));
    return one.filter(({ text }) => !texts.has(text));
  };
  // The members of a new class have no callers yet, but a top-level function may have come from another file.
  const added = running || isFacade(shape) ? onlyIn(after, before) : [];
  const outdated = [
    ...onlyIn(before, after),
    ...before.filter(({ jvmNames }) => jvmNames.some((name) => inlines.includes(name))),
    // No code that compiled has destructured more than there was.
    ...added.filter(({ name, isOperator }) => !running || (isOperator && !name.startsWith('component'))),
  ];
  return [...inlines, ...outdated.map(({ name }) => name)];
}

function isFacade({ methods }: ClassFile): boolean {
  return methods.every(({ modifiers }) => modifiers & Access.static);
}

/** What to tell the user of the properties whose edited initializers do not run again. */
export function keptValuesNote(running: Buffer, { bytes, shape }: NewClass): string | undefined {
  const fields = shape.name.match(/\$\d/) ? [] : changedInitializers(running, bytes);
  const names = fields.map(({ name }) => name.replace(/\$delegate$/, '')).filter((name) => !name.includes('$'));
  if (!names[0]) return undefined;
  const owner = withoutPackage(shape.name);
  return fields.some(({ modifiers }) => modifiers & Access.static)
    ? `${owner} keeps its value of ${names.join(', ')}, since an initializer runs only once. Restart to apply that edit.`
    : `Existing objects of ${owner} keep their value of ${names.join(', ')}, since an initializer runs only for new ones.`;
}
