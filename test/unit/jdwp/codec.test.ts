import assert from 'node:assert/strict';
import fc from 'fast-check';
import { arrayRegion, decode, encode, string, value } from '../../../src/jdwp/codec';
import * as requests from '../../../src/jdwp/commands/eventRequests';
import * as objects from '../../../src/jdwp/commands/objects';
import * as threads from '../../../src/jdwp/commands/threads';
import * as types from '../../../src/jdwp/commands/types';
import * as machine from '../../../src/jdwp/commands/virtualMachine';
import { ProtocolError } from '../../../src/jdwp/errors';
import { eventSet } from '../../../src/jdwp/events';
import { encodePacket, PacketSplitter } from '../../../src/jdwp/framing';
import { seeded } from '../../support/fuzz';

const sizesOf = (size) => ({ field: size, method: size, object: size, type: size, frame: size });
const roundTrip = (codec, item, size = 8) => decode(codec, encode(codec, item, sizesOf(size)), sizesOf(size), 'test');
const commands = [requests, objects, threads, types, machine]
  .flatMap(Object.values)
  .flatMap(Object.values)
  .filter((each) => each.code);

describe('the JDWP codec', () => {
  const tagged = (tag, values) => values.map((each) => ({ tag, value: each }));
  const integer = (bits) => fc.integer({ min: -(2 ** (bits - 1)), max: 2 ** (bits - 1) - 1 });
  const id = (size) => fc.bigInt({ min: 1n, max: 2n ** BigInt(size * 8 - 1) - 1n });
  const primitives = {
    Z: fc.boolean(),
    B: integer(8),
    C: fc.nat(0xffff),
    S: integer(16),
    I: integer(32),
    J: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    F: fc.float(),
    D: fc.double(),
  };

  it('carries any sequence of UTF-16 units', () => {
    const unit = fc.oneof(fc.nat(0xffff), fc.constantFrom(0, 0xd83d, 0xde00, 0x7f, 0x80));
    fc.assert(
      fc.property(
        fc.array(unit),
        (units) => roundTrip(string, String.fromCharCode(...units)) === String.fromCharCode(...units),
      ),
      seeded(300),
    );
  });

  it('carries every kind of value, alone and in arrays', () => {
    for (const [tag, values] of Object.entries(primitives)) {
      fc.assert(
        fc.property(fc.array(tagged(tag, values)), (all) => {
          assert.deepEqual(
            all.map((each) => roundTrip(value, each)),
            all,
          );
          assert.deepEqual(roundTrip(arrayRegion, { tag, values: all }).values, all);
        }),
        seeded(300),
      );
    }
  });

  for (const size of [2, 4, 8]) {
    it(`writes ids in the ${size} bytes that the VM asks for`, () => {
      fc.assert(
        fc.property(id(size), id(size), id(size), fc.nat(), (thread, type, method, index) => {
          const events = {
            policy: 1,
            events: [{ kind: 'breakpoint', request: 7, thread, location: { typeTag: 1, type, method, index } }],
          };
          assert.equal(encode(eventSet, events, sizesOf(size)).length, 19 + 3 * size);
          assert.deepEqual(roundTrip(eventSet, events, size), events);
        }),
        seeded(300),
      );
    });
  }

  it('reads any bytes as a reply or refuses them as a protocol error', () => {
    const bytes = fc.array(fc.oneof(fc.constantFrom(0, 0, 0, 1, 76), fc.nat(255)), { maxLength: 60 });
    fc.assert(
      fc.property(fc.constantFrom(eventSet, ...commands.map(({ reply }) => reply)), bytes, (codec, data) => {
        try {
          decode(codec, Buffer.from(data), sizesOf(4), 'test');
        } catch (error) {
          assert.ok(error instanceof ProtocolError, error.stack);
        }
      }),
      seeded(3000),
    );
  });

  it('gives each command its own number, and never sends the method id that kills a JVM', () => {
    assert.equal(new Set(commands.map(({ code }) => code)).size, commands.length);
    assert.throws(() => encode(types.Method.LineTable.request, { type: 1n, method: 0n }, sizesOf(8)));
  });
});

describe('packet framing', () => {
  it('gives the same packets wherever the stream is cut', () => {
    const packet = fc.record(
      { id: fc.nat(), isReply: fc.boolean(), code: fc.nat(0xffff), data: fc.uint8Array().map(Buffer.from) },
      { noNullPrototype: true },
    );
    fc.assert(
      fc.property(fc.array(packet), fc.infiniteStream(fc.integer({ min: 1, max: 30 })), (packets, sizes) => {
        const splitter = new PacketSplitter();
        const received = [];
        for (let rest = Buffer.concat(packets.map(encodePacket)); rest.length > 0;) {
          const size = sizes.next().value;
          received.push(...splitter.push(rest.subarray(0, size)));
          rest = rest.subarray(size);
        }
        assert.deepEqual(received, packets);
      }),
      seeded(300),
    );
  });

  it('refuses an impossible length', () => {
    for (const length of ['00000003', 'ffffffff'])
      assert.throws(() => new PacketSplitter().push(Buffer.from(length.padEnd(22, '0'), 'hex')), ProtocolError);
  });
});
