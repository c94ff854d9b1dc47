// The classes that exist only for Kotlin's compiler, and the JVM's classes that stand for them.
import { classDescriptor } from '../../../java/descriptors';
import { PRIMITIVES, type PrimitiveTag } from '../../../java/primitives';
import { required } from '../../../util/errors';
import { descriptorOf, fromDescriptor, OBJECT_TYPE, primitive, type Type } from '../../types';
import type { TypeNode } from '../syntax/ast';
import { Parser } from '../syntax/parser';
import {
  ANY,
  ARRAY,
  classType,
  FUNCTION,
  functionType,
  nullable,
  STAR,
  UNIT,
  UNKNOWN,
  type KClassType,
  type KType,
} from './types';

export interface Builtin {
  readonly name: string;
  /** The descriptor of its class in the JVM. */
  readonly jvm: string;
  /** As Kotlin writes them. Parameters have the names that they have in Java. */
  readonly parameters: readonly string[];
  readonly supertypes: readonly string[];
  readonly tag?: PrimitiveTag;
}

const PRIMITIVE_NAMES: Readonly<Record<PrimitiveTag, string>> = {
  ...{ Z: 'Boolean', C: 'Char', B: 'Byte', S: 'Short' },
  ...{ I: 'Int', J: 'Long', F: 'Float', D: 'Double' },
};

function builtin(name: string, className: string, parameters = '', ...supertypes: string[]): Builtin {
  const jvm = className.startsWith('[') ? className : classDescriptor(className);
  return { name: `kotlin/${name}`, jvm, parameters: parameters.split(', ').filter(Boolean), supertypes };
}

/** The read-only interface, then the mutable one. */
function pair(name: string, className: string, [own, mutable = own]: string[], above?: string): Builtin[] {
  const args = `<${own?.replaceAll('out ', '')}>`;
  const mutableName = name.replace(/^|\$/g, '$&Mutable');
  const supertypes = [name.replace('$', '.') + args, ...(above ? [`Mutable${above}${args}`] : [])];
  return [
    builtin(`collections/${name}`, className, own, ...(above ? [above + args] : [])),
    builtin(`collections/${mutableName}`, className, mutable, ...supertypes),
  ];
}

const ALL: readonly Builtin[] = [
  builtin('Any', 'java.lang.Object'),
  builtin('Nothing', 'java.lang.Void'),
  builtin('Number', 'java.lang.Number', '', 'Serializable'),
  builtin('CharSequence', 'java.lang.CharSequence'),
  builtin('Comparable', 'java.lang.Comparable', 'in T'),
  builtin('String', 'java.lang.String', '', 'Comparable<String>', 'CharSequence', 'Serializable'),
  builtin('Enum', 'java.lang.Enum', 'E', 'Comparable<E>', 'Serializable'),
  builtin('Throwable', 'java.lang.Throwable', '', 'Serializable'),
  builtin('Cloneable', 'java.lang.Cloneable'),
  builtin('Annotation', 'java.lang.annotation.Annotation'),
  builtin('Array', '[Ljava/lang/Object;', 'T', 'Serializable'),
  ...(Object.entries(PRIMITIVE_NAMES) as [PrimitiveTag, string][]).flatMap(([tag, name]) => [
    {
      ...builtin(name, PRIMITIVES[tag].box, '', 'ZC'.includes(tag) ? 'Serializable' : 'Number', `Comparable<${name}>`),
      tag,
    },
    builtin(`${name}Array`, `[${tag}`, '', 'Serializable'),
  ]),
  ...pair('Iterable', 'java.lang.Iterable', ['out T']),
  ...pair('Iterator', 'java.util.Iterator', ['out E']),
  ...pair('ListIterator', 'java.util.ListIterator', ['out E', 'E'], 'Iterator'),
  ...pair('Collection', 'java.util.Collection', ['out E', 'E'], 'Iterable'),
  ...pair('List', 'java.util.List', ['out E', 'E'], 'Collection'),
  ...pair('Set', 'java.util.Set', ['out E', 'E'], 'Collection'),
  ...pair('Map', 'java.util.Map', ['K, out V', 'K, V']),
  ...pair('Map$Entry', 'java.util.Map$Entry', ['out K, out V', 'K, V']),
];

