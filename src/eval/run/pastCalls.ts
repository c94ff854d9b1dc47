// Nothing runs in the past. But some calls only read, and their result of that time can be worked out.
import { isJdkClass, isReferenceDescriptor } from '../../java/descriptors';
import { boolean } from '../../java/primitives';
import { asObject, type Reference, type Value } from '../../jdwp/values';
import { UserError } from '../../util/errors';
import type { Call } from '../../vm/calls/calls';
import { isFixedClass, refusedInPast, type PastHeap } from '../../vm/heap/pastHeap';
import type { Mirrors } from '../../vm/mirrors';
import { codeOf } from '../../vm/types/methodMirror';
import { isStatic, memberNamed, type MethodInfo } from '../../vm/types/typeMirror';

const GETTER = /^(aload_0,getfield|getstatic),(checkcast,)?.return$/;
const PURE_CLASSES =
  /^(java\.lang\.(Strict)?Math|java\.util\.Objects|kotlin\.(jvm\.internal\.Intrinsics|text\.StringsKt\w*))$/;
/** Of classes whose objects never change, these look at the clock, at settings or at the class path. */
const IMPURE =
  /^(random\w*|now|dateNow|system\w*|tick\w*|get(Boolean|Integer|Long)|(get|set)Default|refresh|register\w*|resolveConstantDesc)$/;
const OF_THE_OUTSIDE = /^java\.(io|net)\.|^sun\.|^java\.time\.Clock/;
/** The other methods of these classes may load or initialize one of the program's. */
const ONLY_PURE: Record<string, RegExp> = {
  'java.lang.Object': /^(getClass|equals|hashCode)$/,
  'java.lang.Class': /^(get(Simple|Type|Package)?Name|getSuperclass|is(Array|Enum|Interface|Primitive|Instance))$/,
  'java.lang.Enum': /^(name|ordinal|toString|equals|hashCode|compareTo)$/,
  'java.util.Optional': /^(get|isPresent|isEmpty|orElse|orElseThrow)$/,
};
const CONTAINER_READS =
  /^(size|isEmpty|get|getOrDefault|contains|containsKey|containsValue|indexOf|lastIndexOf|getFirst|getLast|peek|peekFirst|peekLast|length|charAt|substring)$/;
const LOOK_UPS = /^(get|getOrDefault|contains|containsKey)$/;
/** They compare an enum constant only with methods that it cannot override, or give it back. */
const TAKES_ANY_ENUM = /^(equals|compareTo|areEqual|isNull|nonNull|isInstance|orElse)$/;
const WRAPPER = /^java\.util\.Collections\$(Unmodifiable|Synchronized|Checked)\w+$/;

/** `run` makes a call in the JVM as it is now. */
export async function callInPast(
  vm: Mirrors,
  past: PastHeap,
  call: Call,
  run: (call: Call) => Promise<Value>,
): Promise<Value> {
  const { receiver, args, nonVirtual } = call;
  const type = receiver ? await vm.types.of(receiver) : call.method.owner;
  const { name, signature } = call.method;
  const method = (receiver && !nonVirtual && (await type.methodIfAny(name, signature))) || call.method;
  const className = await type.name();
  const got = await fieldGot(past, method, receiver);
  if (got) return got;
  if (className === 'java.util.concurrent.atomic.AtomicBoolean' && name === 'get')
    return boolean((await past.field(receiver, memberNamed(await type.fields(), 'value'))).value !== 0);

  const isRead = className.startsWith('java.') && CONTAINER_READS.test(name);
  const takesEnums = isRead || TAKES_ANY_ENUM.test(name);
  if ((await Promise.all(args.map((each) => isInert(vm, each, takesEnums)))).every(Boolean)) {
    if (await isPure(method, className)) return run(call);
    if (receiver && isRead && WRAPPER.test(className)) {
      const inner = (await type.instanceFields()).find((field) => field.name === 'c' || field.name === 'm');
      const wrapped = inner && asObject(await past.field(receiver, inner));
      if (wrapped) return callInPast(vm, past, { method: call.method, receiver: wrapped, args }, run);
    }
    const isText = name === 'toString' && /^java\.lang\.StringBu/.test(className);
    const onCopy = receiver && (isRead || isText) && (await copied(vm, past, call, receiver, className));
    if (onCopy) return run(onCopy);
  }
  throw refusedInPast(`${name === '<init>' ? 'A constructor' : `${name}()`} cannot be called`);
}

