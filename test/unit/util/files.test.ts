import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import path from 'node:path';
import { ByteReader, ByteWriter } from '../../../src/util/bytes';
import { findFiles, mapFiles, partOf } from '../../../src/util/files';
import { folderWith } from '../../support/files';

describe('a walk through folders', () => {
  it('gives the nearest files first, follows links out but not round, and skips what is hidden', async () => {
    const names = ['work/a/b/Deep.java', 'work/Z.java', 'work/a/A.java', 'work/a/A.txt', 'outside/Linked.java'];
    const hidden = ['work/.git/No.java', 'work/node_modules/No.java'];
    const root = folderWith(Object.fromEntries([...names, ...hidden].map((name) => [name, ''])));
    const work = path.join(root, 'work');
    symlinkSync(path.join(root, 'outside'), path.join(work, 'link'), 'junction');
    symlinkSync(work, path.join(work, 'a', 'round'), 'junction');
    assert.deepEqual(
      await findFiles(work, /\.java$/),
      ['Z.java', 'a/A.java', 'link/Linked.java', 'a/b/Deep.java'].map((name) => path.join(work, name)),
    );
    assert.deepEqual(await findFiles(work, /./, AbortSignal.abort()), []);
  });

  it('has at most 32 files open, and keeps their order', async () => {
    const items = [...Array(100).keys()];
    let [open, most] = [0, 0];
    const results = await mapFiles(items, async (item) => {
      most = Math.max(most, ++open);
      for (let turns = item % 3; turns >= 0; turns--) await Promise.resolve();
      open--;
      return item;
    });
    assert.deepEqual([results, most], [items, 32]);
  });
});

describe('bytes', () => {
  it('are read from either end of a file, and from nothing else', async () => {
    const folder = folderWith({ text: 'abcde' });
    const part = async (name, end, length) => `${await partOf(path.join(folder, name), end, length)}`;
    assert.deepEqual([await part('text', 'head', 2), await part('text', 'tail', 2)], ['ab', 'de']);
    assert.equal(await part('text', 'tail', 9), 'abcde');
    assert.deepEqual([await part('missing', 'head', 2), await part('.', 'head', 2)], ['', '']);
  });

  it('are big-endian, cut to their width, and never read past the end', () => {
    const written = new ByteWriter()
      .u1(0x1ff)
      .u2(-2)
      .s4(0xcafebabe)
      .bytes(Buffer.alloc(100))
      .s8(2n ** 63n);
    assert.equal(written.toBuffer().toString('hex'), `fffffecafebabe${'00'.repeat(100)}8000000000000000`);
    const reader = new ByteReader(written.toBuffer());
    assert.deepEqual([reader.s1(), reader.u2(), reader.s4()], [-1, 65534, 0xcafebabe | 0]);
    for (const size of [-1, 109]) assert.throws(() => reader.bytes(size), RangeError);
    reader.take(100);
    assert.deepEqual([reader.s8(), reader.remaining], [-(2n ** 63n), 0]);
  });
});
