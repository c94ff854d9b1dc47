// The `equals` that Kotlin writes for a data class only compares properties, so it can be worked out for the past.
import { OBJECT } from '../../java/descriptors';
import { boolean } from '../../java/primitives';
import { asObject, isPrimitive, type Value } from '../../jdwp/values';
import type { Call } from '../../vm/calls/calls';
import type { PastHeap } from '../../vm/heap/pastHeap';
import type { Mirrors } from '../../vm/mirrors';
import { codeOf } from '../../vm/types/methodMirror';
import type { FieldInfo, TypeMirror } from '../../vm/types/typeMirror';

const EQUALS = `(${OBJECT})Z`;
/** Two objects that each hold themselves would be compared for ever. */
const MOST_DEPTH = 20;

/** Undefined for any other call. `other` answers those that it leads to. */
export async function dataEquality(
  vm: Mirrors,
  past: PastHeap,
  call: Call,
  other: (call: Call) => Promise<Value>,
  depth = 0,
): Promise<Value | undefined> {
  const { method, receiver, args, nonVirtual } = call;
  if (!receiver || nonVirtual || method.name + method.signature !== `equals${EQUALS}`) return undefined;
  const [type, given] = [await vm.types.of(receiver), asObject(args[0])];
  const fields = depth < MOST_DEPTH ? await comparedIn(type) : undefined;
  if (!fields) return undefined;
  if (given?.value === receiver.value) return boolean(true);
  if (!given || (await vm.types.of(given)) !== type) return boolean(false);
  for (const field of fields) {
    const [own, its] = await Promise.all([past.field(receiver, field), past.field(given, field)]);
    if (Object.is(own.value, its.value)) continue;
    const object = isPrimitive(own) ? undefined : asObject(own);
    const inner = object && { method, receiver: object, args: [its] };
    const equal = inner && ((await dataEquality(vm, past, inner, other, depth + 1)) ?? (await other(inner)));
    if (equal?.value !== true) return boolean(false);
  }
  return boolean(true);
}

/** What the compiler writes has no lines. */
async function comparedIn(type: TypeMirror): Promise<FieldInfo[] | undefined> {
  const methods = (await type.isKotlin()) ? await type.methods() : [];
  const equals = methods.find(({ name, signature }) => name === 'equals' && signature === EQUALS);
  if (!equals || !methods.some(({ name }) => /^copy(-.*)?$/.test(name))) return undefined;
  const code = codeOf(equals);
  const [lines, instructions, pool] = await Promise.all([code.lines(), code.instructions(), code.constantPool()]);
  if (!pool || lines.length > 0) return undefined;
  const read = instructions.flatMap(({ name, constant = 0 }) =>
    name === 'getfield' ? pool.member(constant).name : [],
  );
  const fields = (await type.instanceFields()).filter(({ name, owner }) => owner === type && read.includes(name));
  // It calls the getter of an open property, which the all-open plugin makes of all.
  const count = methods.filter(({ name }) => /^component\d+(-.*)?$/.test(name)).length;
  return fields.length > 0 && fields.length >= count ? fields : undefined;
}