/** Whether the value cannot change, and has no code of the program's that the JDK could call. */
async function isInert(vm: Mirrors, value: Value, takesEnums: boolean): Promise<boolean> {
  const object = asObject(value);
  if (!object) return true;
  const type = await vm.types.of(object);
  const names = await type.lineageNames();
  if (isFixedValue(names[0] ?? '')) return object.tag !== '[';
  const own = (await type.lineage()).slice(0, Math.max(0, names.indexOf('java.lang.Enum')));
  if (own.length === 0 || takesEnums) return own.length > 0;
  // Only a method that overrides one of the JDK's can be called from there.
  const inherited = await Promise.all(
    (await type.supertypes()).map(async (each) => (isJdkClass(await each.name()) ? each.methods() : [])),
  );
  const declared = await Promise.all(own.map((each) => each.methods()));
  const overrides = ({ name, signature }: MethodInfo): boolean =>
    !name.startsWith('<') && inherited.flat().some((each) => each.name === name && each.signature === signature);
  return !declared.flat().some(overrides);
}

/** A collection stays as it is, but its methods call or show others that may not. */
function isFixedValue(className: string): boolean {
  return isFixedClass(className) && !/Collections\$|Immutable/.test(className) && !OF_THE_OUTSIDE.test(className);
}

/** `className` is that of the receiver, since a subclass may override what the method calls. */
async function isPure({ owner, name }: MethodInfo, className: string): Promise<boolean> {
  const declaring = await owner.name();
  const only = ONLY_PURE[declaring];
  if (only) return only.test(name);
  if (/^java\.util\.(ImmutableCollections\$|Collections\$(Empty|Singleton))/.test(className))
    return CONTAINER_READS.test(name);
  return ((isFixedValue(declaring) && isFixedValue(className)) || PURE_CLASSES.test(declaring)) && !IMPURE.test(name);
}

async function copied(
  vm: Mirrors,
  past: PastHeap,
  call: Call,
  container: Reference,
  className: string,
): Promise<Call | undefined> {
  const { name, signature } = call.method;
  const receiver = await past.standIn(container, LOOK_UPS.test(name) ? call.args[0] : undefined);
  if (!receiver) throw new UserError(`What ${name}() would have returned at that time is not known.`);
  // A Stack has its top at the other end.
  const asked = className === 'java.util.Stack' && name === 'peek' ? 'getLast' : name;
  const method = await (await vm.types.of(receiver)).methodIfAny(asked, signature);
  return method && { method, receiver, args: call.args };
}

/** Undefined unless the method only returns a field. */
async function fieldGot(
  past: PastHeap,
  method: MethodInfo,
  receiver: Reference | undefined,
): Promise<Value | undefined> {
  if (method.added || /^Ljava\/util\/(?!concurrent\/atomic)/.test(method.owner.knownSignature ?? '')) return undefined;
  const code = codeOf(method);
  if (!GETTER.test(await code.shape())) return undefined;
  const read = (await code.instructions()).find(({ name }) => name.startsWith('get'));
  const member = (await code.constantPool())?.member(read?.constant ?? 0);
  const isOwn = (await method.owner.lineageNames()).includes(member?.className ?? '');
  const field = isOwn ? (await method.owner.allFields()).find(({ name }) => name === member?.name) : undefined;
  const returns = method.signature.slice(method.signature.indexOf(')') + 1);
  const fits = field && (field.signature === returns || isReferenceDescriptor(returns));
  return fits && (receiver || isStatic(field)) ? past.field(receiver, field) : undefined;
}
