// The static types of expressions.
import { classDescriptor, OBJECT, STRING, typeName, withoutPackage } from '../java/descriptors';
import { isPrimitiveTag, primitiveBoxedBy, PRIMITIVES, type PrimitiveTag } from '../java/primitives';
import type { TypeMirror } from '../vm/types/typeMirror';

/** A type variable of the code around, or the capture of a wildcard (JLS 5.1.10). */
export interface TypeVariable {
  /** A capture has a number. Declared variables of one name count as the same. */
  readonly name: string | number;
  upper: Type;
  readonly lower?: Type;
}

/** Why a type is not known. `lost`: javac knew it, and the class file does not say. `open`: javac would not know either. */
export type Doubt = 'lost' | 'open';

/** It names its class and need not be loaded: only looking inside it does that. */
export interface ClassType {
  readonly kind: 'class';
  readonly descriptor: string;
  /** Empty for a raw type. */
  readonly args: readonly Type[];
  /** In place of `args`, whose number only the class can tell: its `own` variables, or a stand-in for each. */
  readonly implied?: 'own' | Doubt;
  /** The class whose loader resolves the name. By default, that of the frame. */
  readonly seenFrom?: TypeMirror;
  readonly mirror?: TypeMirror;
  /** The further interfaces of an intersection type. */
  readonly also?: readonly ClassType[];
  /** The type around an inner class, whose type variables it may use. */
  readonly outer?: ClassType;
  /** It is only the bound of a type that is not known. */
  readonly standIn?: Doubt;
  /** A raw type has made it of a type variable. For javac it is just this type, but the value has more to it. */
  readonly isErased?: boolean;
  /** It is this variable, in the shape of its bound. So only subtyping has to know of variables. */
  readonly variable?: TypeVariable;
}

export interface Wildcard {
  readonly kind: 'wildcard';
  readonly bound?: Type;
  readonly isLower?: boolean;
}

/** A type argument that is being inferred (JLS 18.1.1), with what is known of it so far. */
export interface Unknown {
  readonly kind: 'unknown';
  readonly id: number;
  readonly bounds: Readonly<Record<'equal' | 'lower' | 'upper', Type[]>>;
  /** It is the capture of this wildcard, whose bound is being inferred too. */
  readonly captures?: Wildcard;
  standIn?: ClassType;
  solution?: Type;
}

export type Type =
  | ClassType
  | { readonly kind: 'primitive'; readonly tag: PrimitiveTag }
  | { readonly kind: 'array'; readonly element: Type; readonly variable?: TypeVariable }
  | { readonly kind: 'void' | 'null' }
  /** Known only once the value is, because it came from a member that the static type lacks. */
  | { readonly kind: 'dynamic'; readonly standIn?: Doubt }
  /** Only in a signature, until something is put in for it. */
  | { readonly kind: 'variable'; readonly name: string }
  /** Only as a type argument. */
  | Wildcard
  | Unknown;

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
export const ANY: Wildcard = { kind: 'wildcard' };
export const BOOLEAN = primitive('Z');
export const INT = primitive('I');
export const OBJECT_TYPE = jdkType('java.lang.Object');
export const STAND_IN: ClassType = { ...OBJECT_TYPE, standIn: 'open' };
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
  return type.kind === 'wildcard' ? (type.bound && !type.isLower ? upperBound(type.bound) : OBJECT_TYPE) : type;
}

export function variableOf(type: Type): TypeVariable | undefined {
  return type.kind === 'class' || type.kind === 'array' ? type.variable : undefined;
}

export function doubtOf(type: Type): Doubt | undefined {
  return type.kind === 'class' || type.kind === 'dynamic' ? type.standIn : undefined;
}

/** The program may know the value by a more exact type. */
export function isOnlyBound(type: Type): boolean {
  return type.kind === 'class' && (type.standIn !== undefined || type.isErased === true);
}

/** The classes of an intersection, or the one class. */
export function partsOfType(type: ClassType): ClassType[] {
  const { also = [], variable, standIn } = type;
  return [also.length > 0 || variable || standIn ? plain(type) : type, ...also];
}

function plain(type: ClassType): ClassType {
  return { ...type, also: undefined, variable: undefined, standIn: undefined };
}

