import assert from 'node:assert/strict';
import path from 'node:path';
import { readLaunch } from '../../../src/config/attributes';
import { environmentOf } from '../../../src/project/launch/environment';
import { resolvePaths } from '../../../src/project/searchPaths';
import { folderWith } from '../../support/files';

describe('class paths', () => {
  it('expand $Auto and wildcards, and leave out what ! names', async () => {
    const cwd = folderWith({ 'lib/a.jar': '', 'lib/b.jar': '', 'lib/notes.txt': '' });
    const paths = await resolvePaths(['out', '$Auto', 'lib/*', '!lib/b.jar', '!/gone', 'out'], cwd, [
      '/kept.jar',
      '/gone/x.jar',
    ]);
    assert.deepEqual(paths, [path.join(cwd, 'out'), '/kept.jar', path.join(cwd, 'lib', 'a.jar')]);
  });
});

describe('.env files', () => {
  const text = '# note\r\nexport NAME="café au lait"\r\nEMPTY=\r\n';
  const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
  const saved = {
    'UTF-8': text,
    'UTF-8 with a BOM': `\ufeff${text}`,
    'UTF-16LE': utf16,
    'UTF-16BE': Buffer.from(utf16).swap16(),
    'UTF-16 with no BOM': utf16.subarray(2),
    'windows-1252': Buffer.from(text, 'latin1'),
  };

  it('in a legacy code page follow "encoding", and get a note without it', async () => {
    const [cwd, notes] = [folderWith({ '.env': Buffer.from('A=\xc4\xe0', 'latin1') }), []];
    const read = (encoding) =>
      environmentOf(readLaunch({ envFile: '.env', encoding }), cwd, (note) => notes.push(note));
    assert.deepEqual([await read('windows-1251'), notes], [{ A: 'Да' }, []]);
    await read(undefined);
    assert.match(notes[0], /not UTF-8.*set "encoding"/);
  });

  for (const [how, content] of Object.entries(saved)) {
    it(`are read when saved as ${how}`, async () => {
      assert.deepEqual(
        await environmentOf(readLaunch({ envFile: '.env' }), folderWith({ '.env': content }), () => {}),
        {
          NAME: 'café au lait',
          EMPTY: '',
        },
      );
    });
  }
});
