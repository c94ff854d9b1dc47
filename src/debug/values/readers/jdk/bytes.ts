// Bytes that may be text, and the buffers that hold them.
import { isUtf8 } from 'node:buffer';
import { stringLiteral } from '../../../../java/literals';
import type { Reference } from '../../../../jdwp/values';
import { UnknownLayout, type Reader, type Snapshot } from '../../reader';
import { forEach, type Family, type Rule, type Showing } from '../family';

/** Each byte is read as a value of its own, and a page may have a hundred arrays. */
const MAX_BYTES = 200;
const CONTROLS = /[^\P{Cc}\t\n\r]/u;
const BUFFERS = ['Byte', 'Char', 'Short', 'Int', 'Long', 'Float', 'Double'].map((type) => `java.nio.${type}Buffer`);

export interface Range {
  readonly array: Reference | undefined;
  readonly start: number;
  readonly length: number;
}

export interface Start {
  readonly text: string;
  readonly isCut: boolean;
}

/** At most `limit` elements of a byte[] or a char[]. */
export async function unitsIn(
  reader: Reader,
  { array, start, length }: Range,
  limit: number,
  tag: 'B' | 'C',
): Promise<number[]> {
  if (!array || start < 0) throw new UnknownLayout('array');
  const values = await reader.elements(array, start, Math.min(length, limit));
  if (values.some((each) => each.tag !== tag)) throw new UnknownLayout('array');
  return values.map(({ value }) => Number(value));
}

export async function wholeArray(reader: Reader, array: Reference | undefined): Promise<Range> {
  return { array, start: 0, length: await reader.length(array) };
}

/** Undefined if the bytes are not UTF-8. */
export async function utf8In(reader: Reader, range: Range, limit: number): Promise<Start | undefined> {
  const bytes = Buffer.from(await unitsIn(reader, range, limit, 'B'));
  const isCut = range.length > bytes.length;
  // The cut may fall inside a character.
  const whole = (isCut ? [0, 1, 2, 3] : [0]).map((less) => bytes.subarray(0, bytes.length - less)).find(isUtf8);
  return whole && { text: whole.toString(), isCut };
}

export function quoted({ text, isCut }: Start): string {
  return stringLiteral(text) + (isCut ? '…' : '');
}

/** The bytes in quotes, if they start as text does. */
export async function bytesAsText(
  range: Range,
  { reader, limit }: Pick<Showing, 'reader' | 'limit'>,
): Promise<string | undefined> {
  const start = await utf8In(reader, range, Math.min(limit, MAX_BYTES));
  return start?.text && !CONTROLS.test(start.text) ? quoted(start) : undefined;
}

/** What is left to read in a buffer on the heap. */
async function remainingText(it: Snapshot, showing: Showing): Promise<string | undefined> {
  const position = it.number('position');
  const range = {
    array: it.reference('hb'),
    start: it.number('offset') + position,
    length: it.number('limit') - position,
  };
  if (!range.array || !showing.isOpen || showing.hex) return undefined;
  const lineage = await showing.reader.lineageOf(it.object);
  if (lineage.includes('java.nio.ByteBuffer')) return bytesAsText(range, showing);
  if (!lineage.includes('java.nio.CharBuffer')) return undefined;
  const units = await unitsIn(showing.reader, range, Math.min(showing.limit, MAX_BYTES), 'C');
  return quoted({ text: String.fromCharCode(...units), isCut: range.length > units.length });
}

const followedBy = (label: string, text: string | undefined): string => (text ? `${label} ${text}` : label);

export const BYTES: Family = {
  summaries: {
    ...forEach<Rule>(BUFFERS, async (it, showing) =>
      followedBy(
        `${showing.className}[pos=${it.number('position')} lim=${it.number('limit')} cap=${it.number('capacity')}]`,
        await remainingText(it, showing),
      ),
    ),
    async 'java.io.ByteArrayOutputStream'(it, showing) {
      const range = { array: it.reference('buf'), start: 0, length: it.number('count') };
      return followedBy(
        `${showing.className} size=${range.length}`,
        showing.isOpen ? await bytesAsText(range, showing) : undefined,
      );
    },
  },
};