export function erasure(type: Type): Type {
  if (type.kind === 'array') return { kind: 'array', element: erasure(type.element) };
  return type.kind === 'class' ? { ...plain(type), args: [], outer: undefined, implied: undefined } : type;
}

/** The same class, with type arguments that are not known. */
export function withImplied(type: Type, implied: Doubt): Type {
  if (type.kind === 'array') return { kind: 'array', element: withImplied(type.element, implied) };
  return type.kind === 'class' && type.args.length === 0 ? { ...type, implied } : type;
}

/** The types that this one is written with. The bound of a variable is not among them, and may lead back to it. */
export function componentsOf(type: Type): Type[] {
  if (variableOf(type)) return [];
  if (type.kind === 'class') return [...type.args, ...(type.also ?? []), ...(type.outer ? [type.outer] : [])];
  return type.kind === 'array' ? [type.element] : type.kind === 'wildcard' && type.bound ? [type.bound] : [];
}

/** The type with what `replace` gives in place of its parts. */
export function mapType(type: Type, replace: (part: Type) => Type | undefined): Type {
  const replaced = replace(type);
  if (replaced || componentsOf(type).length === 0) return replaced ?? type;
  const put = <T extends Type>(part: T): T => mapType(part, replace) as T;
  if (type.kind === 'class')
    return { ...type, args: type.args.map(put), also: type.also?.map(put), outer: type.outer && put(type.outer) };
  if (type.kind === 'array') return { kind: 'array', element: upperBound(put(type.element)) };
  if (type.kind !== 'wildcard' || !type.bound) return type;
  const bound = put(type.bound);
  if (bound.kind !== 'wildcard') return { ...type, bound };
  return Boolean(bound.isLower) === Boolean(type.isLower) ? bound : ANY;
}

export function someComponent(type: Type, test: (part: Type) => boolean): boolean {
  return test(type) || componentsOf(type).some((part) => someComponent(part, test));
}

/** Equal for the same types. */
export function keyOf(type: Type): string {
  const variable = variableOf(type);
  if (variable) return `T${variable.name};`;
  const inside = componentsOf(type).map(keyOf).join('');
  switch (type.kind) {
    case 'class':
      return `${type.descriptor}${type.standIn ?? ''}${type.implied ?? ''}<${inside}>`;
    case 'wildcard':
      return `${type.isLower ? '-' : '+'}${inside || keyOf(OBJECT_TYPE)}`;
    case 'unknown':
      return type.solution ? keyOf(type.solution) : `?${type.id};`;
    case 'variable':
      return `V${type.name};`;
    default:
      return type.kind === 'primitive' ? type.tag : `${type.kind}${inside}`;
  }
}

/** Variables that `bindings` lacks become stand-ins, except those in `kept`. */
export function substitute(type: Type, bindings: Bindings, kept: readonly string[] = []): Type {
  return mapType(type, (part) =>
    part.kind === 'variable' && !kept.includes(part.name) ? (bindings.get(part.name) ?? STAND_IN) : undefined,
  );
}

export function intersection([first = OBJECT_TYPE, ...others]: readonly Type[]): Type {
  if (first.kind !== 'class' || others.length === 0) return first;
  const [main = first, ...also] = [first, ...others].flatMap((part) =>
    part.kind === 'class' ? partsOfType(part) : [],
  );
  return { ...main, also };
}

/** As a programmer writes it, without packages. */
export function show(type: Type): string {
  const variable = variableOf(type);
  if (typeof variable?.name === 'string') return variable.name;
  if (variable) return variable.lower ? `? super ${show(variable.lower)}` : show(erasure(type));
  switch (type.kind) {
    case 'class': {
      const isInformative = type.args.some((arg) => (arg.kind === 'wildcard' ? arg.bound : !doubtOf(arg)));
      return (
        withoutPackage(typeName(type.descriptor))
          .replace(/.*\$\d+(?=[^\d$])/, '')
          .replace(/(?<=\w)\$(?=[A-Z])/g, '.') + (isInformative ? `<${type.args.map(show).join(', ')}>` : '')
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
    case 'unknown':
      return type.solution ? show(type.solution) : '?';
    case 'dynamic':
      return 'Object';
    default:
      return type.kind;
  }
}
