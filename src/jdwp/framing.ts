import { ProtocolError } from './errors';

export const HANDSHAKE = Buffer.from('JDWP-Handshake');
/** Above the largest reply that we ask for, and low enough to refuse a corrupt length before buffering it. */
export const MAX_PACKET_BYTES = 512 * 1024 * 1024;
const HEADER_BYTES = 11;
const REPLY_FLAG = 0x80;

export interface Packet {
  readonly id: number;
  readonly isReply: boolean;
  /** A reply's error code, or a command's set and number as `set << 8 | number`. */
  readonly code: number;
  readonly data: Buffer;
}

export function encodePacket({ id, isReply, code, data }: Packet): Buffer {
  const packet = Buffer.allocUnsafe(HEADER_BYTES + data.length);
  packet.writeUInt32BE(packet.length, 0);
  packet.writeUInt32BE(id, 4);
  packet.writeUInt8(isReply ? REPLY_FLAG : 0, 8);
  packet.writeUInt16BE(code, 9);
  data.copy(packet, HEADER_BYTES);
  return packet;
}

/** Cuts a byte stream into packets. A large packet is joined once, not once for each chunk. */
export class PacketSplitter {
  private chunks: Buffer[] = [];
  private buffered = 0;
  private needed = HEADER_BYTES;

  push(chunk: Buffer): Packet[] {
    this.chunks.push(chunk);
    this.buffered += chunk.length;
    if (this.buffered < this.needed) return [];
    let rest = this.chunks.length === 1 ? chunk : Buffer.concat(this.chunks);
    const packets: Packet[] = [];
    while (rest.length >= (this.needed = rest.length < HEADER_BYTES ? HEADER_BYTES : packetLength(rest))) {
      const isReply = (rest.readUInt8(8) & REPLY_FLAG) !== 0;
      const data = rest.subarray(HEADER_BYTES, this.needed);
      packets.push({ id: rest.readUInt32BE(4), isReply, code: rest.readUInt16BE(9), data });
      rest = rest.subarray(this.needed);
    }
    this.chunks = rest.length > 0 ? [rest] : [];
    this.buffered = rest.length;
    return packets;
  }
}

function packetLength(header: Buffer): number {
  const length = header.readUInt32BE(0);
  if (length < HEADER_BYTES || length > MAX_PACKET_BYTES) {
    throw new ProtocolError(
      `The JVM sent a packet with an impossible length (${length} bytes, and the limit is ${MAX_PACKET_BYTES}).`,
    );
  }
  return length;
}
