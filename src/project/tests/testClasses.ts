// From what the user wrote to the classes that were built.
import path from 'node:path';
import { Access, withoutPackage } from '../../java/descriptors';
import { UserError } from '../../util/errors';
import type { SourceSet } from '../build/model';
import type { TestRun } from '../launch/launchPlan';
import { classFilesIn, supertypesOf } from '../searchPaths';
import { classMatcher, withMethodAtEnd, type Selector } from './selectors';

const MAX_CHOICES = 10;

export type Selected = TestRun['selected'][number];

export async function classNamesOf({ outputs }: SourceSet): Promise<string[]> {
  const lists = outputs.map(async (folder) =>
    (await classFilesIn([folder])).map((file) =>
      path.relative(folder, file).slice(0, -'.class'.length).replaceAll(path.sep, '.'),
    ),
  );
  return (await Promise.all(lists)).flat().filter((name) => !/\$\d|-info$/.test(name));
}

export function selectedBy(selector: Selector, classNames: readonly string[]): Selected[] {
  const { text, method, invocation } = selector;
  const matching = classNames.filter(classMatcher(selector.classPart));
  // A @Nested class that is inherited has no class file under the heir's name.
  const [, heir, inner] = /^([^*$]+)(\$[^*]+)$/.exec(selector.classPart) ?? [];
  if (matching.length === 0 && heir)
    matching.push(...classNames.filter(classMatcher(heir)).map((name) => name + inner));
  const other = matching.length === 0 && withMethodAtEnd(selector);
  return other ? selectedBy(other, classNames) : matching.map((className) => ({ text, className, method, invocation }));
}

/** Refuses a method that no selected class can have. All other doubts are the runner's to settle. */
export async function requireMethod(selected: readonly Selected[], folders: readonly string[]): Promise<void> {
  const [only, second] = selected;
  if (!only?.method || only.method.includes('*') || second) return;
  const { found, outside } = await supertypesOf(only.className, folders);
  const isKnown = found.every(({ sourceFile = '' }) => /\.(java|kt)$/.test(sourceFile));
  const methods = found.flatMap((shape) => shape.methods);
  const isThere = methods.some(({ name }) => name === only.method || name.startsWith(`${only.method}$`));
  if (!isKnown || isThere || outside.some((name) => !name.startsWith('java.'))) return;
  const offered = methods.filter(
    ({ name, modifiers }) => !/[<$]/.test(name) && !(modifiers & (Access.private | Access.static)),
  );
  const choices = [...new Set(offered.map(({ name }) => name))].slice(0, MAX_CHOICES).join(', ');
  throw new UserError(
    `No test matches "${only.text}": ${withoutPackage(only.className)} has no method ${only.method}. ${choices ? `It has ${choices}.` : 'Correct "test".'}`,
  );
}
