// The static types of expressions.
import { classDescriptor, OBJECT, STRING, typeName, withoutPackage } from '../java/descriptors';
import { isPrimitiveTag, primitiveBoxedBy, PRIMITIVES, type PrimitiveTag } from '../java/primitives';
import type { TypeMirror } from '../vm/types/typeMirror';

/** It names its class and need not be loaded: only looking inside it does that. */
export interface ClassType {
  readonly kind: 'class';
  readonly descriptor: string;
  /** Empty for a raw type. */
  readonly args: readonly Type[];
  /** The class whose loader resolves the name. By default, that of the frame. */
  readonly seenFrom?: TypeMirror;
  readonly mirror?: TypeMirror;
  /** The further interfaces of an intersection type. */
  readonly also?: readonly ClassType[];
  /** The type around an inner class, whose type variables it may use. */
  readonly outer?: ClassType;
  /** It is only the bound of a type argument that is not known. */
  readonly isStandIn?: boolean;
}

export type Type =
  | ClassType
  | { readonly kind: 'primitive'; readonly tag: PrimitiveTag }
  | { readonly kind: 'array'; readonly element: Type }
  | { readonly kind: 'void' | 'null' }
  /** Known only once the value is, because it came from a member that the static type lacks. */
  | { readonly kind: 'dynamic' }
  /** Only in the signature of a generic method, until it is inferred. */
  | { readonly kind: 'variable'; readonly name: string }
  /** Only as a type argument. With no bound, it also stands for an argument that is not known. */
  | { readonly kind: 'wildcard'; readonly bound?: Type; readonly isLower?: boolean };

export type Bindings = ReadonlyMap<string, Type>;

export function primitive(tag: PrimitiveTag): Type {
  return { kind: 'primitive', tag };
}

export function jdkType(className: string, ...args: Type[]): ClassType {
  return { kind: 'class', descriptor: classDescriptor(className), args };
}

export const VOID_TYPE: Type = { kind: 'void' };
export const NULL_TYPE: Type = { kind: 'null' };
export const DYNAMIC: Type = { kind: 'dynamic' };
export const UNKNOWN: Type = { kind: 'wildcard' };
export const BOOLEAN = primitive('Z');
export const INT = primitive('I');
export const OBJECT_TYPE = jdkType('java.lang.Object');
export const STRING_TYPE = jdkType('java.lang.String');
export const THROWABLE_TYPE = jdkType('java.lang.Throwable');

export function fromDescriptor(descriptor: string, seenFrom?: TypeMirror): Type {
  if (descriptor.startsWith('[')) return { kind: 'array', element: fromDescriptor(descriptor.slice(1), seenFrom) };
  if (isPrimitiveTag(descriptor)) return primitive(descriptor);
  return descriptor === 'V' ? VOID_TYPE : { kind: 'class', descriptor, args: [], seenFrom };
}

export async function classTypeOf(mirror: TypeMirror): Promise<ClassType> {
  return { kind: 'class', descriptor: await mirror.signature(), args: [], mirror, seenFrom: mirror };
}

export async function fromMirror(mirror: TypeMirror): Promise<Type> {
  return mirror.isArray ? fromDescriptor(await mirror.signature(), mirror) : classTypeOf(mirror);
}

export function descriptorOf(type: Type): string {
  switch (type.kind) {
    case 'class':
      return type.descriptor;
    case 'primitive':
      return type.tag;
    case 'array':
      return `[${descriptorOf(type.element)}`;
    case 'void':
      return 'V';
    default:
      return OBJECT;
  }
}

export function innermostElement(type: Type): Type {
  return type.kind === 'array' ? innermostElement(type.element) : type;
}

export function isReferenceType(type: Type): boolean {
  return type.kind !== 'primitive' && type.kind !== 'void';
}

export function isString(type: Type): boolean {
  return type.kind === 'class' && type.descriptor === STRING;
}

export function isObjectType(type: Type): boolean {
  return type.kind === 'class' && type.descriptor === OBJECT;
}

export function boxed(type: Type): Type {
  return type.kind === 'primitive' ? jdkType(PRIMITIVES[type.tag].box) : type;
}

/** The primitive type that this is, or is the box of. */
export function unboxedTag(type: Type): PrimitiveTag | undefined {
  if (type.kind === 'primitive') return type.tag;
  return type.kind === 'class' ? primitiveBoxedBy(typeName(type.descriptor)) : undefined;
}

/** The type of a value read through this type argument. */
export function upperBound(type: Type): Type {
  if (type.kind === 'array') return { kind: 'array', element: upperBound(type.element) };
  return type.kind === 'wildcard' ? (type.bound && !type.isLower ? upperBound(type.bound) : OBJECT_TYPE) : type;
}

/** The type that a wildcard mentions, whichever way it points. */
export function mentioned(type: Type): Type {
  return type.kind === 'wildcard' && type.bound ? type.bound : type;
}

/** Variables that `bindings` lacks become unknown, except those in `kept`. */
export function substitute(type: Type, bindings: Bindings, kept: readonly string[] = []): Type {
  switch (type.kind) {
    case 'variable':
      return kept.includes(type.name) ? type : (bindings.get(type.name) ?? UNKNOWN);
    case 'array':
      return { kind: 'array', element: substitute(type.element, bindings, kept) };
    case 'class': {
      const put = <T extends Type>(part: T): T => substitute(part, bindings, kept) as T;
      return { ...type, args: type.args.map(put), also: type.also?.map(put), outer: type.outer && put(type.outer) };
    }
    case 'wildcard': {
      const bound = type.bound && substitute(type.bound, bindings, kept);
      if (bound?.kind !== 'wildcard') return { ...type, bound };
      return bound.isLower && !type.isLower ? UNKNOWN : { ...type, bound: bound.bound };
    }
    default:
      return type;
  }
}

export function intersection([first = OBJECT_TYPE, ...others]: readonly Type[]): Type {
  return first.kind === 'class' && others.length > 0
    ? { ...first, also: others.filter((other) => other.kind === 'class') }
    : first;
}

export function isUnknown(type: Type): boolean {
  return type.kind === 'wildcard' && !type.bound;
}

/** `type`, with its unknown parts taken from another account of it. */
export function merged(type: Type, other: Type): Type {
  if (isUnknown(type)) return other;
  if (type.kind === 'array' && other.kind === 'array') return { ...type, element: merged(type.element, other.element) };
  return type.kind === 'class' && other.kind === 'class' && type.descriptor === other.descriptor
    ? { ...type, args: type.args.map((arg, position) => merged(arg, other.args[position] ?? UNKNOWN)) }
    : type;
}

/** As a programmer writes it, without packages. */
export function show(type: Type): string {
  switch (type.kind) {
    case 'class': {
      const isInformative = type.args.some((arg) => arg.kind !== 'wildcard' || arg.bound);
      return (
        withoutPackage(typeName(type.descriptor)).replace(/(?<=\w)\$(?=[A-Z])/g, '.') +
        (isInformative ? `<${type.args.map(show).join(', ')}>` : '')
      );
    }
    case 'primitive':
      return PRIMITIVES[type.tag].name;
    case 'array':
      return `${show(type.element)}[]`;
    case 'variable':
      return type.name;
    case 'wildcard':
      return type.bound ? `? ${type.isLower ? 'super' : 'extends'} ${show(type.bound)}` : '?';
    case 'dynamic':
      return 'Object';
    default:
      return type.kind;
  }
}
