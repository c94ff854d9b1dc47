// From the use of a declaration to the call of its method, or the access to its field.
import { Access, classDescriptor, OBJECT, parseMethodDescriptor } from '../../../java/descriptors';
import { int } from '../../../java/primitives';
import { asObject } from '../../../jdwp/values';
import { mapInOrder } from '../../../util/async';
import { required } from '../../../util/errors';
import { codeOf } from '../../../vm/types/methodMirror';
import { isStatic, type FieldInfo, type MethodInfo, type TypeMirror } from '../../../vm/types/typeMirror';
import { Problem } from '../../problem';
import { constant, zero, type Expr } from '../../tree';
import { classTypeOf, fromDescriptor } from '../../types';
import { callOf, passed, received, toJvm } from '../conversions';
import { ANY, type KClassType, type KType } from '../types/types';
import type { KValue } from '../values';
import type { Use } from './declarations';

/** The types that a declaration has in its source. */
export interface Declared {
  /** The class of `dispatch`. */
  readonly owner?: KClassType;
  readonly receiver?: KType;
  readonly parameters: readonly KType[];
  readonly returns: KType;
}

const MASK_BITS = 32;

export async function callMethod(use: Use, method: MethodInfo, declared: Declared): Promise<KValue> {
  const { classes, dispatch, receiver, args } = use;
  const descriptors = parseMethodDescriptor(method.signature).parameters;
  const given = [
    ...(declared.receiver ? [[receiver, declared.receiver] as const] : []),
    ...declared.parameters.map((type, at) => [args[at], type] as const),
  ];
  const isVirtual = !isStatic(method) && method.name !== '<init>';
  // A value class's members are static, and an inner class's constructor takes the outer instance.
  if (dispatch && !isVirtual && descriptors.length > given.length) given.unshift([dispatch, declared.owner ?? ANY]);
  const target = isVirtual ? await instanceFor(use, method.owner) : undefined;
  const operands = await mapInOrder([...descriptors.entries()], async ([at, descriptor]) => {
    const [value, type = ANY] = given[at] ?? [];
    const to = fromDescriptor(descriptor, method.owner);
    return value ? passed(classes, value, type, to) : zero(to);
  });
  const expr = args.includes(undefined)
    ? await withDefaults(use, method, target, operands.slice(0, given.length))
    : { ...callOf(method, target, operands), nonVirtual: use.isSuper };
  return received(expr, declared.returns, use.returns);
}

async function instanceFor({ classes, dispatch }: Use, owner: TypeMirror): Promise<Expr> {
  return toJvm(classes, required(dispatch, 'instance'), await classTypeOf(owner));
}

/** The compiler adds a method that takes a bit for each argument that was left out. */
async function withDefaults(
  use: Use,
  method: MethodInfo,
  target: Expr | undefined,
  operands: readonly Expr[],
): Promise<Expr> {
  const { classes, args, at } = use;
  const { owner } = method;
  const masks = Array.from({ length: Math.ceil(args.length / MASK_BITS) }, (_, word) =>
    args
      .slice(word * MASK_BITS, (word + 1) * MASK_BITS)
      .reduce((mask, arg, bit) => (arg ? mask : mask | (1 << bit)), 0),
  );
  const own = parseMethodDescriptor(method.signature).parameters.slice(0, operands.length);
  const bridgeIn = async (type: TypeMirror): Promise<MethodInfo | undefined> => {
    const self = await type.signature();
    const wanted = [...(target ? [self] : []), ...own, ...masks.map(() => 'I')];
    const isIt = ({ name, signature }: MethodInfo): boolean => {
      const found = name === (method.name === '<init>' ? '<init>' : `${method.name}$default`);
      const parameters = found ? parseMethodDescriptor(signature).parameters : [];
      return parameters.length === wanted.length + 1 && wanted.every((each, place) => each === parameters[place]);
    };
    const implementations = async (): Promise<readonly MethodInfo[]> =>
      (await (await classes.find(self.replace(/;$/, '$$DefaultImpls;'), type))?.methods()) ?? [];
    return (await type.methods()).find(isIt) ?? (type.isInterface ? (await implementations()).find(isIt) : undefined);
  };
  // Kotlin 1 has a delegating class declare the defaults of its interface.
  let bridge: MethodInfo | undefined;
  for (const type of target ? await owner.supertypes() : [owner]) bridge ??= await bridgeIn(type);
  if (!bridge) throw new Problem(at, `The defaults of ${method.name} are not in its class file. Give every argument.`);
  const rest = [...masks.map((mask) => constant(int(mask))), zero(fromDescriptor(OBJECT))];
  return callOf(bridge, undefined, [...(target ? [target] : []), ...operands, ...rest]);
}

