import { ByteReader } from '../../util/bytes';

/** A message in Protocol Buffers' wire format, read by field number. Throws a RangeError if it is malformed. */
export class Message {
  private readonly fields = new Map<number, (number | Buffer)[]>();

  constructor(bytes: Buffer) {
    const input = new ByteReader(bytes);
    while (input.remaining > 0) {
      const key = varint(input);
      const wireType = key & 7;
      const value =
        wireType === 0 ? varint(input) : input.bytes(wireType === 2 ? varint(input) : wireType === 1 ? 8 : 4);
      if (!this.fields.get(key >> 3)?.push(value)) this.fields.set(key >> 3, [value]);
    }
  }

  /** One that starts with its length. */
  static delimited(input: ByteReader): Message {
    return new Message(input.bytes(varint(input)));
  }

  number(field: number): number | undefined {
    return this.numbers(field).at(-1);
  }

  /** Packed or not. */
  numbers(field: number): number[] {
    return (this.fields.get(field) ?? []).flatMap((value) => {
      if (typeof value === 'number') return value;
      const [input, all] = [new ByteReader(value), [] as number[]];
      while (input.remaining > 0) all.push(varint(input));
      return all;
    });
  }

  text(field: number): string | undefined {
    return this.buffers(field).at(-1)?.toString();
  }

  message(field: number): Message | undefined {
    return this.messages(field).at(-1);
  }

  messages(field: number): Message[] {
    return this.buffers(field).map((bytes) => new Message(bytes));
  }

  private buffers(field: number): Buffer[] {
    return (this.fields.get(field) ?? []).filter((value) => typeof value !== 'number');
  }
}

/** Its low 32 bits. */
function varint(input: ByteReader): number {
  for (let value = 0, shift = 0; ; shift += 7) {
    const byte = input.u1();
    if (shift < 32) value |= (byte & 0x7f) << shift;
    if (byte < 0x80) return value;
  }
}
