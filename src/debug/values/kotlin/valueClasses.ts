// A value class is compiled to what it wraps. Only the code that uses a variable or a field tells that it is one.
import type { Instruction } from '../../../java/classfile/bytecode';
import type { ConstantPool } from '../../../java/classfile/constantPool';
import { parseMethodDescriptor } from '../../../java/descriptors';
import { codeOf, isInScope, type LocalVariable, type MethodMirror } from '../../../vm/types/methodMirror';
import { isStatic, type FieldInfo } from '../../../vm/types/typeMirror';

const DURATION = 'kotlin.time.Duration';
/** The suffix of a function that takes no value class and gives a Duration, and of Duration's own arithmetic. */
const GIVES_DURATION = /^(toDuration|.*-UwyO8pc|(plus|minus)-LRDsOJo)$/;

/** The class whose method this calls on the one value that is on the stack. */
export function valueClassUsedBy(call: Instruction | undefined, pool: ConstantPool): string | undefined {
  if (call?.name !== 'invokestatic' || call.constant === undefined) return undefined;
  const { className, name, descriptor } = pool.member(call.constant);
  // What the compiler makes of an unsigned number in a template.
  if (name === 'toUnsignedString' && /^\([IJ]\)/.test(descriptor))
    return `kotlin.${descriptor[1] === 'I' ? 'UInt' : 'ULong'}`;
  const isOwn = name.endsWith('-impl') && name !== 'constructor-impl';
  return isOwn && parseMethodDescriptor(descriptor).parameters.length === 1 ? className : undefined;
}

function valueClassMadeBy(call: Instruction | undefined, pool: ConstantPool): string | undefined {
  if (call?.name !== 'invokestatic' || call.constant === undefined) return undefined;
  const { className, name, descriptor } = pool.member(call.constant);
  if (className.startsWith(DURATION) && descriptor.endsWith('J') && GIVES_DURATION.test(name)) return DURATION;
  // `(a + b).toInt()` of unsigned numbers ends in this call too.
  return name === 'constructor-impl' && !className.startsWith('kotlin.U') ? className : undefined;
}

/** Undefined also where the code does not tell. */
export async function valueClassOfLocal(method: MethodMirror, variable: LocalVariable): Promise<string | undefined> {
  const [code, pool] = [await method.instructions(), await method.constantPool()];
  if (!pool) return undefined;
  for (const [at, { name, slot, index, next }] of code.entries()) {
    if (slot !== variable.slot) continue;
    const isUse = name.includes('load') && isInScope(variable, index) && !isJoin(code, next);
    const isStart = name.includes('store') && next === variable.start;
    const found = isUse ? valueClassUsedBy(code[at + 1], pool) : isStart && valueClassMadeBy(code[at - 1], pool);
    if (found) return found;
  }
  return undefined;
}

function isJoin(code: readonly Instruction[], index: number): boolean {
  return code.some(({ targets }) => targets.includes(index));
}

/** A property of a value class has a getter with a suffix, which spares all other classes the search. */
export async function valueClassOfField(field: FieldInfo): Promise<string | undefined> {
  const methods = await field.owner.methods();
  // A box of the library's has a preview of its own, and what it wraps must not read as a signed number.
  const className = await field.owner.name();
  if (/^kotlin\.U(Byte|Short|Int|Long)(Array)?$/.test(className) && !isStatic(field)) return className;
  const getter = `get${field.name}-`.toLowerCase();
  const isMangled = methods.find(({ name }) => name.toLowerCase().startsWith(getter));
  if (!isMangled || isStatic(field)) return undefined;
  if (field.signature === 'J' && GIVES_DURATION.test(isMangled.name)) return DURATION;
  const known = UNSIGNED.get(isMangled.name.slice(getter.length) + field.signature);
  if (known) return known;
  const bodies = await Promise.all(methods.map((method) => codeOf(method).instructions()));
  const pool = await field.owner.constantPool();
  for (const code of bodies)
    for (const [at, { name, constant }] of code.entries()) {
      if (!pool || name !== 'getfield' || constant === undefined) continue;
      const found = pool.member(constant).name === field.name && valueClassUsedBy(code[at + 1], pool);
      if (found) return found;
    }
  return undefined;
}

/** By the hash in a getter's name, and the field's type. */
const UNSIGNED = new Map([
  ['pVg5ArAI', 'kotlin.UInt'],
  ['s-VKNKUJ', 'kotlin.ULong'],
  ['w2LRezQB', 'kotlin.UByte'],
  ['Mh2AYegS', 'kotlin.UShort'],
]);
