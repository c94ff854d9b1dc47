// The fields and methods of a type, with its type arguments put in. Access rules are ignored.
import { Access, OBJECT, parseMethodDescriptor } from '../../../java/descriptors';
import type { Primitive } from '../../../java/primitives';
import { asObject, isPrimitive } from '../../../jdwp/values';
import { codeOf } from '../../../vm/types/methodMirror';
import { isStatic, isSynthetic, type FieldInfo, type MethodInfo, type TypeMirror } from '../../../vm/types/typeMirror';
import type { Classes } from '../../classes';
import { parseGeneric, type Formal } from '../../genericSignature';
import { constant, type Expr } from '../../tree';
import {
  classTypeOf,
  descriptorOf,
  fromDescriptor,
  innermostElement,
  isObjectType,
  mentioned,
  substitute,
  UNKNOWN,
  upperBound,
  type Bindings,
  type ClassType,
  type Type,
} from '../../types';
import { verified } from '../types/conversions';

const OBJECT_METHODS = /^(equals\(Ljava\/lang\/Object;\)|hashCode\(\)|toString\(\))/;

export interface Signature {
  readonly info: MethodInfo;
  readonly formals: readonly Formal[];
  /** These may mention the formals. */
  readonly parameters: readonly Type[];
  readonly returns: Type;
  readonly erasedParameters: readonly Type[];
  readonly erasedReturns: Type;
}

/** `type`, unless it says less than the erasure does. */
export function atLeast(type: Type, erasure: Type): Type {
  const bound = upperBound(type);
  const best = isObjectType(innermostElement(bound)) && descriptorOf(erasure) !== OBJECT ? erasure : bound;
  return type.kind === 'wildcard' && best.kind === 'class' ? { ...best, isStandIn: true } : best;
}

export function declaredType(
  { signature, generic }: { signature: string; generic?: string },
  owner: TypeMirror,
  bindings: Bindings,
): Type {
  const erasure = fromDescriptor(signature, owner);
  return atLeast(substitute(parseGeneric(generic, owner)?.types[0] ?? erasure, bindings), erasure);
}

/** The JDK's internals can be typed out, but would bury what is wanted in a list of names. */
export function isJdkInternal({ owner, modifiers }: FieldInfo | MethodInfo): boolean {
  return !(modifiers & Access.public) && (owner.knownSignature ?? '').startsWith('Ljava/');
}

export async function fieldsOf(classes: Classes, type: ClassType): Promise<FieldInfo[]> {
  return (await Promise.all((await (await classes.mirror(type)).supertypes()).map((each) => each.fields()))).flat();
}

/** `target` is dropped for a static field. */
export async function fieldAccess(
  classes: Classes,
  type: ClassType,
  field: FieldInfo,
  target: Expr | undefined,
  fallback?: () => Promise<Bindings>,
): Promise<Expr> {
  const value = isStatic(field) ? await constantValue(classes, field) : undefined;
  if (value !== undefined) return { ...constant(value), constantOf: field.name };
  const owner = field.generic ? await classes.asSupertype(type, await field.owner.signature()) : undefined;
  let bindings: Bindings = new Map();
  if (owner) bindings = await (owner.args.length === 0 && fallback ? fallback() : classes.bindings(owner));
  return {
    kind: 'field',
    target: target && !isStatic(field) ? verified(target, await classTypeOf(field.owner)) : undefined,
    field,
    type: declaredType(field, field.owner, bindings),
  };
}

/** A static final field is a constant if no initializer sets it. That decides narrowing, interning and `case` labels. */
async function constantValue({ vm }: Classes, field: FieldInfo): Promise<Primitive | string | undefined> {
  if (
    !(field.modifiers & Access.final) ||
    !/^(.|Ljava\/lang\/String;)$/.test(field.signature) ||
    !vm.agent.can('canGetConstantPool')
  )
    return undefined;
  const { owner } = field;
  const [methods, pool, value] = await Promise.all([
    owner.methods(),
    owner.constantPool(),
    vm.heap.field(undefined, field),
  ]);
  const initializer = methods.find(({ name }) => name === '<clinit>');
  const code = initializer ? await codeOf(initializer).instructions() : [];
  if (code.some(({ name, constant: index = 0 }) => name === 'putstatic' && pool?.member(index).name === field.name))
    return undefined;
  const string = asObject(value);
  return isPrimitive(value) ? value : string && vm.strings.whole(string);
}

