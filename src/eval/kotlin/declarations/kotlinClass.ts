// A class or a file as its Kotlin metadata describes it.
import { Access } from '../../../java/descriptors';
import {
  decodeMetadata,
  metadataHeaderIn,
  MetadataKind,
  type MetadataHeader,
} from '../../../java/kotlin/metadataHeader';
import type { Message } from '../../../java/kotlin/protobuf';
import { asObject } from '../../../jdwp/values';
import { expecting } from '../../../util/failures';
import type { TypeMirror } from '../../../vm/types/typeMirror';
import { ifUnanswered, type Classes } from '../../classes';
import type { KType, TypeParameter } from '../types/types';
import { withAddedMembers } from './addedMembers';
import { CONSTRUCTOR, type Callable, type ClassFacts, type Declarations } from './declarations';
import { isKotlin, selfType } from './javaClass';
import { constructorIn, functionIn, propertyIn, type Container } from './metadataMembers';
import { TypeReader } from './metadataTypes';

export interface TypeAlias {
  readonly typeParameters: readonly TypeParameter[];
  readonly type: KType;
}

export interface FileFacts extends Declarations {
  alias(name: string): TypeAlias | undefined;
}

/** One of the three, or none for a lambda's class. */
export interface Metadata {
  readonly class?: ClassFacts;
  readonly file?: FileFacts;
  /** The classes that have the declarations of a facade for several files. */
  readonly parts?: readonly string[];
}

const OBJECT_KIND = 5;
const INNER = 1 << 9;
const known = new WeakMap<object, Metadata>();

/**
 * JDWP has no command for annotations. Their bytes come from a native method, which runs none of the program's code,
 * and refer to the constant pool. Undefined for a class of Java's, and where no call can be made.
 */
export async function metadataOf(classes: Classes, mirror: TypeMirror): Promise<Metadata | undefined> {
  const { definition } = mirror;
  const { vm, caller } = classes;
  if (known.has(definition) || (caller.isReadOnly && !caller.isInPast) || !(await mayHaveMetadata(mirror)))
    return known.get(definition);
  const read = async (): Promise<Metadata> => {
    const [method, receiver] = await Promise.all([
      vm.types.coreMethod('Class', 'getRawAnnotations', '()[B'),
      mirror.classObject(),
      mirror.methods(),
      mirror.modifiers(),
      mirror.constantPool(),
      mirror.signature(),
      mirror.loader(),
    ]);
    const array = asObject(await caller.pins.keepNew(() => caller.ask({ method, receiver, args: [] })));
    const [bytes, pool] = await Promise.all([
      array && vm.heap.length(array).then((length) => vm.heap.elements(array, 0, length)),
      mirror.constantPool(),
    ]);
    const header = bytes && pool && metadataHeaderIn(Buffer.from(bytes.map(({ value }) => Number(value))), pool);
    return header ? described(header, mirror) : {};
  };
  // The JVM never checks the annotation, and an obfuscator may have spoilt it.
  const metadata = await read().catch(expecting(RangeError)).catch(ifUnanswered);
  if (metadata) known.set(definition, metadata);
  return metadata;
}

/** A facade for several files names no source. */
async function mayHaveMetadata(mirror: TypeMirror): Promise<boolean> {
  return (await isKotlin(mirror)) || (!mirror.knownSignature?.startsWith('Ljava/') && !(await mirror.sourceFile()));
}

async function described(header: MetadataHeader, mirror: TypeMirror): Promise<Metadata> {
  if (header.kind === MetadataKind.facade) return { parts: header.data };
  if (header.kind === MetadataKind.synthetic || header.data.length === 0) return {};
  const { root, text } = decodeMetadata(header);
  const [methods, signature, modifiers] = await Promise.all([mirror.methods(), mirror.signature(), mirror.modifiers()]);
  const reader = new TypeReader(text, mirror);
  if (header.kind !== MetadataKind.class) {
    const types = reader.inside(root, 0);
    const alias = (name: string): TypeAlias | undefined => {
      const found = root.messages(5).find((each) => types.name(each) === name);
      const [type] = found ? types.inside(found, 3).all(found, 6, 7) : [];
      return found && type && { typeParameters: types.parameters(found, 3), type };
    };
    return { file: { ...declarationsOf({ mirror, methods, types }, root.messages(3), root.messages(4)), alias } };
  }
  const types = reader.inside(root, 5);
  const typeParameters = types.parameters(root, 5);
  const self = selfType(mirror, signature, typeParameters);
  const [companion, wrapped] = [4, 17]
    .map((field) => root.number(field))
    .map((index) => (index === undefined ? index : text(index)));
  const container = { mirror, methods, types, self, wrapped };
  const members = declarationsOf(container, root.messages(9), root.messages(10));
  const flags = root.number(1) ?? 0;
  const constructors = (): Callable[] =>
    root.messages(8).flatMap((each) => constructorIn(container, each, self, typeParameters));
  return {
    class: {
      ...members,
      named: (name) => (name === CONSTRUCTOR ? Promise.resolve(constructors()) : members.named(name)),
      typeParameters,
      supertypes: types.all(root, 6, 2).filter((type) => type.kind === 'class'),
      isFinal: (modifiers & Access.final) !== 0,
      isObject: ((flags >> 6) & 7) === OBJECT_KIND,
      isInner: (flags & INNER) !== 0,
      companion,
    },
  };
}

/** A file of the standard library has thousands, so each is read only when its name is asked for. */
function declarationsOf(
  container: Container,
  functions: readonly Message[],
  properties: readonly Message[],
): Declarations {
  const byName = new Map<string, (() => Callable[])[]>();
  const add = (declaration: Message, read: typeof functionIn): void => {
    const name = container.types.name(declaration);
    byName.set(name, [...(byName.get(name) ?? []), () => read(container, declaration)]);
  };
  for (const each of functions) add(each, functionIn);
  for (const each of properties) add(each, propertyIn);
  const declared: Declarations = {
    named: (name) => Promise.resolve((byName.get(name) ?? []).flatMap((read) => read())),
    names: () => Promise.resolve([...byName.keys()]),
  };
  return withAddedMembers(declared, container.mirror);
}
