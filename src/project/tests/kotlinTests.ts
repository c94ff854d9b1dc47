// Where Kotlin's tests differ from Java's: a file may hold many classes, and an internal function has a longer name.
import path from 'node:path';
import { kotlinHeadsIn } from '../../java/source/kotlin/kotlinHeads';
import { testsAmong } from '../../java/source/testMethods';
import { SourceFile } from '../../sources/sourceFile';
import { UserError } from '../../util/errors';
import { firstFile, mapFiles } from '../../util/files';
import type { SourceSet } from '../build/model';
import { optionIn } from '../kotlin/kotlinc';
import { supertypesOf } from '../searchPaths';
import type { Selected } from './testClasses';

/** Puts the test classes of a file in the place of its path. `folders` are those that a relative path may start at. */
export async function withoutKotlinPaths(texts: readonly string[], folders: readonly string[]): Promise<string[]> {
  const lists = await mapFiles(texts, async (text) => {
    const [, given, method] = /^([^#]+\.kt)(?:#(.+))?$/.exec(text) ?? [];
    if (!given) return [text];
    const found = await firstFile(folders.map((folder) => path.resolve(folder, given)));
    if (!found) throw new UserError(`"test" is ${text}, but there is no such file. Save it, or correct the path.`);
    const file = await SourceFile.read(found);
    const types = kotlinHeadsIn(file.code).nested;
    const name = method?.replace(/(\[\d+\])+$/, '').replaceAll('`', '');
    const marks = testsAmong(types).filter((mark) => mark.method === name);
    // A class may have no tests but those that it inherits.
    const heirs = types.filter(({ supertypes, modifiers }) => supertypes[0] && !modifiers.includes('abstract'));
    const classes = marks[0] ? marks.map(({ className }) => className) : heirs.map((type) => type.name);
    if (!classes[0]) throw new UserError(`No test matches "${text}": ${found} has no such test. Correct "test".`);
    return [...new Set(classes)].map((each) => file.qualify(each) + (method ? `#${method}` : ''));
  });
  return lists.flat();
}

/** What the compiler appends to the names of internal functions. */
export function internalSuffixOf({ kotlin }: SourceSet): string | undefined {
  const module = kotlin && optionIn(kotlin, '-module-name');
  return module && `$${module.replace(/[^\p{L}\p{Nd}]/gu, '_')}`;
}

/** With the name that the class file has for the method. */
export async function asCompiled(selected: Selected, set: SourceSet): Promise<Selected> {
  const suffix = selected.method && internalSuffixOf(set);
  if (!suffix) return selected;
  const { found } = await supertypesOf(selected.className, set.outputs);
  const method = selected.method + suffix;
  return found.some(({ methods }) => methods.some(({ name }) => name === method)) ? { ...selected, method } : selected;
}
