// Java's run-time checks on objects and arrays, which the agent does not make.
import { OBJECT, STRING, typeName } from '../../java/descriptors';
import { int, PRIMITIVES } from '../../java/primitives';
import { asObject, isPrimitive, isReference, type Reference, type Value } from '../../jdwp/values';
import { isAssignable } from '../../vm/types/typeChecks';
import type { Datum } from '../tree';
import {
  descriptorOf,
  fromDescriptor,
  fromMirror,
  innermostElement,
  jdkType,
  NULL_TYPE,
  primitive,
  STRING_TYPE,
  VOID_TYPE,
  withImplied,
  type Type,
} from '../types';
import { Raised, type Target } from './target';

export function nonNull(value: Value, action: string): Reference {
  const object = asObject(value);
  if (!object) throw new Raised('java.lang.NullPointerException', `Cannot ${action}, because the value is null`);
  return object;
}

export async function runtimeType({ vm }: Target, datum: Datum): Promise<Type> {
  if (datum.tag === 'text') return STRING_TYPE;
  if (isPrimitive(datum)) return primitive(datum.tag);
  const object = asObject(datum);
  if (object) return withImplied(await fromMirror(await vm.types.of(object)), 'open');
  return isReference(datum) ? NULL_TYPE : VOID_TYPE;
}

/** False for null. */
export async function isInstance(target: Target, datum: Datum, type: Type): Promise<boolean> {
  const { vm, classes } = target;
  if (datum.tag === 'text' || isPrimitive(datum))
    return classes.isSubtype(datum.tag === 'text' ? STRING_TYPE : jdkType(PRIMITIVES[datum.tag].box), type);
  const object = asObject(datum);
  if (!object || descriptorOf(type) === OBJECT) return object !== undefined;
  const element = innermostElement(type);
  return isAssignable(
    vm.types,
    await vm.types.of(object),
    descriptorOf(type),
    (element.kind === 'class' && element.seenFrom) || classes.home,
  );
}

export async function checkCast(target: Target, datum: Datum, type: Type): Promise<void> {
  if ((datum.tag !== 'text' && isReference(datum) && !asObject(datum)) || (await isInstance(target, datum, type)))
    return;
  const actual = typeName(descriptorOf(await runtimeType(target, datum)));
  throw new Raised(
    'java.lang.ClassCastException',
    `class ${actual} cannot be cast to class ${typeName(descriptorOf(type))}`,
  );
}

export async function checkIndex({ vm }: Target, array: Reference, index: number): Promise<void> {
  const length = await vm.heap.length(array);
  if (index < 0 || index >= length)
    throw new Raised('java.lang.ArrayIndexOutOfBoundsException', `Index ${index} out of bounds for length ${length}`);
}

export async function checkStore(target: Target, array: Reference, value: Value): Promise<void> {
  const type = await target.vm.types.of(array);
  if (!asObject(value) || (await isInstance(target, value, fromDescriptor((await type.signature()).slice(1), type))))
    return;
  throw new Raised('java.lang.ArrayStoreException', typeName(descriptorOf(await runtimeType(target, value))));
}

export async function newArray(target: Target, type: Type, sizes: readonly number[]): Promise<Reference> {
  target.mayChange('create arrays');
  const { classes, pins } = target;
  const negative = sizes.find((size) => size < 0);
  if (negative !== undefined) throw new Raised('java.lang.NegativeArraySizeException', `${negative}`);
  if (sizes.length === 1) return pins.newArray(await classes.mirror(type), sizes[0] ?? 0);

  // One call makes all the rows.
  const element = sizes.reduce((outer: Type) => (outer.kind === 'array' ? outer.element : outer), type);
  const dimensions = await target.arrayOf('I', sizes.map(int));
  const row = await (await classes.mirror({ kind: 'array', element })).classObject();
  const component = await target.callJdk('java.lang.Class', 'getComponentType', '()Ljava/lang/Class;', row);
  const signature = `(Ljava/lang/Class;[I)${OBJECT}`;
  const array = await target.callJdk(
    'java.lang.reflect.Array',
    'newInstance',
    signature,
    undefined,
    component,
    dimensions,
  );
  return array as Reference;
}

/** `String.equals` with a literal needs no call, which makes the commonest condition cheap. */
export async function equalsText({ vm }: Target, other: Datum, text: string): Promise<boolean> {
  if (other.tag === 'text') return other.value === text;
  const object = asObject(other);
  if (!object || (await (await vm.types.of(object)).signature()) !== STRING) return false;
  const excerpt = await vm.strings.excerpt(object, text.length);
  return excerpt.length === text.length && excerpt.text === text;
}
