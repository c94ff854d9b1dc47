import assert from 'node:assert/strict';
import path from 'node:path';
import { startCaptured } from '../../../src/target/capturedProgram';
import { folderWith } from '../../support/files';

const commandOf = (executable, ...args) => ({ executable, args, cwd: '.', env: {}, isDebugged: false });

describe('a program whose output is captured', () => {
  it('loses nothing while its reader holds it back', async () => {
    let length = 0;
    const slowly = (text) => new Promise((resolve) => setImmediate(resolve, (length += text.length)));
    const command = commandOf(process.execPath, '-e', 'process.stdout.write("é".repeat(500_000))');
    const program = await startCaptured(command, 'UTF-8', slowly);
    assert.deepEqual([await program.exited, length], [0, 500_000]);
  });

  it('names an executable that cannot be started', async () => {
    const starting = startCaptured(commandOf(path.join(folderWith(), 'java')), 'UTF-8', assert.fail);
    await assert.rejects(starting, /java could not be started \(.*ENOENT\)\. Check "javaExec"/);
  });
});
