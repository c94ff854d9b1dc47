// The fields and methods of a type, with its type arguments put in. Access rules are ignored.
import { Access, parseMethodDescriptor } from '../../../java/descriptors';
import type { Primitive } from '../../../java/primitives';
import { asObject, isPrimitive } from '../../../jdwp/values';
import { codeOf } from '../../../vm/types/methodMirror';
import { isStatic, isSynthetic, type FieldInfo, type MethodInfo, type TypeMirror } from '../../../vm/types/typeMirror';
import type { Classes } from '../../classes';
import { parseGeneric, type Formal } from '../../genericSignature';
import { isDeclaredClass } from '../../compile/skeleton';
import { constant, type Expr } from '../../tree';
import {
  classTypeOf,
  descriptorOf,
  doubtOf,
  fromDescriptor,
  innermostElement,
  isObjectType,
  STAND_IN,
  substitute,
  upperBound,
  type Bindings,
  type ClassType,
  type Type,
} from '../../types';
import { captured } from '../types/capture';
import { verified } from '../types/conversions';

/** The constant fields of the classes that evaluated code has declared. Any other field of theirs has undefined. */
export const declaredConstants = new WeakMap<FieldInfo, Expr | undefined>();

export interface Signature {
  readonly info: MethodInfo;
  readonly formals: readonly Formal[];
  /** These may mention the formals. */
  readonly parameters: readonly Type[];
  readonly returns: Type;
  readonly erasedParameters: readonly Type[];
  readonly erasedReturns: Type;
  /** This many parameters of a constructor, from the first, are not written in the source. */
  readonly hidden?: number;
}

/** `type`, unless it says less than the erasure does. */
export function atLeast(type: Type, erasure: Type): Type {
  const bound = upperBound(type);
  if (!isObjectType(innermostElement(bound)) || isObjectType(innermostElement(erasure))) return bound;
  return erasure.kind === 'class' ? { ...erasure, standIn: doubtOf(bound), implied: doubtOf(bound) } : erasure;
}

/** What a raw type makes of a declared one. Where that was a type variable, the value may well have more to it. */
function rawView(declared: Type | undefined, erasure: Type): Type {
  const wasVariable = declared?.kind === 'variable' || (declared !== undefined && doubtOf(declared) !== undefined);
  return wasVariable && erasure.kind === 'class' ? { ...erasure, isErased: true } : erasure;
}

export function erased(method: Signature): Signature {
  const parameters = method.erasedParameters.map((erasure, at) => rawView(method.parameters[at], erasure));
  return { ...method, formals: [], parameters, returns: rawView(method.returns, method.erasedReturns) };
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
): Promise<Expr> {
  const known = isStatic(field) ? await constantOf(classes, field) : undefined;
  if (known) return { ...known, constantOf: field.name };
  return {
    kind: 'field',
    target: target && !isStatic(field) ? verified(target, await classTypeOf(field.owner)) : undefined,
    field,
    type: await typeOfField(classes, type, field),
  };
}

async function typeOfField(classes: Classes, type: ClassType, field: FieldInfo): Promise<Type> {
  const isOfInstance = field.generic && !isStatic(field);
  const owner =
    isOfInstance && (await classes.asSupertype(await captured(classes, type), await field.owner.signature()));
  if (owner && (await classes.isRaw(owner)))
    return rawView(parseGeneric(field.generic, field.owner)?.types[0], fromDescriptor(field.signature, field.owner));
  return declaredType(field, field.owner, owner ? await classes.bindings(owner) : new Map());
}

export function mayBeConstant({ modifiers, signature }: FieldInfo): boolean {
  return (modifiers & Access.final) !== 0 && /^(.|Ljava\/lang\/String;)$/.test(signature);
}

async function constantOf(classes: Classes, field: FieldInfo): Promise<Expr | undefined> {
  if (declaredConstants.has(field)) return declaredConstants.get(field);
  const value = await constantValue(classes, field);
  return value === undefined ? undefined : constant(value);
}

/** A static final field is a constant if no initializer sets it. That decides narrowing, interning and `case` labels. */
async function constantValue({ vm }: Classes, field: FieldInfo): Promise<Primitive | string | undefined> {
  if (!mayBeConstant(field) || field.added?.startsConstant === false || !vm.agent.can('canGetConstantPool'))
    return undefined;
  const { owner } = field;
  const [methods, value] = await Promise.all([owner.methods(), vm.heap.field(undefined, field)]);
  const initializer = methods.find(({ name }) => name === '<clinit>');
  const [code, pool] = initializer
    ? await Promise.all([codeOf(initializer).instructions(), owner.constantPool()])
    : [[]];
  if (code.some(({ name, constant: index = 0 }) => name === 'putstatic' && pool?.member(index).name === field.name))
    return undefined;
  const string = asObject(value);
  return isPrimitive(value) ? value : string && vm.strings.whole(string);
}

export function signatureOf(
  info: MethodInfo,
  bindings: Bindings,
  classFormals: readonly Formal[] = [],
  hidden = 0,
): Signature {
  const descriptor = parseMethodDescriptor(info.signature);
  const erasedParameters = descriptor.parameters.map((each) => fromDescriptor(each, info.owner));
  const erasedReturns = fromDescriptor(descriptor.returns, info.owner);
  const generic = parseGeneric(info.generic, info.owner);
  const formals = [...classFormals, ...(generic?.formals ?? [])];
  const open = formals.map(({ name }) => name);
  const put = (type: Type): Type => substitute(type, bindings, open);
  // The generic signature of a constructor leaves out what the compiler adds.
  const offset = generic?.parameters.length === erasedParameters.length ? 0 : hidden;
  return {
    info,
    hidden,
    formals: formals.map(({ name, bound }) => ({ name, bound: put(bound) })),
    parameters: erasedParameters.map((erasure, position) => put(generic?.parameters[position - offset] ?? erasure)),
    returns: put(generic?.types[0] ?? erasedReturns),
    erasedParameters,
    erasedReturns,
  };
}

export function withTypeArguments(method: Signature, args: readonly Type[]): Signature {
  const bindings = new Map(method.formals.map(({ name }, position) => [name, args[position] ?? STAND_IN]));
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
      const isRaw = methods.length > 0 && (await classes.isRaw(owner));
      const signatures = methods.map((method) => signatureOf(method, bindings));
      return signatures.map((method) => (isRaw && !isStatic(method.info) ? erased(method) : method));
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
    parameters.map((each, position) => descriptorOf(atLeast(each, erasedParameters[position] as Type))).join(),
  ];
  return (
    a.info.name === b.info.name && a.info.owner !== b.info.owner && keys(a).some((key, way) => key === keys(b)[way])
  );
}

/** Whether javac would let the frame's code use it. */
export async function isVisible({ home }: Classes, { info }: Signature): Promise<boolean> {
  if (info.modifiers & (Access.public | Access.protected)) return true;
  const scope = info.modifiers & Access.private ? /\$.*/ : /[^.]*$/;
  const [own, other] = await Promise.all([home.name(), info.owner.name()]);
  return own.replace(scope, '') === other.replace(scope, '') || isDeclaredClass(other);
}
