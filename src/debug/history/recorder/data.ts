// Values as the recording has them: objects, and bits that only a variable's type gives a meaning.
import { isReferenceDescriptor } from '../../../java/descriptors';
import { isPrimitive, NULL, type Value } from '../../../jdwp/values';

export type Datum = Value | bigint;
/** In a reply: an index among its objects, or bits. */
export type RawDatum = number | string | null;

const scratch = Buffer.alloc(8);

export function datumIn(raw: RawDatum, objects: readonly Value[]): Datum | undefined {
  return raw === null ? undefined : typeof raw === 'string' ? BigInt(raw) : objects[raw];
}

/** Undefined if it is of another kind, as when a slot has been used for another variable. */
export function typed(datum: Datum, signature: string): Value | undefined {
  if (typeof datum !== 'bigint') return isReferenceDescriptor(signature) ? datum : undefined;
  scratch.writeBigInt64LE(datum);
  switch (signature) {
    case 'Z':
      return { tag: 'Z', value: datum !== 0n };
    case 'B':
    case 'C':
    case 'S':
    case 'I':
      return { tag: signature, value: scratch.readInt32LE() };
    case 'J':
      return { tag: 'J', value: datum };
    case 'F':
      return { tag: 'F', value: scratch.readFloatLE() };
    case 'D':
      return { tag: 'D', value: scratch.readDoubleLE() };
    default:
      return datum === 0n ? NULL : undefined;
  }
}

export function bitsOf(value: Value): bigint {
  if (!isPrimitive(value)) return 0n;
  if (value.tag === 'F') return (scratch.writeFloatLE(value.value), BigInt(scratch.readInt32LE()));
  if (value.tag === 'D') return (scratch.writeDoubleLE(value.value), scratch.readBigInt64LE());
  return BigInt(value.value);
}

export function isSame(one: Value | undefined, other: Value | undefined): boolean {
  return Object.is(one?.value, other?.value);
}
