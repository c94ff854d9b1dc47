// Values written the way Java writes them.
import type { Primitive } from './primitives';

const ESCAPES: Record<string, string> = { '\b': '\\b', '\t': '\\t', '\n': '\\n', '\f': '\\f', '\r': '\\r' };
/** Controls, lone surrogates, and the characters that break a line or reorder the text around them. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Makes text from the target safe to show on one line. */
export function escapeUnprintable(text: string): string {
  return text.replace(UNPRINTABLE, (unit) => ESCAPES[unit] ?? `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** The same for text that keeps its lines and tabs. */
export function escapeLines(text: string): string {
  return text.replaceAll('\r\n', '\n').replace(/[^\t\n]+/g, escapeUnprintable);
}

export function stringLiteral(text: string): string {
  return `"${escapeUnprintable(text.replace(/["\\]/g, '\\$&'))}"`;
}

/** What `String.valueOf` gives. */
export function primitiveText(primitive: Primitive): string {
  switch (primitive.tag) {
    case 'C':
      return String.fromCharCode(primitive.value);
    case 'F':
    case 'D':
      return floatingText(primitive.value, primitive.tag === 'F');
    default:
      return String(primitive.value);
  }
}

const BITS = { B: 8, S: 16, C: 16, I: 32, J: 64 } as const;

/** A primitive as the debugger shows it. */
export function primitiveLiteral(primitive: Primitive, hex = false): string {
  const { tag, value } = primitive;
  if (hex && tag !== 'Z' && tag !== 'F' && tag !== 'D')
    return `0x${BigInt.asUintN(BITS[tag], BigInt(value)).toString(16)}`;
  const text = primitiveText(primitive);
  return tag === 'C' ? `'${escapeUnprintable(text.replace(/['\\]/, '\\$&'))}'` : text;
}

function floatingText(value: number, single: boolean): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  const [mantissa = '', power = ''] = shortestDecimal(Math.abs(value), single).split('e');
  const digits = mantissa.replace('.', '').replace(/0+$/, '');
  const exponent = Number(power);
  const sign = value < 0 ? '-' : '';
  if (exponent < -3 || exponent >= 7) return `${sign}${digits[0]}.${digits.slice(1) || '0'}E${exponent}`;
  if (exponent < 0) return `${sign}0.${'0'.repeat(-exponent - 1)}${digits}`;
  return `${sign}${digits.slice(0, exponent + 1).padEnd(exponent + 1, '0')}.${digits.slice(exponent + 1) || '0'}`;
}

/** The fewest digits that identify the value. Java takes at least two, which is why it prints 4.9E-324. */
function shortestDecimal(value: number, single: boolean): string {
  if (!single) return value.toExponential().includes('.') ? value.toExponential() : value.toExponential(1);
  for (let fractionDigits = 1; ; fractionDigits++) {
    const text = roundHalfEven(value, fractionDigits);
    if (Math.fround(Number(text)) === value) return text;
  }
}

function roundHalfEven(value: number, fractionDigits: number): string {
  const [exact = '', power = ''] = value.toExponential(60).split('e');
  const kept = exact.slice(0, fractionDigits + 2);
  const isTieAboveEven = /[02468]$/.test(kept) && /^50*$/.test(exact.slice(kept.length));
  return isTieAboveEven ? `${kept}e${power}` : value.toExponential(fractionDigits);
}

/** Whether every JDK prints the value as `primitiveText` does. Before 19, some floating-point numbers got extra digits. */
export function isPrintedAlike(primitive: Primitive): boolean {
  return (
    (primitive.tag !== 'F' && primitive.tag !== 'D') || /^-?(NaN|Infinity|[\d.]{3,7})$/.test(primitiveText(primitive))
  );
}
