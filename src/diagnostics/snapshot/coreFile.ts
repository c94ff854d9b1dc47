// What can be told about a core dump without the JDK that wrote it.
import { open, type FileHandle } from 'node:fs/promises';
import { UserError } from '../../util/errors';
import { isFile } from '../../util/files';

const ELF_64_LITTLE = '7f454c460201';
/** 32-bit and big-endian ELF, Mach-O, and a Windows minidump. */
const OTHER_CORES = /^(7f454c46|cffaedfe|4d444d50)/;
/** gzip, zstd, lz4 and xz. */
const COMPRESSED = /^(1f8b|28b52ffd|04224d18|fd377a58)/;
const [ET_CORE, PT_NOTE, NT_FILE] = [4, 4, 0x46494c45];
const SEGMENT_HEADER_BYTES = 56;
const MAX_NOTE_BYTES = 256 * 1024 * 1024;

/** The files that the process had mapped. Empty if the core's format does not tell. Throws if it is no core. */
export async function mappedFilesOf(core: string): Promise<string[]> {
  if (!(await isFile(core))) throw new UserError(`"coreFile" is ${core}, but there is no such file.`);
  const file = await open(core);
  try {
    const header = await bytesAt(file, 0, 64);
    const magic = header.toString('hex', 0, 6);
    if (magic === ELF_64_LITTLE && header.length === 64 && header.readUInt16LE(16) === ET_CORE)
      return await namesInNotes(file, header, core);
    if (magic !== ELF_64_LITTLE && OTHER_CORES.test(magic)) return [];
    const advice = COMPRESSED.test(magic)
      ? 'It is compressed: unpack it first.'
      : header.includes('JAVA PROFILE')
        ? 'It is a heap dump, which needs a heap analyzer.'
        : 'Take one with gcore, or use the one from a crash.';
    throw new UserError(`${core} is not a core dump. ${advice}`);
  } finally {
    await file.close();
  }
}

async function bytesAt(file: FileHandle, position: number, length: number): Promise<Buffer> {
  if (!Number.isSafeInteger(position)) return Buffer.alloc(0);
  const { buffer, bytesRead } = await file.read(Buffer.alloc(length), { position });
  return buffer.subarray(0, bytesRead);
}

async function namesInNotes(file: FileHandle, header: Buffer, core: string): Promise<string[]> {
  const whole = async (position: bigint, length: number): Promise<Buffer> => {
    const bytes = await bytesAt(file, Number(position), length);
    if (bytes.length < length)
      throw new UserError(`${core} is cut short. Check the free space and "ulimit -c", then take it again.`);
    return bytes;
  };
  const segments = await whole(header.readBigUInt64LE(32), header.readUInt16LE(56) * SEGMENT_HEADER_BYTES);
  let at = 0;
  while (at < segments.length && segments.readUInt32LE(at) !== PT_NOTE) at += SEGMENT_HEADER_BYTES;
  if (at === segments.length) return [];
  const size = Math.min(Number(segments.readBigUInt64LE(at + 32)), MAX_NOTE_BYTES);
  const notes = await whole(segments.readBigUInt64LE(at + 8), size);

  const padded = (length: number): number => Math.ceil(length / 4) * 4;
  for (let note = 0; note + 12 <= notes.length;) {
    const start = note + 12 + padded(notes.readUInt32LE(note));
    const body = notes.subarray(start, start + notes.readUInt32LE(note + 4));
    // A count, the page size and three numbers for each mapping come before the names.
    if (notes.readUInt32LE(note + 8) === NT_FILE && body.length >= 16) {
      const names = body.toString('utf8', 16 + 24 * body.readUInt32LE(0)).split('\0');
      return [...new Set(names)].filter(Boolean);
    }
    note = start + padded(body.length);
  }
  return [];
}
