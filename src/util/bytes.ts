/** Big-endian reading with bounds checks, for JDWP packets and class files. */
export class ByteReader {
  offset = 0;

  constructor(readonly buffer: Buffer) {}

  get remaining(): number {
    return this.buffer.length - this.offset;
  }

  /** Claims `size` bytes and returns where they start. */
  take(size: number): number {
    if (size < 0 || size > this.remaining) throw new RangeError(`${size} bytes wanted, ${this.remaining} left`);
    return (this.offset += size) - size;
  }

  u1(): number {
    return this.buffer.readUInt8(this.take(1));
  }
  s1(): number {
    return this.buffer.readInt8(this.take(1));
  }
  u2(): number {
    return this.buffer.readUInt16BE(this.take(2));
  }
  s2(): number {
    return this.buffer.readInt16BE(this.take(2));
  }
  s4(): number {
    return this.buffer.readInt32BE(this.take(4));
  }
  s8(): bigint {
    return this.buffer.readBigInt64BE(this.take(8));
  }
  f4(): number {
    return this.buffer.readFloatBE(this.take(4));
  }
  f8(): number {
    return this.buffer.readDoubleBE(this.take(8));
  }

  bytes(size: number): Buffer {
    const start = this.take(size);
    return this.buffer.subarray(start, start + size);
  }
}

/** Big-endian writing into a buffer that grows. Integers are truncated to their width. */
export class ByteWriter {
  private buffer = Buffer.allocUnsafe(64);
  length = 0;

  u1(value: number): this {
    return this.put(1, (at) => this.buffer.writeUInt8(value & 0xff, at));
  }
  u2(value: number): this {
    return this.put(2, (at) => this.buffer.writeUInt16BE(value & 0xffff, at));
  }
  s4(value: number): this {
    return this.put(4, (at) => this.buffer.writeInt32BE(value | 0, at));
  }
  s8(value: bigint): this {
    return this.put(8, (at) => this.buffer.writeBigInt64BE(BigInt.asIntN(64, value), at));
  }
  f4(value: number): this {
    return this.put(4, (at) => this.buffer.writeFloatBE(value, at));
  }
  f8(value: number): this {
    return this.put(8, (at) => this.buffer.writeDoubleBE(value, at));
  }
  bytes(value: Buffer): this {
    return this.put(value.length, (at) => value.copy(this.buffer, at));
  }

  toBuffer(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  private put(size: number, write: (at: number) => void): this {
    if (this.length + size > this.buffer.length) this.buffer = Buffer.concat([this.buffer], (this.length + size) * 2);
    write(this.length);
    this.length += size;
    return this;
  }
}
