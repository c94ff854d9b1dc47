// Compiles edited Kotlin files for a running program: by the project's own compiler, or else by its build tool.
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { changedInlines, kotlinFaceOf } from '../../java/classfile/kotlinFace';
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

/** The names of the inline functions of which other files hold an outdated copy. */
export function outdatedInlines(running: Buffer, { bytes, shape }: NewClass): string[] {
  const before = kotlinFaceOf(running);
  if (!before.isCopied) return changedInlines(before, kotlinFaceOf(bytes));
  // Such a class is named after the function that it is in.
  return shape.name
    .split('$')
    .slice(1)
    .filter((part) => /^\p{L}/u.test(part));
}
