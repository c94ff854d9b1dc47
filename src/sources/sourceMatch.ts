// Whether a source file is the one that a class was compiled from.
import path from 'node:path';
import { orMissing } from '../jdwp/errors';
import { filterAsync } from '../util/async';
import { isFile } from '../util/files';
import { codeOf, type MethodMirror } from '../vm/types/methodMirror';
import { isSynthetic, type TypeMirror } from '../vm/types/typeMirror';
import type { SourceFile } from './sourceFile';

/** The first line at which the method has code and the file has none. Only javac is strict about where code can be. */
export async function misfitIn(file: SourceFile, method: MethodMirror): Promise<number | undefined> {
  const [lines, smap] = await Promise.all([method.lines(), method.owner.smap()]);
  const isMissing = (text: string | undefined): boolean =>
    text === undefined || (file.isJava && /^\s*(\/\/.*)?$/.test(text));
  return lines.find(({ line }) => line > 0 && !smap?.inlined(line) && isMissing(file.lines[line - 1]))?.line;
}

/** Of several files with one package and name, those that the evidence speaks for most, in the order given. */
export async function bestFits(
  files: readonly SourceFile[],
  type: TypeMirror,
  classPath: readonly string[],
): Promise<readonly SourceFile[]> {
  const output = await outputOf(type, classPath);
  const nearest = least(
    files,
    files.map((file) => (output ? -sharedSteps(file.path, output) : 0)),
  );
  return nearest.length < 2 ? nearest : least(nearest, await Promise.all(nearest.map((file) => flaws(file, type))));
}

function least<T>(items: readonly T[], costs: readonly number[]): T[] {
  return items.filter((_, at) => costs[at] === Math.min(...costs));
}

/** The class path's folder for this class. A build keeps it in the module that has the source. */
async function outputOf(type: TypeMirror, classPath: readonly string[]): Promise<string | undefined> {
  const entry = `${(await type.signature()).slice(1, -1)}.class`;
  return (await filterAsync(classPath, (folder) => isFile(path.join(folder, entry))))[0];
}

function sharedSteps(a: string, b: string): number {
  const others = b.split(path.sep);
  return a.split(path.sep).findIndex((step, at) => step !== others[at]);
}

/** How many of the class's lines, names and strings the file lacks. */
async function flaws(file: SourceFile, type: TypeMirror): Promise<number> {
  const [methods, fields, pool] = await Promise.all([
    type.methods().catch(orMissing([])),
    type.fields().catch(orMissing([])),
    type.constantPool(),
  ]);
  const misfits = await Promise.all(methods.map((method) => misfitIn(file, codeOf(method))));
  const words = [
    ...[...methods, ...fields].filter((member) => !isSynthetic(member)).map(({ name }) => name),
    // Concatenation keeps its literals in one string, with marks where the values go.
    ...(pool?.strings() ?? []).flatMap((text) => text.split(/\p{Cc}/u)),
  ];
  return misfits.filter(Boolean).length + words.filter((word) => !file.text.includes(word)).length;
}
