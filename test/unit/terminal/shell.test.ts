import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { Shell } from '../../../src/terminal/shell';
import { folderWith } from '../../support/files';

/** Runs lines on a program that is stopped two frames deep. Gives what it was asked to do, and what was printed. */
async function transcriptOf(...lines) {
  const transcript = [];
  const shell = new Shell({
    prompt: '> ',
    chosen: { row: 0, number: 1 },
    screen: { print: (text, style) => style !== 'faint' && transcript.push(text) },
    reported: async () => undefined,
    stack: async (_, depth) => (depth < 2 ? [{}] : []),
    async resume(command) {
      transcript.push(command);
      shell.noteStop();
    },
  });
  for (const line of lines) await shell.execute(line, false);
  await shell.settle();
  return transcript;
}

describe("jdb's language", () => {
  it('repeats a command by count and by !!, until it fails', async () => {
    assert.deepEqual(await transcriptOf('2 next', '# a comment', '!!'), ['next', 'next', 'next', 'next']);
    assert.deepEqual(await transcriptOf('step', '!! up'), ['stepIn', 'stepOut']);
    assert.deepEqual(await transcriptOf('5 up'), ['End of stack.']);
    assert.deepEqual(await transcriptOf('!!'), ['There is no command to repeat.']);
  });

  it('runs monitors at each stop, until they are removed', async () => {
    assert.deepEqual(await transcriptOf('monitor down', 'next', 'unmonitor 1', 'next', 'monitor'), [
      'next',
      'End of stack.',
      'Unmonitoring 1: down',
      'next',
      'No monitors set.',
    ]);
  });

  it('refuses a monitor that would add more, and the removal of one that is not there', async () => {
    const [nested, absent, bare] = await transcriptOf('monitor read script', 'unmonitor 7', 'unmonitor');
    assert.match(nested, /^A monitor cannot add monitors or read files/);
    assert.match(absent, /^There is no monitor 7/);
    assert.match(bare, /^Usage: unmonitor N/);
  });

  it('explains its own commands, without a colon', async () => {
    assert.match((await transcriptOf('help quit'))[0], /^ {2}exit\|quit +End a launched program/);
  });

  it('reads a file with any line ends, but not one that reads itself', async () => {
    const file = path.join(folderWith(), 'script');
    writeFileSync(file, `next\r\nread ${file}\rcont\n`);
    assert.deepEqual(await transcriptOf(`read ${file}`, `read ${file}s`), [
      'next',
      `${file} reads itself. Remove that line.`,
      'continue',
      `${file}s does not exist.`,
    ]);
  });
});
