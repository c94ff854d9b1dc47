import assert from 'node:assert/strict';
import path from 'node:path';
import { SourceFile } from '../../../src/sources/sourceFile';
import { SourceFinder } from '../../../src/sources/sourceFinder';
import { Deferred } from '../../../src/util/async';
import { folderWith } from '../../support/files';

describe('finding a source file', () => {
  const files = {
    'work/src/main/java/a/One.java': 'package a;',
    'work/deep/er/Two.java': 'package a;',
    'work/b/Two.java': 'package b;',
    'work/copy/a/One.java': 'package a;',
    'Secret.java': '',
  };

  it('goes by the declared package, wherever the file lies, and prefers one with a breakpoint', async () => {
    const work = path.join(folderWith(files), 'work');
    const finder = new SourceFinder([work]);
    assert.equal(await finder.find('a.One$Inner', 'One.java'), path.join(work, 'src/main/java/a/One.java'));
    assert.equal(await finder.find('a.Two', 'Two.java'), path.join(work, 'deep/er/Two.java'));
    assert.equal(await finder.find('c.Two', 'Two.java'), undefined);
    finder.learn(await SourceFile.read(path.join(work, 'copy/a/One.java')));
    assert.equal(await finder.find('a.One', 'One.java'), path.join(work, 'copy/a/One.java'));
  });

  it('waits for a slow index before it says that a class has no source, except at a glance', async () => {
    const work = path.join(folderWith(files), 'work');
    const finder = new SourceFinder([work]);
    const [disk, { indexed }] = [new Deferred(), finder];
    Object.assign(finder, { indexed: () => disk.promise.then(indexed) });
    const searched = finder.find('a.Two', 'Two.java');
    assert.equal(await finder.find('a.Two', 'Two.java', 'glance'), undefined);
    assert.equal(await finder.find('java.lang.String', 'String.java'), undefined);
    finder.learn(await SourceFile.read(path.join(work, 'b/Two.java')));
    assert.equal(await finder.find('b.Two', 'Two.java'), path.join(work, 'b/Two.java'));
    disk.resolve();
    assert.equal(await searched, path.join(work, 'deep/er/Two.java'));
  });

  it('stays inside its folders, whatever names the VM gives', async () => {
    const finder = new SourceFinder([path.join(folderWith(files), 'work')]);
    for (const [className, fileName] of [
      ['Secret', '../Secret.java'],
      ['../.Secret', 'Secret.java'],
      ['Secret', '..'],
      ['Secret', 'Sec\0ret.java'],
      ['a\0.Secret', 'Secret.java'],
    ])
      assert.equal(await finder.find(className, fileName), undefined);
  });
});
