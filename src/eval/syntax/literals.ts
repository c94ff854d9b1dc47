import { nearestDouble, nearestFloat } from '../../java/arithmetic';
import type { Primitive } from '../../java/primitives';
import { Problem } from '../problem';

const ESCAPES: Record<string, string> = {
  b: '\b',
  t: '\t',
  n: '\n',
  f: '\f',
  r: '\r',
  s: ' ',
  '"': '"',
  "'": "'",
  '\\': '\\',
  '\n': '',
};
const DECIMAL_FLOAT = /^(\d*)\.?(\d*)(?:e([+-]?\d+))?([fd]?)$/;
const HEX_FLOAT = /^0x(?=\.?[\da-f])([\da-f]*)\.?([\da-f]*)p([+-]?\d+)([fd]?)$/;
/** Beyond this, any literal overflows or underflows, and the exact arithmetic would take long. */
const MAX_EXPONENT = 30_000;

export function unescape(text: string, at: number): string {
  return text.replace(/\\([0-3][0-7]{2}|[0-7]{1,2}|[^])/g, (whole, escape: string) => {
    const meant = /^[0-7]/.test(escape) ? String.fromCharCode(parseInt(escape, 8)) : ESCAPES[escape];
    if (meant === undefined) throw new Problem(at, `${whole} is not an escape sequence.`);
    return meant;
  });
}

/** `content` starts after the line of the opening quotes (JLS 3.10.6). */
export function textBlock(content: string, at: number): string {
  const lines = content.split(/\r\n?|\n/);
  const margin = Math.min(
    ...lines
      .filter((line, number) => line.trim() || number === lines.length - 1)
      .map((line) => line.length - line.trimStart().length),
  );
  return unescape(lines.map((line) => line.slice(margin).trimEnd()).join('\n'), at);
}

/** `isNegated` admits the one magnitude of each integer type that fits only after a minus. */
export function numberLiteral(written: string, at: number, isNegated: boolean): Primitive {
  const text = written.toLowerCase().replaceAll('_', '');
  const digit = text.startsWith('0x') ? '\\da-f' : '\\d';
  const isMisplaced = new RegExp(`[^${digit}_]_|_([^${digit}_]|$)`, 'i').test(written);
  const [, digits, suffix] = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(l?)$/.exec(text) ?? [];
  const floating = /^\d+$/.test(text) ? null : (HEX_FLOAT.exec(text) ?? DECIMAL_FLOAT.exec(text));
  if (isMisplaced || (!digits && !floating)) throw new Problem(at, `${written} is not a number.`);
  if (!digits) return floatingLiteral(floating ?? [], written, at);

  const bits = suffix ? 64 : 32;
  const value = BigInt(digits.replace(/^0(?=\d)/, '0o'));
  const limit = /^0./.test(digits) ? 2n ** BigInt(bits) - 1n : 2n ** BigInt(bits - 1) - (isNegated ? 0n : 1n);
  if (value > limit)
    throw new Problem(at, `${written} is too large for ${suffix ? 'a long' : 'an int. Add L to make it a long'}.`);
  return suffix ? { tag: 'J', value: BigInt.asIntN(64, value) } : { tag: 'I', value: Number(BigInt.asIntN(32, value)) };
}

function floatingLiteral(
  [text = '', whole = '', fraction = '', power = '0', suffix]: readonly string[],
  written: string,
  at: number,
): Primitive {
  const isHex = text.startsWith('0x');
  const mantissa = BigInt(`${isHex ? '0x' : ''}0${whole}${fraction}`);
  const exponent = Math.max(-MAX_EXPONENT, Math.min(MAX_EXPONENT, Number(power) - fraction.length * (isHex ? 4 : 1)));
  const scale = (isHex ? 2n : 10n) ** BigInt(Math.abs(exponent));
  const nearest = suffix === 'f' ? nearestFloat : nearestDouble;
  const value = mantissa === 0n ? 0 : exponent < 0 ? nearest(mantissa, scale) : nearest(mantissa * scale, 1n);
  if (!Number.isFinite(value) || (value === 0 && mantissa !== 0n))
    throw new Problem(at, `${written} is out of the range of a ${suffix === 'f' ? 'float' : 'double'}.`);
  return { tag: suffix === 'f' ? 'F' : 'D', value };
}