export function signatureOf(info: MethodInfo, bindings: Bindings, classFormals: readonly Formal[] = []): Signature {
  const descriptor = parseMethodDescriptor(info.signature);
  const erasedParameters = descriptor.parameters.map((each) => fromDescriptor(each, info.owner));
  const erasedReturns = fromDescriptor(descriptor.returns, info.owner);
  const generic = parseGeneric(info.generic, info.owner);
  const formals = [...classFormals, ...(generic?.formals ?? [])];
  const open = formals.map(({ name }) => name);
  const put = (type: Type): Type => substitute(type, bindings, open);
  // The generic signature of an inner class's constructor leaves out the outer instance.
  const hidden = erasedParameters.length - (generic?.parameters.length ?? 0);
  const isAligned = hidden === 0 || (hidden === 1 && !/\$\d/.test(info.owner.knownSignature ?? ''));
  return {
    info,
    formals: formals.map(({ name, bound }) => ({ name, bound: put(bound) })),
    parameters: erasedParameters.map((erasure, position) =>
      put((isAligned ? generic?.parameters[position - hidden] : undefined) ?? erasure),
    ),
    returns: put(generic?.types[0] ?? erasedReturns),
    erasedParameters,
    erasedReturns,
  };
}

export function withTypeArguments(method: Signature, args: readonly Type[]): Signature {
  const bindings = new Map(method.formals.map(({ name }, position) => [name, args[position] ?? UNKNOWN]));
  const put = (type: Type): Type => substitute(type, bindings);
  return { ...method, formals: [], parameters: method.parameters.map(put), returns: put(method.returns) };
}

/** The methods that `wanted` picks, without those that a subtype overrides. */
export async function methodsOf(
  classes: Classes,
  type: ClassType,
  wanted: (method: MethodInfo) => boolean,
): Promise<Signature[]> {
  const supertypes = await classes.supertypes(type);
  const declared = await Promise.all(
    supertypes.map(async (owner, position) => {
      const isInherited = (method: MethodInfo): boolean =>
        position === 0 || !(isStatic(method) && owner.mirror.isInterface);
      const methods = (await owner.mirror.methods()).filter(
        (method) => wanted(method) && !method.name.startsWith('<') && !isSynthetic(method) && isInherited(method),
      );
      const bindings = methods.length > 0 ? await classes.bindings(owner) : new Map<string, Type>();
      return methods.map((method) => signatureOf(method, bindings));
    }),
  );
  const kept: Signature[] = [];
  for (const method of declared.flat()) {
    const position = kept.findIndex((other) => hasSameParameters(other, method));
    const rival = kept[position]?.info.owner;
    if (!rival) kept.push(method);
    else if (rival.isInterface && method.info.owner !== rival && (await method.info.owner.supertypes()).includes(rival))
      kept[position] = method;
  }
  return kept;
}

function hasSameParameters(a: Signature, b: Signature): boolean {
  const keys = ({ parameters, erasedParameters }: Signature): string[] => [
    erasedParameters.map(descriptorOf).join(),
    parameters
      .map((each, position) => descriptorOf(atLeast(mentioned(each), erasedParameters[position] as Type)))
      .join(),
  ];
  return (
    a.info.name === b.info.name && a.info.owner !== b.info.owner && keys(a).some((key, way) => key === keys(b)[way])
  );
}

/** The one abstract method of a functional interface. */
export async function functionOf(classes: Classes, type: Type): Promise<Signature | undefined> {
  if (type.kind !== 'class' || !(await classes.mirror(type)).isInterface) return undefined;
  const withoutWildcards = (part: ClassType): ClassType => ({ ...part, args: part.args.map(mentioned) });
  const exact = { ...withoutWildcards(type), also: type.also?.map(withoutWildcards) };
  const methods = await methodsOf(
    classes,
    exact,
    (method) => method.owner.isInterface && !isStatic(method) && !OBJECT_METHODS.test(method.name + method.signature),
  );
  const [first, ...others] = methods.filter(({ info }) => info.modifiers & Access.abstract);
  return others.length === 0 ? first : undefined;
}
