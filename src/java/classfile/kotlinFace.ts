// What a Kotlin class file shows to the compiler of other files: its declarations, and the code that they copy.
import { ByteReader } from '../../util/bytes';
import { Access } from '../descriptors';
import { headingsIn, type Heading } from '../kotlin/headings';
import { metadataHeaderIn } from '../kotlin/metadataHeader';
import { decodeInstructions } from './bytecode';
import { parseClassFile } from './classFile';
import { attributesIn, partsOf, tableIn, tableOf, type Attributes } from './classParts';
import type { ConstantPool } from './constantPool';
import { instructionText } from './listing';

/** In `Metadata.xi`, for a class that is made in an inline function which other files can call. */
const IS_IN_INLINE = 1 << 7;
/** The compiler gives each inline function a variable of this name, followed by the function's. */
const INLINE_MARK = '$i$f$';

export interface KotlinFace {
  /** Undefined for a class that other files cannot name. */
  readonly declarations: string | undefined;
  /** The code and lines of each method that is copied into its callers, by name and signature. */
  readonly inlined: ReadonlyMap<string, string>;
  /** All of the class is copied, as part of an inline function. */
  readonly isCopied: boolean;
}

export function kotlinFaceOf(bytes: Buffer): KotlinFace {
  const { pool, modifiers, fields, methods, attributes, bootstraps } = partsOf(bytes);
  const annotations = tableOf(attributes.get('RuntimeVisibleAnnotations'), (each) => annotationIn(each, pool)).join();
  const inlined = methods.flatMap(({ modifiers, name, signature, attributes }) => {
    const code = modifiers & Access.private ? undefined : inlinedCodeOf(name, attributes, pool, bootstraps);
    return code === undefined ? [] : [[`${name}${signature}`, code] as const];
  });
  const shown = [...fields, ...methods]
    .filter((each) => !(each.modifiers & (Access.private | Access.synthetic)) && each.name !== '<clinit>')
    .map((each) => `${each.modifiers} ${each.name} ${each.signature}`);
  const isHidden = attributes.has('EnclosingMethod') || (modifiers & Access.synthetic) !== 0;
  return {
    declarations: isHidden ? undefined : JSON.stringify([annotations, shown, [...parseClassFile(bytes).constants]]),
    inlined: new Map(inlined),
    isCopied: (Number(/\bxi=(\d+)/.exec(annotations)?.[1]) & IS_IN_INLINE) !== 0,
  };
}

/** The names of the inline functions whose copies are out of date. */
export function changedInlines(before: KotlinFace, after: KotlinFace): string[] {
  const changed = [...before.inlined].filter(([key, code]) => after.inlined.get(key) !== code);
  return changed.map(([key]) => key.slice(0, key.lastIndexOf('(')));
}

export function headingsOf(bytes: Buffer): Heading[] {
  const { pool, attributes } = partsOf(bytes);
  const annotations = attributes.get('RuntimeVisibleAnnotations');
  const header = annotations && metadataHeaderIn(annotations, pool);
  return header ? headingsIn(header) : [];
}

function inlinedCodeOf(
  name: string,
  ofMethod: Attributes,
  pool: ConstantPool,
  bootstraps: readonly string[],
): string | undefined {
  const body = ofMethod.get('Code');
  if (!body) return undefined;
  const input = new ByteReader(body.subarray(4));
  const code = input.bytes(input.s4());
  const handlers = tableIn(input, () => [
    input.bytes(6).toString('hex'),
    ((type) => type && pool.className(type))(input.u2()),
  ]);
  const attributes = attributesIn(input, pool);
  const variables = tableOf(attributes.get('LocalVariableTable'), (each) => {
    each.take(4);
    return [pool.utf8(each.u2()), each.take(4)][0] as string;
  });
  const isOwnMark = (each: string): boolean =>
    each.startsWith(INLINE_MARK) && name.startsWith(each.slice(INLINE_MARK.length));
  if (!variables.some(isOwnMark)) return undefined;
  const instructions = decodeInstructions(code);
  const dynamic = instructions.some((each) => each.name === 'invokedynamic') ? bootstraps : [];
  const lines = attributes.get('LineNumberTable')?.toString('hex');
  return JSON.stringify([instructions.map((each) => instructionText(each, pool)), handlers, variables, dynamic, lines]);
}

function annotationIn(input: ByteReader, pool: ConstantPool): string {
  const value = (): string => {
    const tag = String.fromCharCode(input.u1());
    if (tag === '@') return annotationIn(input, pool);
    if (tag === '[') return `[${tableIn(input, value).join()}]`;
    if (tag === 'e') return `${pool.utf8(input.u2())}.${pool.utf8(input.u2())}`;
    return tag === 's' || tag === 'c' ? pool.utf8(input.u2()) : pool.describe(input.u2());
  };
  return `${pool.utf8(input.u2())}(${tableIn(input, () => `${pool.utf8(input.u2())}=${value()}`).join()})`;
}
