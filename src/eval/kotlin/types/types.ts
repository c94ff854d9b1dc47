// Kotlin's static types.
import type { TypeMirror } from '../../../vm/types/typeMirror';

interface Marks {
  readonly isNullable?: boolean;
  /** It comes from Java or from a class file, which say neither whether it may be null nor whether it is mutable. */
  readonly isPlatform?: boolean;
  /** Only on a type argument. */
  readonly projection?: 'in' | 'out';
}

export interface KClassType extends Marks {
  readonly kind: 'class';
  /** As the JVM writes it, such as `shop/Cart$Line`. A built-in class has its Kotlin name, such as `kotlin/Int`. */
  readonly name: string;
  readonly args: readonly KType[];
  /** The class whose loader resolves the name. By default, that of the frame. */
  readonly seenFrom?: TypeMirror;
  readonly mirror?: TypeMirror;
  /** The further parts of an intersection. */
  readonly also?: readonly KClassType[];
  /** For a whole number as it was written, which may yet become a Long, a Short or a Byte: its largest magnitude. */
  readonly literal?: number;
  /** For a function type. A suspend one has its continuation as its last parameter. */
  readonly hasReceiver?: boolean;
  readonly isSuspend?: boolean;
}

export type KType =
  | KClassType
  /** Only in a declaration, until something is put in for it. */
  | (Marks & { readonly kind: 'parameter'; readonly name: string })
  /** A type argument that is being inferred. */
  | (Marks & { readonly kind: 'variable'; readonly id: number })
  /** The class file has lost it, or with `isFree`, nothing has been asked of it yet. `given` gathers what goes there. */
  | (Marks & { readonly kind: 'unknown'; readonly isFree?: boolean; readonly given?: KType[] });

export interface TypeParameter {
  readonly name: string;
  readonly variance?: 'in' | 'out';
  readonly bounds: readonly KType[];
}

export type Bindings = ReadonlyMap<string, KType>;

export function classType(name: string, ...args: KType[]): KClassType {
  return { kind: 'class', name, args };
}

export const ANY = classType('kotlin/Any');
export const NOTHING = classType('kotlin/Nothing');
export const UNIT = classType('kotlin/Unit');
export const BOOLEAN = classType('kotlin/Boolean');
export const INT = classType('kotlin/Int');
export const STRING = classType('kotlin/String');
export const THROWABLE = classType('kotlin/Throwable');
export const UNKNOWN: KType = { kind: 'unknown' };
export const FREE: KType = { kind: 'unknown', isFree: true };
export const STAR: KType = { ...ANY, isNullable: true, projection: 'out' };
export const ARRAY = 'kotlin/Array';
export const FUNCTION = 'kotlin/jvm/functions/Function';

export function isNamed(type: KType | undefined, name: string): type is KClassType & { name: string } {
  return type?.kind === 'class' && type.name === name;
}

/** An expression of this type has no value, since it throws or jumps. */
export function isNothing(type: KType): boolean {
  return type.kind === 'class' && type.name === NOTHING.name && !type.isNullable;
}

export function isUnit(type: KType | undefined): boolean {
  return type?.kind === 'class' && type.name === UNIT.name && !type.isNullable;
}

export function isFunction(type: KType): boolean {
  return type.kind === 'class' && type.name === FUNCTION + (type.args.length - 1);
}

export function functionType(parameters: readonly KType[], returns: KType, hasReceiver = false): KClassType {
  return { ...classType(FUNCTION + parameters.length, ...parameters, returns), hasReceiver };
}

export function nullable<T extends KType>(type: T): T {
  return { ...type, isNullable: true };
}

export function notNull<T extends KType>(type: T): T {
  return { ...type, isNullable: false };
}

export function mayBeNull(type: KType): boolean {
  return Boolean(type.isNullable) || Boolean(type.isPlatform) || type.kind !== 'class';
}

/** The type of a variable that is given such a value. */
export function settled(type: KType): KType {
  return type.kind === 'class'
    ? { ...type, literal: undefined, projection: undefined }
    : { ...type, projection: undefined };
}

export function partsOf(type: KClassType): KClassType[] {
  return [{ ...type, also: undefined }, ...(type.also ?? [])];
}

export function intersection([first = ANY, ...others]: readonly KClassType[]): KClassType {
  const [main = first, ...also] = [first, ...others].flatMap(partsOf);
  return also.length > 0 ? { ...main, also } : main;
}

export function someType(type: KType, test: (part: KType) => boolean): boolean {
  const inside = type.kind === 'class' ? [...type.args, ...(type.also ?? [])] : [];
  return test(type) || inside.some((part) => someType(part, test));
}

export function hasUnknown(type: KType): boolean {
  return someType(type, ({ kind }) => kind === 'unknown');
}

/** The type with what `replace` gives in place of its parts. A part keeps its `?` and its projection. */
export function mapType(type: KType, replace: (part: KType) => KType | undefined, isArgument = false): KType {
  const other = replace(type);
  if (other)
    return {
      ...other,
      isNullable: Boolean(type.isNullable) || other.isNullable,
      isPlatform: Boolean(type.isPlatform) || other.isPlatform,
      projection: isArgument ? (type.projection ?? other.projection) : undefined,
    };
  if (type.kind !== 'class' || (type.args.length === 0 && !type.also)) return type;
  const args = type.args.map((arg) => mapType(arg, replace, true));
  return { ...type, args, also: type.also?.map((part) => mapType(part, replace) as KClassType) };
}

/** A parameter that `bindings` lacks is unknown, unless it is among `kept`. */
export function substitute(type: KType, bindings: Bindings, kept: readonly TypeParameter[] = []): KType {
  return mapType(type, (part) =>
    part.kind === 'parameter' && !kept.some(({ name }) => name === part.name)
      ? (bindings.get(part.name) ?? UNKNOWN)
      : undefined,
  );
}

export function bindingsOf(parameters: readonly TypeParameter[], args: readonly KType[]): Bindings {
  return new Map(parameters.map(({ name }, at) => [name, args[at] ?? UNKNOWN]));
}

/** As a programmer writes it. Equal for the same types, if `isQualified`. */
export function show(type: KType, isQualified = false): string {
  const inner = (part: KType): string => show(part, isQualified);
  const marked = (text: string): string =>
    `${type.projection ? `${type.projection} ` : ''}${text}${type.isNullable ? '?' : ''}`;
  if (type.kind === 'unknown') return isQualified && type.isFree ? '_' : '*';
  if (type.kind !== 'class') return marked(type.kind === 'parameter' ? type.name : isQualified ? `#${type.id}` : '*');
  if (type.name === ANY.name && type.isNullable && type.projection) return '*';
  const args = type.args.map(inner);
  if (isFunction(type) && !type.isNullable) return `(${args.slice(0, -1).join(', ')}) -> ${args.at(-1)}`;
  const name = isQualified ? type.name : type.name.replace(/.*\//, '').replaceAll('$', '.');
  const others = isQualified ? (type.also ?? []).map((part) => ` & ${inner(part)}`).join('') : '';
  return marked(args.length > 0 ? `${name}<${args.join(', ')}>` : name) + others;
}

export function keyOf(type: KType): string {
  return show(type, true);
}