const BY_NAME = new Map(ALL.map((each) => [each.name, each]));
const BY_SIMPLE_NAME = new Map(ALL.map((each) => [each.name.replace(/.*\//, '').replace('$', '.'), each]));
/** The mutable one comes later, and wins. */
const BY_JVM = new Map(ALL.filter(({ name }) => name !== 'kotlin/Nothing').map((each) => [each.jvm, each]));

export function builtinOf(type: KType): Builtin | undefined {
  return type.kind === 'class' ? BY_NAME.get(type.name) : undefined;
}

export function builtinNamed(simpleName: string): Builtin | undefined {
  return BY_SIMPLE_NAME.get(simpleName);
}

export function tagOf(type: KType): PrimitiveTag | undefined {
  return builtinOf(type)?.tag;
}

export function primitiveType(tag: PrimitiveTag): KClassType {
  return classType(`kotlin/${PRIMITIVE_NAMES[tag]}`);
}

export function readOnlyName(name: string): string {
  return BY_NAME.has(name) ? name.replaceAll('Mutable', '') : name;
}

/** For a name as the metadata has it, with dots before nested classes. */
export function classNameOf(classId: string): string {
  const companion = /^kotlin\/(\w+)\.Companion$/.exec(classId)?.[1];
  if (companion && builtinNamed(companion)) return `kotlin/jvm/internal/${companion}CompanionObject`;
  return classId.replace(/^kotlin\/Function(?=\d)/, FUNCTION).replaceAll('.', '$');
}

/** The element type of an array. */
export function elementOf(type: KType): KType | undefined {
  const jvm = builtinOf(type)?.jvm;
  if (type.kind !== 'class' || !jvm?.startsWith('[')) return undefined;
  return type.name === ARRAY
    ? { ...(type.args[0] ?? UNKNOWN), projection: undefined }
    : primitiveType(jvm.slice(1) as PrimitiveTag);
}

/** The erasure, as a reference. */
export function referenceTypeOf(type: KType): Type {
  if (type.kind !== 'class') return OBJECT_TYPE;
  const { name, args, seenFrom, mirror } = type;
  if (name === ARRAY)
    return { kind: 'array', element: args[0]?.projection === 'in' ? OBJECT_TYPE : referenceTypeOf(args[0] ?? ANY) };
  const jvm = builtinOf(type)?.jvm;
  return jvm ? fromDescriptor(jvm) : { kind: 'class', descriptor: `L${name};`, args: [], seenFrom, mirror };
}

/** How a variable of this type holds its value. */
export function jvmTypeOf(type: KType): Type {
  const tag = type.isNullable || type.isPlatform ? undefined : tagOf(type);
  return tag ? primitive(tag) : referenceTypeOf(type);
}

/** Kotlin's view of a type that a class file gives. A raw type gets no arguments, which reads as unknown ones. */
export function fromJvm(type: Type): KType {
  switch (type.kind) {
    case 'primitive':
      return primitiveType(type.tag);
    case 'void':
      return UNIT;
    case 'null':
      return nullable(classType('kotlin/Nothing'));
    case 'variable':
      return { kind: 'parameter', name: type.name, isPlatform: true };
    case 'wildcard':
      return type.bound ? { ...fromJvm(type.bound), projection: type.isLower ? 'in' : 'out' } : STAR;
    case 'array': {
      const name = (type.element.kind === 'primitive' && BY_JVM.get(descriptorOf(type))?.name) || ARRAY;
      return { ...classType(name, ...(name === ARRAY ? [fromJvm(type.element)] : [])), isPlatform: true };
    }
    case 'class': {
      const { descriptor, seenFrom, mirror } = type;
      const name = BY_JVM.get(descriptor)?.name ?? descriptor.slice(1, -1);
      return type.standIn
        ? UNKNOWN
        : { ...classType(name, ...type.args.map(fromJvm)), seenFrom, mirror, isPlatform: true };
    }
    default:
      return UNKNOWN;
  }
}

const OTHERS: Partial<Record<string, string>> = {
  Unit: UNIT.name,
  Serializable: 'java/io/Serializable',
  Class: 'java/lang/Class',
};

/** For the tables of built-in declarations. A single letter is a type parameter. */
export function builtinType(text: string): KType {
  const resolve = ({ name, args, isNullable, projection }: TypeNode): KType => {
    if (name === '*') return STAR;
    const inner = args.map(resolve);
    if (name === '->') return functionType(inner.slice(0, -1), required(inner.at(-1), 'result'));
    if (name.length === 1) return { kind: 'parameter', name, isNullable, projection };
    const className = builtinNamed(name)?.name ?? OTHERS[name] ?? name.replaceAll('.', '/');
    return { ...classType(className, ...inner), isNullable, projection };
  };
  return resolve(new Parser(text).type());
}
