// The library's value classes, from what they wrap. Mostly the JVM has only that.
import { asObject, isPrimitive, type Value } from '../../../../jdwp/values';
import { UnknownLayout } from '../../reader';
import type { Showing } from '../family';
import { durationText } from './durations';

type Text = (value: Value, showing: Showing) => string | Promise<string>;

const BITS: Readonly<Record<string, number>> = { B: 8, S: 16, I: 32, J: 64 };
const UNSIGNED = ['UByte', 'UShort', 'UInt', 'ULong'];

export function unsignedText(value: Value, hex = false): string {
  const bits = BITS[value.tag];
  if (!bits || !isPrimitive(value)) throw new UnknownLayout('unsigned');
  const number = BigInt.asUintN(bits, BigInt(value.value));
  return hex ? `0x${number.toString(16)}` : `${number}`;
}

const unsignedArray =
  (name: string): Text =>
  async (value, showing) => {
    const elements = await showing.list(asObject(value));
    const label = `${name}[${elements.size}]`;
    if (!showing.isOpen || elements.size === 0) return label;
    const text = await showing.items(elements, (item) => Promise.resolve(unsignedText(item.value, showing.hex)));
    return `${showing.isOutermost ? `${label} ` : ''}{${text}}`;
  };

export const UNBOXED: Readonly<Record<string, Text>> = {
  ...Object.fromEntries(
    UNSIGNED.flatMap((name): [string, Text][] => [
      [`kotlin.${name}`, (value, { hex }) => unsignedText(value, hex)],
      [`kotlin.${name}Array`, unsignedArray(`${name}Array`)],
    ]),
  ),
  'kotlin.time.Duration'(value) {
    if (value.tag !== 'J') throw new UnknownLayout('duration');
    return durationText(value.value);
  },
  async 'kotlin.Result'(value, showing) {
    const object = asObject(value);
    const hasFailed = object && (await showing.reader.lineageOf(object))[0] === 'kotlin.Result$Failure';
    return hasFailed ? showing.part(value) : `Success(${await showing.nested(value)})`;
  },
};
