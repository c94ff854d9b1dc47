// Tells what a text is written in, and makes text of bytes.
import { isUtf8 } from 'node:buffer';

export type Language = 'json' | 'xml' | 'sql' | 'plaintext';

/** The start of a text decides, since its end may have been cut, and a broken document is the one that needs a look. */
const SAMPLE_LENGTH = 2000;
const STARTS: readonly [Language, RegExp][] = [
  [
    'json',
    /^(\[\s*)*(\{\s*("(\\.|[^"\\])*"\s*:|\}\s*([,\]]|$))|\[\s*("|\]\s*$|(-?[\d.eE+-]+|true|false|null)\s*(,|\]\s*$)))/,
  ],
  ['xml', /^<(\?xml\s|!--|!DOCTYPE\s|[\p{L}_][\p{L}\d_:.-]*(\s+[^<>=]+=[^<>]*|\s*\/?)>[^]*(<|$(?<=\/>\s*)))/iu],
  [
    'sql',
    /^(select\s[^]*\sfrom\s|insert\s+into\s|update\s+\S+(\s+\S+)?\s+set\s|delete\s+from\s|merge\s+into\s|with\s+(recursive\s+)?\S+\s+as\s*\(|(create|alter|drop)\s+(or\s+replace\s+|unique\s+)?(table|view|index|sequence|schema)\s)/i,
  ],
];
const CONTROLS = /[^\P{Cc}\t\n\r]/u;
const BYTES_PER_LINE = 16;

export function languageOf(text: string): Language {
  const start = text.slice(0, SAMPLE_LENGTH).trimStart();
  return STARTS.find(([, pattern]) => pattern.test(start))?.[0] ?? 'plaintext';
}

/** Undefined unless the bytes are UTF-8 with no control characters but those of layout. */
export function textOfBytes(bytes: Buffer, isCut: boolean): string | undefined {
  // The cut may fall inside a character.
  const ends = isCut ? [0, 1, 2, 3].map((less) => bytes.length - less) : [bytes.length];
  const text = ends
    .map((end) => bytes.subarray(0, end))
    .find(isUtf8)
    ?.toString();
  return text === undefined || CONTROLS.test(text) ? undefined : text;
}

export function hexDump(bytes: Buffer): string {
  const lines: string[] = [];
  for (let offset = 0; offset < bytes.length; offset += BYTES_PER_LINE) {
    const line = bytes.subarray(offset, offset + BYTES_PER_LINE);
    const digits = line
      .toString('hex')
      .replace(/../g, '$& ')
      .padEnd(3 * BYTES_PER_LINE);
    const letters = line.toString('latin1').replace(/[^ -~]/g, '.');
    lines.push(`${offset.toString(16).padStart(8, '0')}  ${digits} ${letters}`);
  }
  return lines.join('\n');
}
