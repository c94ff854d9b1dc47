import assert from 'node:assert/strict';
import { complete } from '../../../src/terminal/completion';
import { folderWith } from '../../support/files';

describe("the terminal's completion", () => {
  it('offers commands, also as the argument of one', async () => {
    assert.deepEqual(await complete({}, 'ste'), [['step ', 'stepi '], 'ste']);
    assert.deepEqual(await complete({}, 'monitor loca'), [['locals '], 'loca']);
  });

  it('offers files and folders where a command takes one', async () => {
    const typed = `${folderWith({ script: '', 'src/A.java': '', other: '' })}/s`;
    for (const command of ['read', 'use', 'redefine Cart'])
      assert.deepEqual(await complete({}, `${command} ${typed}`), [[`${typed}cript`, `${typed}rc/`], typed]);
  });
});
