import assert from 'node:assert/strict';
import { constants, deflateRawSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { Archive, ARCHIVE_LIMITS } from '../../../src/sources/library/archive';
import { assertQuick, damaged, fuzz } from '../../support/fuzz';

const TEXT = 'class A {}\n'.repeat(20);
const ZIP = Buffer.from(zipSync({ 'a/É.java': Buffer.from(TEXT), stored: [Buffer.from('plain'), { level: 0 }] }));

/** The archive with the end records of zip64, which state `count` entries. */
function asZip64(zip, count) {
  const end = zip.length - 22;
  const records = Buffer.alloc(56 + 20);
  records.writeUInt32LE(0x06064b50, 0);
  records.writeUInt32LE(count, 32);
  records.writeUInt32LE(zip.readUInt32LE(end + 16), 48);
  records.writeUInt32LE(0x07064b50, 56);
  records.writeUInt32LE(end, 56 + 8);
  return Buffer.concat([zip.subarray(0, end), records, Buffer.from(zip.subarray(end)).fill(0xff, 8, 20)]);
}

describe('an archive', () => {
  it('gives its entries, also behind a launch script and as zip64', () => {
    for (const bytes of [ZIP, Buffer.concat([Buffer.from('#!/bin/sh\n'), ZIP]), asZip64(ZIP, 2)]) {
      const archive = new Archive(bytes);
      assert.deepEqual(archive.names(), ['a/É.java', 'stored']);
      assert.deepEqual([`${archive.read('a/É.java')}`, `${archive.read('stored')}`], [TEXT, 'plain']);
      assert.equal(archive.read('constructor'), undefined);
    }
  });

  it('takes the numbers that an entry leaves to its zip64 field', () => {
    const field = Buffer.alloc(16);
    field.writeUInt32LE('plain'.length, 0);
    const extra = { 8: Buffer.from('other'), 9: field };
    const zip = Buffer.from(zipSync({ stored: [Buffer.from('plain'), { level: 0, extra }] }));
    const entry = zip.readUInt32LE(zip.length - 6);
    // The writer keeps the id of the zip64 field to itself.
    zip.writeUInt16LE(1, zip.lastIndexOf('other') + 'other'.length);
    // The packed size and the offset.
    for (const at of [20, 42]) zip.writeUInt32LE(0xffffffff, entry + at);
    assert.equal(`${new Archive(zip).read('stored')}`, 'plain');
  });

  it('reads as empty, or gives no more than the limit, however it is damaged', () => {
    for (const zip of [ZIP, asZip64(ZIP, 2)])
      fuzz(damaged(zip), (bytes) => {
        const archive = new Archive(bytes);
        for (const name of archive.names()) assert.ok((archive.read(name, 100)?.length ?? 0) <= 100);
      });
  });

  it('reads as empty beyond the limit of entries', () => {
    const index = ZIP.subarray(ZIP.readUInt32LE(ZIP.length - 6), -22);
    const withEntries = (count) => {
      const copies = Buffer.alloc((index.length * count) / 2, index);
      return new Archive(asZip64(Buffer.concat([ZIP.subarray(0, -22), copies, ZIP.subarray(-22)]), count));
    };
    assert.equal(withEntries(70_000).names().length, 2);
    assert.deepEqual(withEntries(ARCHIVE_LIMITS.entries + 2).names(), []);
  });

  it('stops at the limit in an entry of 10 GB that claims to be small', () => {
    const megabyte = deflateRawSync(Buffer.alloc(1 << 20), { finishFlush: constants.Z_FULL_FLUSH });
    const packed = Buffer.concat([...Array(10_000).fill(megabyte), deflateRawSync('')]);
    const zip = Buffer.from(zipSync({ bomb: [packed, { level: 0 }] }));
    const entry = zip.readUInt32LE(zip.length - 6);
    zip.writeUInt16LE(8, entry + 10);
    zip.writeUInt32LE(100, entry + 24);
    assertQuick('the bomb', () => assert.equal(new Archive(zip).read('bomb'), undefined));
  });
});
