// The zip format, read with bounds. A library that trusts an entry's stated size inflates all of a bomb before it notices.
import { inflateRawSync } from 'node:zlib';

const SIGNATURES = { entry: 0x02014b50, end: Buffer.from('PK\x05\x06'), zip64Locator: 0x07064b50 };
const SIZES = { localHeader: 30, entry: 46, end: 22, zip64Locator: 20, longestComment: 0xffff };
const [STORED, DEFLATED] = [0, 8];
const ZIP64_FIELD = 1;
const IN_ZIP64_FIELD = 0xffffffff;

export interface ZipEntry {
  readonly method: number;
  readonly packedSize: number;
  readonly offset: number;
}

/** Throws if the archive is damaged or has too many entries. Of two entries with one name, the first counts. */
export function readIndex(zip: Buffer, maxEntries: number): Map<string, ZipEntry> {
  const tail = Math.max(0, zip.length - SIZES.end - SIZES.longestComment);
  const found = zip.subarray(tail).lastIndexOf(SIGNATURES.end, -SIZES.end);
  if (found < 0) throw new RangeError('not a zip file');
  const end = tail + found;
  const locator = end - SIZES.zip64Locator;
  const end64 = locator >= 0 && zip.readUInt32LE(locator) === SIGNATURES.zip64Locator && long(zip, locator + 8);
  const count = end64 === false ? zip.readUInt16LE(end + 10) : long(zip, end64 + 32);
  if (count > maxEntries) throw new RangeError(`${count} entries, and the limit is ${maxEntries}`);
  // A launch script may stand before the archive, whose offsets then need not count it.
  const prefix = end64 === false ? end - zip.readUInt32LE(end + 12) - zip.readUInt32LE(end + 16) : 0;

  const entries = new Map<string, ZipEntry>();
  let at = end64 === false ? prefix + zip.readUInt32LE(end + 16) : long(zip, end64 + 48);
  for (let read = 0; read < count; read++) {
    if (zip.readUInt32LE(at) !== SIGNATURES.entry) throw new RangeError('damaged index');
    const nameEnd = at + SIZES.entry + zip.readUInt16LE(at + 28);
    const extraEnd = nameEnd + zip.readUInt16LE(at + 30);
    const stated = [zip.readUInt32LE(at + 24), zip.readUInt32LE(at + 20), zip.readUInt32LE(at + 42)];
    const [, packedSize = 0, offset = 0] = stated.includes(IN_ZIP64_FIELD)
      ? widened(stated, zip.subarray(nameEnd, extraEnd))
      : stated;
    const name = zip.toString('utf8', at + SIZES.entry, nameEnd);
    if (!entries.has(name))
      entries.set(name, { method: zip.readUInt16LE(at + 10), packedSize, offset: prefix + offset });
    at = extraEnd + zip.readUInt16LE(at + 32);
  }
  return entries;
}

/** Throws if the entry is damaged, or as soon as it has more than `limit` bytes. */
export function entryBytes(zip: Buffer, { method, packedSize, offset }: ZipEntry, limit: number): Buffer {
  const start = offset + SIZES.localHeader + zip.readUInt16LE(offset + 26) + zip.readUInt16LE(offset + 28);
  if (packedSize > limit || start + packedSize > zip.length) throw new RangeError('entry too large');
  if (method !== STORED && method !== DEFLATED) throw new RangeError(`unknown compression method ${method}`);
  const packed = zip.subarray(start, start + packedSize);
  return method === STORED ? packed : inflateRawSync(packed, { maxOutputLength: limit });
}

/** The zip64 field holds, in order, just those numbers that did not fit. */
function widened(stated: readonly number[], extra: Buffer): number[] {
  let at = 0;
  while (extra.readUInt16LE(at) !== ZIP64_FIELD) at += 4 + extra.readUInt16LE(at + 2);
  let next = 0;
  return stated.map((number) => (number === IN_ZIP64_FIELD ? long(extra, at + 4 + 8 * next++) : number));
}

function long(bytes: Buffer, at: number): number {
  return Number(bytes.readBigUInt64LE(at));
}
