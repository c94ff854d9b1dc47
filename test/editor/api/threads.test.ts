import assert from 'node:assert/strict';
import { answer, breakAt, command, openFiles, until } from './editor';
import { pressF5 } from './watchedSession';

const WORK = `public class Work {
  public static void main(String[] args) throws Exception {
    Thread worker = new Thread(Work::rest, "worker");
    worker.start();
    int answer;
    try {
      answer = compute();
    } catch (IllegalStateException e) {
      answer = -1; // @caught
    }
    worker.join(); // @join
  }

  static int compute() {
    return 1; // @compute
  }

  static void rest() {
    try {
      Thread.sleep(Long.MAX_VALUE);
    } catch (InterruptedException e) {
      System.exit(9);
    }
  }
}`;

async function stopInCompute() {
  breakAt(await openFiles({ 'Work.java': WORK }), 'compute', 'join');
  const session = await pressF5();
  const { threadId: main } = await session.expectStop('compute');
  const { threads } = await session.session.customRequest('threads');
  return { session, main, worker: threads.find(({ name }) => name.startsWith('worker')).id };
}

/** As the Call Stack view calls the commands of its menu. */
function onThread({ session }, threadId, name) {
  return command(`jvmDebug.${name}`, threadId, { sessionId: session.id, threadId: `thread:${session.id}:${threadId}` });
}

function isStopped({ session }, threadId) {
  return session.customRequest('stackTrace', { threadId }).then(
    () => true,
    () => false,
  );
}

describe('thread commands', () => {
  it('force the focused method to return a value', async () => {
    const { session } = await stopInCompute();
    answer('showInputBox', () => '6 * 7');
    await command('jvmDebug.forceReturn');
    await session.event('stopped');
    await session.session.customRequest('continue', {});
    await session.expectStop('join', { answer: '42' });
  });

  it('say why a value cannot be returned, and do nothing when the prompt is cancelled', async () => {
    const { session } = await stopInCompute();
    const replies = ['"text"', undefined];
    answer('showInputBox', () => replies.shift());
    const errors = answer('showErrorMessage');
    await command('jvmDebug.forceReturn');
    assert.match((await until(() => errors[0]))[0], /String.*int/);
    await command('jvmDebug.forceReturn');
    assert.equal(session.sent('forceReturn').length, 1);
    await session.continue();
    await session.expectStop('join', { answer: '1' });
  });

  it('throw an exception in the focused thread', async () => {
    const { session } = await stopInCompute();
    answer('showInputBox', () => 'new IllegalStateException()');
    await command('jvmDebug.throwException');
    await session.expectStop('caught');
    await session.continue();
    await session.expectStop('join', { answer: '-1' });
  });

  it('interrupt the thread that was clicked, not the focused one', async () => {
    const { session, worker } = await stopInCompute();
    await onThread(session, worker, 'interruptThread');
    assert.equal(await session.expectExit(), 9);
  });

  it('pause and continue the other threads, and all of them', async () => {
    const { session, main, worker } = await stopInCompute();
    const states = () => Promise.all([main, worker].map((thread) => isStopped(session, thread)));
    assert.deepEqual(await states(), [true, false]);
    await onThread(session, main, 'pauseOthers');
    assert.deepEqual(await states(), [true, true]);
    await onThread(session, main, 'continueOthers');
    assert.deepEqual(await states(), [true, false]);
    await command('jvmDebug.pauseAll');
    assert.deepEqual(await states(), [true, true]);
    await command('jvmDebug.continueAll');
    await session.event('continued', ({ allThreadsContinued }) => allThreadsContinued);
    assert.equal(await isStopped(session, worker), false);
  });
});
