// Java strings are any sequence of UTF-16 units. Node's UTF-8 turns lone surrogates into U+FFFD, so it cannot carry them.
import { isAscii } from 'node:buffer';

const REPLACEMENT = 0xfffd;

/** Reads UTF-8, WTF-8 and modified UTF-8 alike: their byte sequences never disagree. */
export function decodeJavaString(bytes: Buffer): string {
  if (isAscii(bytes)) return bytes.toString('latin1');
  const units = Buffer.allocUnsafe(bytes.length * 2);
  let size = 0;
  for (let at = 0; at < bytes.length;) {
    const lead = bytes[at++] as number;
    const trailing = lead < 0x80 ? 0 : lead < 0xc0 ? -1 : lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : lead < 0xf8 ? 3 : -1;
    let point = trailing < 0 ? REPLACEMENT : trailing === 0 ? lead : lead & (0x3f >> trailing);
    for (let i = 0; i < trailing; i++) {
      const next = bytes[at] ?? 0;
      if ((next & 0xc0) !== 0x80) {
        point = REPLACEMENT;
        break;
      }
      point = (point << 6) | (next & 0x3f);
      at++;
    }
    if (point > 0x10ffff) point = REPLACEMENT;
    if (point > 0xffff) {
      size = units.writeUInt16LE(0xd7c0 + (point >> 10), size);
      point = 0xdc00 | (point & 0x3ff);
    }
    size = units.writeUInt16LE(point, size);
  }
  return units.toString('utf16le', 0, size);
}

/** UTF-8, with a lone surrogate as three bytes: the form that the debug agent speaks. */
export function encodeWtf8(text: string): Buffer {
  return encode(text, false);
}

/** The class file form: NUL takes two bytes, and each half of a surrogate pair three. */
export function encodeModifiedUtf8(text: string): Buffer {
  return encode(text, true);
}

function encode(text: string, modified: boolean): Buffer {
  const bytes = Buffer.allocUnsafe(text.length * 3);
  let size = 0;
  for (let at = 0; at < text.length; at++) {
    const point = modified ? text.charCodeAt(at) : (text.codePointAt(at) as number);
    if (point < 0x80 && !(modified && point === 0)) {
      bytes[size++] = point;
      continue;
    }
    const trailing = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
    if (trailing === 3) at++;
    bytes[size++] = ((0xff80 >> trailing) & 0xff) | (point >> (6 * trailing));
    for (let i = trailing - 1; i >= 0; i--) bytes[size++] = 0x80 | ((point >> (6 * i)) & 0x3f);
  }
  return bytes.subarray(0, size);
}
