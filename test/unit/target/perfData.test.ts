import assert from 'node:assert/strict';
import path from 'node:path';
import { readPerfData } from '../../../src/target/local/perfData';
import { folderWith } from '../../support/files';

/** HotSpot's layout: a prologue of 32 bytes, then for each entry a header of 20, its name and its value. */
function perfData(order, entries) {
  const bytes = Buffer.alloc(32 + 96 * entries.length);
  const int = (at, value) => bytes[`writeUInt32${order}`](value, at);
  bytes.writeUInt32BE(0xcafec0c0);
  bytes[4] = order === 'LE' ? 1 : 0;
  int(24, 32);
  int(28, entries.length);
  for (const [index, [name, value]] of entries.entries()) {
    const at = 32 + 96 * index;
    int(at, 96);
    int(at + 4, 20);
    int(at + 16, 64);
    bytes.write(typeof value === 'string' ? 'B' : 'J', at + 12);
    bytes.write(name, at + 20);
    if (typeof value === 'string') bytes.write(value, at + 64);
    else bytes[`writeBigInt64${order}`](value, at + 64);
  }
  return bytes;
}

describe("a JVM's performance data", () => {
  const entries = [
    ['sun.rt.javaCommand', 'app.Main é'],
    ['sun.rt.createVmEndTime', 1_700_000_000_000n],
  ];
  const read = async (bytes) => [...(await readPerfData(path.join(folderWith({ data: bytes }), 'data')))];

  it('gives strings and counters in either byte order', async () => {
    for (const order of ['LE', 'BE'])
      assert.deepEqual(await read(perfData(order, entries)), [entries[0], [entries[1][0], '1700000000000']]);
  });

  it('gives what is there of a file that is still being written', async () => {
    const whole = perfData('LE', entries);
    for (const length of [140, 196]) assert.deepEqual(await read(whole.subarray(0, length)), [entries[0]]);
    assert.deepEqual([await read(whole.subarray(0, 20)), await read(Buffer.alloc(4096))], [[], []]);
  });
});
