// The fields of a generated protobuf message, from what the generator put into its class.
import type { Instruction } from '../../../../java/classfile/bytecode';
import { parseMethodDescriptor } from '../../../../java/descriptors';
import { lazy } from '../../../../util/async';
import { codeOf } from '../../../../vm/types/methodMirror';
import { isStatic, type FieldInfo, type MethodInfo, type TypeMirror } from '../../../../vm/types/typeMirror';
import { UnknownLayout, type Reader } from '../../reader';

export interface MessageField {
  /** As in the .proto file. */
  readonly name: string;
  readonly number: number;
  /** The Java field that has its value. Undefined for a member of a oneof, which shares one. */
  readonly storage: string | undefined;
  /** The getter of the value, or of one element. */
  readonly getter: MethodInfo | undefined;
  /** The method that tells whether it is set, if it can be set to its default. */
  readonly test: MethodInfo | undefined;
}

const NUMBER_SUFFIX = '_FIELD_NUMBER';
const BOOKKEEPING = /^(?:bitField\d+_|.*Case_|.*[^_])$/;

/** `type_url`, `TYPE_URL` and `typeUrl_` are one name. */
const plain = (name: string): string => name.replaceAll('_', '').toLowerCase();

async function constants(
  reader: Reader,
  type: TypeMirror,
  suffix: string,
): Promise<{ name: string; number: number }[]> {
  const fields = (await type.fields()).filter(
    (field) => isStatic(field) && field.signature === 'I' && field.name.endsWith(suffix),
  );
  // Constants cannot change, so they are not among the reads that each step repeats.
  const values = await reader.vm.heap.statics(fields);
  return fields.map(({ name }, at) => ({ name: name.slice(0, -suffix.length), number: Number(values[at]?.value) }));
}

async function readSchema(reader: Reader, type: TypeMirror): Promise<MessageField[]> {
  const [numbers, fields, methods] = await Promise.all([
    constants(reader, type, NUMBER_SUFFIX),
    type.fields(),
    type.methods(),
  ]);
  const own = fields.filter((field) => !isStatic(field));
  const isStorageOf = (name: string) => (field: FieldInfo) =>
    field.name.endsWith('_') && plain(field.name) === plain(name);
  const method = (name: string): MethodInfo | undefined =>
    methods.find((each) => !isStatic(each) && plain(each.name) === plain(name));
  const schema = numbers.map(({ name, number }): MessageField => {
    const getter = method(`get${name}`);
    // A name in camel case is all capitals in its constant.
    const spelled = name.includes('_')
      ? name.toLowerCase()
      : (getter?.name.slice(3).replace(/^./, (first) => first.toLowerCase()) ?? name.toLowerCase());
    return { name: spelled, number, storage: own.find(isStorageOf(name))?.name, getter, test: method(`has${name}`) };
  });
  const isOneof = (name: string): boolean => own.some((field) => field.name === name.replace(/_$/, 'Case_'));
  const stranger = own.find(
    ({ name }) => !BOOKKEEPING.test(name) && !isOneof(name) && !schema.some(({ storage }) => storage === name),
  );
  if (stranger || (numbers.length === 0 && own.length > 1)) throw new UnknownLayout(stranger?.name);
  return schema.toSorted((a, b) => a.number - b.number);
}

const schemas = new WeakMap<object, () => Promise<MessageField[]>>();

/** In the order of their numbers. */
export function schemaOf(reader: Reader, type: TypeMirror): Promise<MessageField[]> {
  const schema = schemas.get(type.definition) ?? lazy(() => readSchema(reader, type));
  schemas.set(type.definition, schema);
  return schema();
}

/** The bit that a method such as `hasName()` tests. Which fields have one differs between versions of the generator. */
export async function presenceBit(test: MethodInfo): Promise<{ field: string; mask: number }> {
  const [[, load, push, and], pool] = await Promise.all([codeOf(test).instructions(), test.owner.constantPool()]);
  if (!pool || load?.name !== 'getfield' || !push || and?.name !== 'iand') throw new UnknownLayout(test.name);
  const pushed = ({ name, constant, numbers }: Instruction): number =>
    constant === undefined ? (numbers?.[0] ?? Number(name.replace('iconst_', ''))) : Number(pool.describe(constant));
  return { field: pool.member(load.constant ?? 0).name, mask: pushed(push) };
}

/** A message keeps an enum as its number. Undefined if the field is no enum, or the program has not used the enum's class. */
export async function enumName(reader: Reader, { getter }: MessageField, number: number): Promise<string | undefined> {
  const returned = getter && parseMethodDescriptor(getter.signature).returns;
  if (!getter || !returned?.startsWith('L')) return undefined;
  const type = await reader.vm.types.visible(returned, await getter.owner.loader());
  return type && (await constants(reader, type, '_VALUE')).find((each) => each.number === number)?.name;
}
