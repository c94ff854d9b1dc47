// Members of the user's classes that the user did not write: default constructors, a record's accessors, Lombok's methods.
import { parseMethodDescriptor } from '../../java/descriptors';
import type { SourceFinder } from '../../sources/sourceFinder';
import type { Frame } from '../../vm/threads/frame';
import type { MethodMirror } from '../../vm/types/methodMirror';
import { isLambdaBody } from '../../vm/types/typeMirror';

export async function isEmptyConstructor(method: MethodMirror): Promise<boolean> {
  const [info, code] = await Promise.all([method.info(), method.instructions()]);
  return info?.name === '<init>' && code.map(({ name }) => name).join() === 'aload_0,invokespecial,return';
}

/** For a frame that hidden code has called. With a method reference, it is the user who asked for the call. */
export async function isUnwrittenCallback({ method, thread }: Frame, sources: SourceFinder): Promise<boolean> {
  if (!(await isUndeclared(method, sources))) return false;
  return !(await (await thread.frame(1)).method.owner.name()).includes('$$Lambda');
}

/** Nothing in the class file marks such a member, so only the source can tell. */
async function isUndeclared(method: MethodMirror, sources: SourceFinder): Promise<boolean> {
  const [info, className, lines, file] = await Promise.all([
    method.info(),
    method.owner.name(),
    method.lines(),
    sources.fileOf(method.owner),
  ]);
  if (!info || isLambdaBody(info) || info.name === '<clinit>' || !file?.isJava) return false;
  const isNamesake = (name: string): boolean =>
    info.name === '<init>'
      ? className.endsWith(name) && /(^|[.$]\d*)$/.test(className.slice(0, -name.length))
      : name === info.name;
  const { length } = parseMethodDescriptor(info.signature).parameters;
  // Lines move when the file is edited, and an inner class's constructor has parameters that the source lacks.
  return !(await file.outline()).methods.some(
    (each) =>
      each.name !== undefined &&
      isNamesake(each.name) &&
      (each.parameterCount === length || lines.some(({ line }) => each.line <= line && line <= each.endLine)),
  );
}
