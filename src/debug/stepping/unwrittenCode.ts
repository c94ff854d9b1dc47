// Members of the user's classes that the user did not write: default constructors, a record's accessors, Lombok's methods.
import { parseMethodDescriptor } from '../../java/descriptors';
import type { SourceFinder } from '../../sources/sourceFinder';
import type { Frame } from '../../vm/threads/frame';
import type { MethodMirror } from '../../vm/types/methodMirror';
import { isLambdaBody } from '../../vm/types/typeMirror';

/** A setter may first check its argument for null. */
const PLAIN_ACCESSOR =
  /^(aload_0,getfield,.return|getstatic,.return|(aload_.,ldc(_w)?,invokestatic,)?(aload_0,.load_1,putfield|.load_0,putstatic),return)$/;

export async function isEmptyConstructor(method: MethodMirror): Promise<boolean> {
  const [info, shape] = await Promise.all([method.info(), method.shape()]);
  return info?.name === '<init>' && shape === 'aload_0,invokespecial,return';
}

/** A Kotlin property's accessor that only reads or writes its field, or a data class's `componentN`. */
export async function isPlainAccessor(method: MethodMirror): Promise<boolean> {
  if (!/^((get|set|is)\P{Ll}|component\d)/u.test((await method.info())?.name ?? '')) return false;
  if (!(await method.owner.sourceFile())?.endsWith('.kt')) return false;
  return PLAIN_ACCESSOR.test(await method.shape());
}

/** For a frame that hidden code has called. With a method reference, it is the user who asked for the call. */
export async function isUnwrittenCallback({ method, thread }: Frame, sources: SourceFinder): Promise<boolean> {
  if (!(await isUndeclared(method, sources))) return false;
  return !(await (await thread.frame(1)).method.owner.name()).includes('$$Lambda');
}

/** Nothing in the class file marks such a member, so only the source can tell. */
export async function isUndeclared(method: MethodMirror, sources: SourceFinder): Promise<boolean> {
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
