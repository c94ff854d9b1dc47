// Bytecode as a source, read from the running JVM.
import { instructionText } from '../../java/classfile/listing';
import { parameterList, withoutPackage } from '../../java/descriptors';
import { escapeUnprintable } from '../../java/literals';
import { orMissing } from '../../jdwp/errors';
import { LISTING_SUFFIX, uriOf } from '../../sources/library/address';
import { codeOf, lineIn, type MethodMirror } from '../../vm/types/methodMirror';
import type { MethodInfo, TypeMirror } from '../../vm/types/typeMirror';

/** The line of a method's first instruction in its listing. */
export const FIRST_INSTRUCTION_LINE = 3;
const LAST_LINE = 0xffff;

export function listingUriOf(className: string, { name, signature }: MethodInfo): string | undefined {
  return uriOf({ className, fileName: withoutPackage(className) + LISTING_SUFFIX, method: name + signature });
}

export async function methodNamed(type: TypeMirror, wanted: string): Promise<MethodMirror | undefined> {
  const info = (await type.methods()).find(({ name, signature }) => name + signature === wanted);
  return info && codeOf(info);
}

/** One instruction to a line, for a method that has no line numbers. */
export async function methodListing(method: MethodMirror): Promise<string> {
  const [title, rows] = await Promise.all([titleOf(method), rowsOf(method)]);
  const head = ['// This method was compiled without line numbers, so this is its bytecode.', title];
  return `${[...head, ...rows.map(({ index, text }) => `${`${index}`.padStart(6)}: ${text}`)].join('\n')}\n`;
}

/** The instructions of each source line, on that line. */
export async function lineListing(types: readonly TypeMirror[], note: string): Promise<string> {
  const methods = await Promise.all(types.map(async (type) => (await type.methods().catch(orMissing([]))).map(codeOf)));
  const listed = await Promise.all(
    methods.flat().map((method) => Promise.all([titleOf(method), rowsOf(method), method.lines()])),
  );
  const result: string[][] = [[`/* ${note} */`]];
  for (const [title, rows, lines] of listed) {
    for (const { index, text } of rows) {
      const line = lineIn(lines, index) ?? 0;
      if (line > 0 && line <= LAST_LINE)
        (result[line - 1] ??= []).push(index === 0 ? `/* ${title} */ ${text};` : `${text};`);
    }
  }
  return `${Array.from(result, (parts) => parts?.join(' ') ?? '').join('\n')}\n`;
}

async function titleOf(method: MethodMirror): Promise<string> {
  const [className, info] = await Promise.all([method.owner.name(), method.info()]);
  return escapeUnprintable(`${withoutPackage(className)}.${info?.name}(${info ? parameterList(info.signature) : ''})`);
}

async function rowsOf(method: MethodMirror): Promise<{ index: number; text: string }[]> {
  const [code, pool] = await Promise.all([method.instructions(), method.constantPool()]);
  return code.map((instruction) => ({
    index: instruction.index,
    text: escapeUnprintable(instructionText(instruction, pool)),
  }));
}