async function placeOf(use: Use, field: FieldInfo): Promise<Expr> {
  const target = isStatic(field) ? undefined : await instanceFor(use, field.owner);
  return { kind: 'field', target, field, type: fromDescriptor(field.signature, field.owner) };
}

export async function readField(use: Use, field: FieldInfo, declared: KType): Promise<KValue> {
  return received(await placeOf(use, field), declared, use.returns);
}

export async function writeField(use: Use, field: FieldInfo, declared: KType, value: KValue): Promise<Expr> {
  const target = await placeOf(use, field);
  return { kind: 'assign', target, value: await passed(use.classes, value, declared, target.type), type: target.type };
}

/** A getter that only reads a field is not called. That is faster, and works in a hover. */
export async function callGetter(use: Use, getter: MethodInfo, declared: Declared): Promise<KValue> {
  const last = declared.receiver ? undefined : await lastOverride(use, getter);
  const field = last && (await fieldBehind(last, use));
  return field ? readField(use, field, declared.returns) : callMethod(use, getter, declared);
}

/** The method that a call would run, if that can be told. A hover has the object at hand. */
async function lastOverride({ dispatch, classes, isSuper }: Use, getter: MethodInfo): Promise<MethodInfo | undefined> {
  const { modifiers, owner, name, signature } = getter;
  if (
    isSuper ||
    modifiers & (Access.final | Access.private | Access.static) ||
    (await owner.modifiers()) & Access.final
  )
    return getter;
  const value = dispatch?.expr.kind === 'known' && classes.caller.isReadOnly ? dispatch.expr.value : undefined;
  const object = value?.tag === 'text' ? undefined : asObject(value);
  return object && (await classes.vm.types.of(object)).methodIfAny(name, signature);
}

const PLAIN_GETTER = /^(aload_0,getfield|getstatic),.return$/;
/** It throws where the field is null, and a hover shows that null. */
const LATEINIT_GETTER =
  /^(aload_0,getfield|getstatic),dup,ifnull,areturn,pop,ldc(_w)?,invokestatic,aconst_null,areturn$/;
/** A companion has its fields in the class around it. */
const COMPANION_GETTER = /^invokestatic,.return$/;

async function fieldBehind(getter: MethodInfo, use: Use): Promise<FieldInfo | undefined> {
  const { classes } = use;
  const { isReadOnly, isInPast } = classes.caller;
  if (getter.added || getter.modifiers & Access.synchronized) return undefined;
  // The past of a collection is in its recorded changes, and not in its fields.
  if (isInPast && getter.owner.knownSignature?.startsWith('Ljava/')) return undefined;
  const [shape, code] = await Promise.all([codeOf(getter).shape(), codeOf(getter).instructions()]);
  const isOfCompanion = isReadOnly && COMPANION_GETTER.test(shape);
  if (!PLAIN_GETTER.test(shape) && !(isReadOnly && LATEINIT_GETTER.test(shape)) && !isOfCompanion) return undefined;
  const index = code.find(({ name }) => /^(get|invoke)/.test(name))?.constant ?? 0;
  const member = (await getter.owner.constantPool())?.member(index);
  if (member && isOfCompanion) {
    const isAccessor = /^access\$get.+\$cp$/.test(member.name);
    const outer = isAccessor ? await classes.loaded(classDescriptor(member.className), getter.owner) : undefined;
    const accessor = await outer?.methodIfAny(member.name, member.descriptor);
    return accessor && fieldBehind(accessor, use);
  }
  if (member?.className !== (await getter.owner.name())) return undefined;
  return (await getter.owner.allFields()).find(({ name }) => name === member.name);
}
