// What callers are compiled against, of which a descriptor tells only part: it has no names of parameters, no type
// arguments or nullability, no result of a suspend function, and no alias. The numbers are those of the metadata's fields.
import { decodeMetadata, MetadataKind, type MetadataHeader } from './metadataHeader';
import type { Message } from './protobuf';

export interface Heading {
  /** `<init>` for a constructor. */
  readonly name: string;
  /** Those of its methods, where the metadata gives them. */
  readonly jvmNames: readonly string[];
  readonly isOperator: boolean;
  /** Equal for two versions that callers cannot tell apart. */
  readonly text: string;
}

const JVM_EXTENSION = 100;
const IS_OPERATOR = 1 << 8;
const PRIVATE = [1, 4];

/** For each kind of declaration, its field in a class and in a file, and the fields of its own message. */
const KINDS = [
  { inClass: 8, inFile: 0, flags: 1, generics: 0, types: [], parameters: [2] },
  { inClass: 9, inFile: 3, flags: 9, generics: 4, types: [3, 5, 10], parameters: [6, 13] },
  { inClass: 10, inFile: 4, flags: 11, generics: 4, types: [3, 5, 12], parameters: [17] },
  { inClass: 11, inFile: 5, flags: 1, generics: 3, types: [6], parameters: [] },
] as const;
const [CONSTRUCTOR, FUNCTION, PROPERTY] = KINDS;

/** Without the private ones. */
export function headingsIn(header: MetadataHeader): Heading[] {
  if (header.kind === MetadataKind.synthetic || header.kind === MetadataKind.facade || !header.data[0]) return [];
  const { root, text } = decodeMetadata(header);
  const textAt = (message: Message | undefined, field: number): string[] => message?.numbers(field).map(text) ?? [];
  const typeOf = (type: Message): unknown => [
    [1, 3, 7].map((field) => type.number(field)),
    [6, 9].map((field) => textAt(type, field)),
    type.messages(2).map((argument) => [argument.number(1), argument.messages(2).map(typeOf)]),
    type.messages(5).map(typeOf),
    type.messages(JVM_EXTENSION).map((annotation) => textAt(annotation, 1)),
  ];
  const parameterOf = (each: Message): unknown => [each.number(1), textAt(each, 2), each.messages(3).map(typeOf)];
  return KINDS.flatMap((kind) =>
    root.messages(header.kind === MetadataKind.class ? kind.inClass : kind.inFile).flatMap((each) => {
      const flags = each.number(kind.flags);
      if (PRIVATE.includes(((flags ?? 0) >> 1) & 7)) return [];
      const [name = '<init>'] = kind === CONSTRUCTOR ? [] : textAt(each, 2);
      const jvm = each.message(JVM_EXTENSION);
      const methods = kind === PROPERTY ? [jvm?.message(3), jvm?.message(4)] : [jvm];
      const parts = [
        kind.types.map((field) => each.messages(field).map(typeOf)),
        kind.parameters.map((field) => each.messages(field).map(parameterOf)),
        each.messages(kind.generics).map((generic) => [generic.number(3), generic.messages(5).map(typeOf)]),
      ];
      const jvmNames = methods.flatMap((method) => textAt(method, 1));
      const isOperator = kind === FUNCTION && ((flags ?? 0) & IS_OPERATOR) !== 0;
      return { name, jvmNames, isOperator, text: JSON.stringify([name, jvmNames, flags, parts]) };
    }),
  );
}
