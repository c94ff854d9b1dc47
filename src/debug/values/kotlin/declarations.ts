// What the text of a local variable's declaration tells of its value class, where the code that uses it does not.
import { OBJECT } from '../../../java/descriptors';
import type { SourceFinder } from '../../../sources/sourceFinder';
import type { LocalVariable, MethodMirror } from '../../../vm/types/methodMirror';

const UNSIGNED: Readonly<Record<string, string>> = { B: 'UByte', S: 'UShort', I: 'UInt', J: 'ULong' };
const CATCHES = /^runCatching(<[^{]*>)? ?\{[^{}]*\}$/;

export async function declaredValueClass(
  sources: SourceFinder,
  method: MethodMirror,
  { name, signature, start }: LocalVariable,
): Promise<string | undefined> {
  const scalar = UNSIGNED[signature.replace(/^\[/, '')];
  if ((!scalar && signature !== OBJECT) || start === 0 || !/^\w+$/.test(name)) return undefined;
  const [file, line = 0] = await Promise.all([sources.fileOf(method.owner), method.lineBefore(start)]);
  const text = file?.code.split(/\r\n?|\n/)[line - 1] ?? '';
  const [, type, value = ''] =
    new RegExp(String.raw`\bva[lr] ${name}\s*(?::\s*(\w+)(?:<[^=]*>)?\??\s*)?=(.*)`).exec(text) ?? [];
  if (!scalar) return type === 'Result' || CATCHES.test(value.trim()) ? 'kotlin.Result' : undefined;
  const isArray = signature.startsWith('[');
  const className = isArray ? `${scalar}Array` : scalar;
  const gives = isArray
    ? String.raw`^(${scalar.toLowerCase()}ArrayOf|${className})\([^()]*\)( \{[^{}]*\})?$|\.(as|to)${className}\(\)$`
    : String.raw`^((0[xb])?[\da-fA-F_]+(?<=^\d.*)[uU]L?|${scalar}\.M(AX|IN)_VALUE)$|^[\w.()-]+\.to${scalar}\(\)$`;
  if (type === className || new RegExp(gives).test(value.trim())) return `kotlin.${className}`;
  return type === 'Duration' && signature === 'J' ? 'kotlin.time.Duration' : undefined;
}
