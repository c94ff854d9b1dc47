import { messageOf } from '../../util/errors';

/** Far above a launch with the longest class path. */
const MAX_MESSAGE_BYTES = 32 * 1024 * 1024;
const MAX_HEADER_BYTES = 1024;
const LENGTH_FIELD = 'Content-Length';
const HEADER_START = 'content-';
const HEADER_END = '\r\n\r\n';

/** A message, or why some bytes were none. */
export type Received = { readonly message: unknown } | { readonly fault: string };

export function encodeMessage(message: object): string {
  const json = JSON.stringify(message);
  return `${LENGTH_FIELD}: ${Buffer.byteLength(json)}${HEADER_END}${json}`;
}

/** Cuts a byte stream into DAP messages. After a bad header it reads on from the next good one, and keeps nothing between. */
export class MessageSplitter {
  private chunks: Buffer[] = [];
  private buffered = 0;
  private bodyBytes: number | undefined;
  private isLost = false;

  push(chunk: Buffer): Received[] {
    this.chunks.push(chunk);
    this.buffered += chunk.length;
    if (this.buffered < (this.bodyBytes ?? 0)) return [];
    let rest = this.chunks.length === 1 ? chunk : Buffer.concat(this.chunks);
    const received: Received[] = [];
    for (;;) {
      if (this.bodyBytes !== undefined) {
        if (rest.length < this.bodyBytes) break;
        received.push(parseBody(rest.toString('utf8', 0, this.bodyBytes)));
        rest = rest.subarray(this.bodyBytes);
        this.bodyBytes = undefined;
      }
      if (this.isLost) {
        const next = rest.indexOf(LENGTH_FIELD);
        rest = rest.subarray(next < 0 ? -LENGTH_FIELD.length : next);
        if (next < 0) break;
      }
      const header = readHeader(rest);
      if (!header) break;
      if ('fault' in header && !this.isLost) received.push(header);
      this.isLost = 'fault' in header;
      rest = rest.subarray('fault' in header ? 1 : header.size);
      this.bodyBytes = 'fault' in header ? undefined : header.bodyBytes;
    }
    this.chunks = rest.length > 0 ? [rest] : [];
    this.buffered = rest.length;
    return received;
  }
}

/** Undefined while more is to come. */
function readHeader(bytes: Buffer): { size: number; bodyBytes: number } | { fault: string } | undefined {
  const text = bytes.toString('latin1', 0, MAX_HEADER_BYTES);
  const end = text.indexOf(HEADER_END);
  const startsWell = HEADER_START.startsWith(text.slice(0, HEADER_START.length).toLowerCase());
  if (startsWell && end < 0 && text.length < MAX_HEADER_BYTES) return undefined;
  const length = startsWell && end >= 0 && /^content-length: *(\d+) *$/im.exec(text.slice(0, end))?.[1];
  if (!length) return { fault: `${JSON.stringify(text.slice(0, 40))} is not a header with a ${LENGTH_FIELD}` };
  if (Number(length) > MAX_MESSAGE_BYTES)
    return { fault: `it has ${length} bytes, and the limit is ${MAX_MESSAGE_BYTES}` };
  return { size: end + HEADER_END.length, bodyBytes: Number(length) };
}

function parseBody(text: string): Received {
  try {
    return { message: JSON.parse(text) as unknown };
  } catch (error) {
    return { fault: `it is not JSON (${messageOf(error)})` };
  }
}
