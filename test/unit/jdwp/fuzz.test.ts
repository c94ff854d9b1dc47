import assert from 'node:assert/strict';
import { Duplex } from 'node:stream';
import fc from 'fast-check';
import { arrayRegion, decode, encode, MAX_LIST } from '../../../src/jdwp/codec';
import { Connection } from '../../../src/jdwp/connection';
import { ProtocolError } from '../../../src/jdwp/errors';
import { COMPOSITE_CODE, eventSet } from '../../../src/jdwp/events';
import { encodePacket, HANDSHAKE, MAX_PACKET_BYTES, PacketSplitter } from '../../../src/jdwp/framing';
import { damaged, fuzz, unlessRefused } from '../../support/fuzz';

const SIZES = { field: 8, method: 8, object: 8, type: 8, frame: 8 };
const location = { typeTag: 1, type: 2n, method: 3n, index: 4 };
const events = [
  { kind: 'classPrepare', request: 1, thread: 1n, typeTag: 1, type: 2n, signature: 'La/É;', status: 7 },
  { kind: 'methodExitWithValue', request: 2, thread: 1n, location, value: { tag: 'J', value: 5n } },
];
const data = encode(eventSet, { policy: 1, events }, SIZES);
const PACKET = encodePacket({ id: 1, isReply: false, code: COMPOSITE_CODE, data });

describe('damaged JDWP', () => {
  it('is read as events or refused as a protocol error', () => {
    fuzz(damaged(data), (bytes) => unlessRefused(() => decode(eventSet, bytes, SIZES, 'event'), ProtocolError), 2000);
  });

  it('never throws out of the connection, and nothing is delivered after it has closed', () => {
    fuzz(
      fc.tuple(damaged(Buffer.concat([HANDSHAKE, PACKET, PACKET])), fc.integer({ min: 1, max: 200 })),
      ([bytes, size]) => {
        const stream = new Duplex({ read() {}, write: (_chunk, _encoding, done) => done() });
        let late = 0;
        new Connection(stream).onEvents(() => (late += Number(stream.destroyed)));
        for (let at = 0; at < bytes.length; at += size) stream.emit('data', bytes.subarray(at, at + size));
        assert.equal(late, 0);
      },
    );
  });

  it('is refused at the header if a packet or a list is beyond its limit', () => {
    const header = Buffer.alloc(11);
    header.writeUInt32BE(MAX_PACKET_BYTES + 1);
    assert.throws(() => new PacketSplitter().push(header), /the limit is 536870912/);
    const region = Buffer.alloc(5 + MAX_LIST + 1, 'B');
    region.writeInt32BE(MAX_LIST + 1, 1);
    assert.throws(() => decode(arrayRegion, region, SIZES, 'reply'), /the limit is 16777216/);
  });
});
