import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { folderWith, lineOf } from '../support/files';
import { JDKS, onEachJdk } from '../support/jdks';
import { launch, QUICK_START } from '../support/session';

const NO_CORE = [...QUICK_START, '-XX:-CreateCoredumpOnCrash'];

onEachJdk('a launched JVM that crashes', (jdk) => {
  it('is reported with its problematic frame and its log', async () => {
    const cwd = folderWith();
    const session = await launch(jdk, 'app.Sick', {
      cwd,
      args: ['crash'],
      vmArgs: ['-XX:+IgnoreUnrecognizedVMOptions', ...NO_CORE],
    });
    const { processId, summary, logFile } = await session.event('crashed');
    assert.notEqual(await session.expectExit(), 0);
    assert.match(summary, /^The JVM crashed in thread "main": SIGSEGV \(0xb\)\. Problematic frame: V \[libjvm/);
    // Builds of Java 8 often have no symbols.
    if (jdk.version > 8) assert.match(summary, / Unsafe_(Put|Set)/);
    assert.equal(logFile, path.join(cwd, `hs_err_pid${processId}.log`));
    assert.match(session.output('console'), /The JVM crashed[^]*at sun.misc.Unsafe.putAddress\n[^]*Its log is/);
  });
});

describe('the log of a crash', () => {
  const [jdk] = JDKS;

  it('is found through -XX:ErrorFile in an argfile, also without debugging', async () => {
    const cwd = folderWith({ options: '"-XX:ErrorFile=my logs/%p.txt"', 'my logs/.keep': '' });
    const session = await launch(jdk, 'app.Sick', {
      cwd,
      args: ['crash'],
      vmArgs: [...NO_CORE, '@options'],
      noDebug: true,
    });
    const { processId, logFile } = await session.event('crashed');
    assert.equal(logFile, path.join(cwd, 'my logs', `${processId}.txt`));
    assert.match(readFileSync(logFile, 'utf8'), /A fatal error/);
  });

  it('is not taken from an earlier run', async () => {
    const cwd = folderWith({ 'old.log': '#\n#  SIGSEGV (0xb) at pc=0x1, pid=1, tid=2\n' });
    const session = await launch(jdk, 'app.Server', {
      cwd,
      vmArgs: [...NO_CORE, '-XX:ErrorFile=old.log'],
      filters: {},
    });
    await session.request('writeInput', { text: 'fail\n' });
    assert.equal(await session.expectExit(), 1);
    assert.deepEqual(session.bodiesOf('crashed'), []);
  });
});

describe('a stack trace in the output', () => {
  for (const noDebug of [false, true]) {
    it(`has a link on each frame, and is whole before the exit${noDebug ? ', without debugging' : ''}`, async () => {
      const session = await launch(JDKS[0], 'app.Server', { noDebug, filters: {} });
      await session.request('writeInput', { text: 'fail\n' });
      await session.expectExit();
      const [answer, request] = ['answer', 'request'].map((marker) => lineOf(session.file, marker));
      assert.equal(
        session.output('stderr'),
        'Exception in thread "main" java.lang.IllegalStateException: asked to fail\n' +
          `\tat app.Server.answer(Server.java:${answer})\n\tat app.Server.main(Server.java:${request})\n`,
      );
      assert.deepEqual(
        session.bodiesOf('output').flatMap(({ source, line }) => (source ? [[source.path, line]] : [])),
        [
          [session.file, answer],
          [session.file, request],
        ],
      );
    });
  }
});
