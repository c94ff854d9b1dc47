// Nothing runs in the past. But some calls only read, and their result of that time can be worked out.
import { isReferenceDescriptor } from '../../java/descriptors';
import { asObject, type Reference, type Value } from '../../jdwp/values';
import { UserError } from '../../util/errors';
import type { Call } from '../../vm/calls/calls';
import { isFixedClass, refusedInPast, type PastHeap } from '../../vm/heap/pastHeap';
import type { Mirrors } from '../../vm/mirrors';
import { codeOf } from '../../vm/types/methodMirror';
import { isStatic, type MethodInfo } from '../../vm/types/typeMirror';

const GETTER = /^(aload_0,getfield|getstatic),(checkcast,)?.return$/;
const PURE_CLASSES =
  /^(java\.lang\.(Strict)?Math|java\.util\.Objects|kotlin\.(jvm\.internal\.Intrinsics|text\.StringsKt\w*))$/;
/** Of classes whose objects never change, these look at the clock, at settings or at the class path. */
const IMPURE = /^(random\w*|now|forName|newInstance|get(Boolean|Integer|Long)|(get|set)Default)$/;
const OF_THE_OUTSIDE = /^java\.(io|net)\.|^sun\./;
const CONTAINER_READS =
  /^(size|isEmpty|get|getOrDefault|contains|containsKey|containsValue|indexOf|lastIndexOf|getFirst|getLast|length|charAt|substring)$/;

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
  const got = await fieldGot(past, method, receiver);
  if (got) return got;

  const isFixed = async (value: Value): Promise<boolean> => {
    const object = asObject(value);
    const names = object && (await (await vm.types.of(object)).lineageNames());
    return !names || (object.tag !== '[' && names.some((each) => isFixedClass(each) && !holdsOthers(each)));
  };
  if ((await Promise.all(args.map(isFixed))).every(Boolean)) {
    if (await isPure(method, await type.name())) return run(call);
    const isRead = CONTAINER_READS.test(name) || (name === 'toString' && /\.StringBu/.test(await type.name()));
    const onCopy =
      receiver && isRead && (await type.name()).startsWith('java.') && (await copied(vm, past, call, receiver));
    if (onCopy) return run(onCopy);
  }
  throw refusedInPast(`${name === '<init>' ? 'A constructor' : `${name}()`} cannot be called`);
}

/** Such an object stays as it is, but its methods call or show others that may not. */
function holdsOthers(className: string): boolean {
  return /Collections\$|Immutable/.test(className);
}

async function isPure({ owner, name }: MethodInfo, className: string): Promise<boolean> {
  const declaring = await owner.name();
  if (declaring === 'java.lang.Object') return name === 'getClass' || name === 'equals';
  if (className.startsWith('java.util.ImmutableCollections$')) return CONTAINER_READS.test(name);
  const isOwn = isFixedClass(declaring) && !holdsOthers(declaring) && !OF_THE_OUTSIDE.test(declaring);
  return (isOwn || PURE_CLASSES.test(declaring)) && !IMPURE.test(name);
}

async function copied(vm: Mirrors, past: PastHeap, call: Call, container: Reference): Promise<Call | undefined> {
  const { name, signature } = call.method;
  const receiver = await past.standIn(container);
  if (!receiver) throw new UserError(`What this object held at that time is not known, so ${name}() has no result.`);
  const method = await (await vm.types.of(receiver)).methodIfAny(name, signature);
  return method && { method, receiver, args: call.args };
}

/** Undefined unless the method only returns a field. */
async function fieldGot(
  past: PastHeap,
  method: MethodInfo,
  receiver: Reference | undefined,
): Promise<Value | undefined> {
  if (method.added || method.owner.knownSignature?.startsWith('Ljava/util/')) return undefined;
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
