import assert from 'node:assert/strict';
import { folderWith, lineOf } from '../support/files';
import { JDKS, onEachJdk } from '../support/jdks';
import { launch, launchFile, QUICK_START } from '../support/session';

const QUEUE = `public class Queue {
  static synchronized
  void enter() {
    System.out.println("in");
  }

  static void nest(Object outer) {
    synchronized (outer) {
      synchronized (Queue.class) { // @inner
        System.out.println("in");
      }
    }
  }

  public static void main(String[] args) throws Exception {
    synchronized (Queue.class) {
      for (Thread thread : new Thread[] {new Thread(Queue::enter, "method"), new Thread(() -> nest(args), "block")}) {
        thread.start();
        while (thread.getState() != Thread.State.BLOCKED) Thread.yield();
      }
      System.out.println("queued"); // @queued
    }
  }
}`;

const LAST = `public class Last {
  public static void main(String[] args) {
    Thread main = Thread.currentThread();
    new Thread(() -> {
      try {
        main.join();
      } catch (InterruptedException e) {
        return;
      }
      System.out.println("alone"); // @alone
    }, "waiter").start();
  } // @end
}`;

describe('a stop of another thread', () => {
  const [jdk] = JDKS;

  it('leaves the focus with the thread that is being stepped, until it is asked for', async () => {
    const session = await launch(jdk, 'app.Relay', { breakAt: ['hand', 'taken'] });
    const first = await session.expectStop('hand');
    await session.request('next', { threadId: first.threadId });
    const other = await session.expectStop('taken');
    assert.deepEqual([first.preserveFocusHint, other.preserveFocusHint], [undefined, true]);
    await session.request('pause', { threadId: other.threadId });
    assert.deepEqual(
      await session.nextStop(),
      Object.fromEntries(Object.entries(other).filter(([name]) => name !== 'preserveFocusHint')),
    );
    await session.continue();
    assert.equal((await session.expectStop('done')).preserveFocusHint, undefined);
  });

  it('takes the focus after a step that has ended its thread', async () => {
    const session = await launchFile(jdk, folderWith({ 'Last.java': LAST }), 'Last.java', {
      breakAt: ['end', 'alone'],
    });
    await session.request('next', { threadId: (await session.expectStop('end')).threadId });
    assert.equal((await session.expectStop('alone')).preserveFocusHint, undefined);
  });

  it('takes the focus after a Continue', async () => {
    const session = await launch(jdk, 'app.Relay', { breakAt: ['hand', 'taken'] });
    await session.expectStop('hand');
    await session.continue();
    assert.equal((await session.expectStop('taken')).preserveFocusHint, undefined);
  });
});

onEachJdk('a thread that waits for a monitor', (jdk) => {
  it('is shown on the line of its synchronized', async () => {
    const options = { breakAt: 'queued', settings: { suspend: 'all' } };
    const session = await launchFile(jdk, folderWith({ 'Queue.java': QUEUE }), 'Queue.java', options);
    await session.expectStop('queued');
    const lineIn = async (name) => (await session.stack({ threadId: (await session.threadNamed(name)).id }))[0].line;
    const inner = lineOf(session.file, 'inner');
    assert.deepEqual([await lineIn('method'), await lineIn('block')], [2, inner]);
    assert.match(
      await session.valueOf(':where block', 'repl'),
      new RegExp(`^  \\[1\\] Queue.nest \\(Queue.java:${inner}\\)`),
    );
  });
});

describe('a thread in a native method', () => {
  it('has no frame that is offered for a restart, on any page of its stack', async () => {
    const session = await launch(JDKS[0], 'app.Relay', { breakAt: 'taken' });
    await session.expectStop('taken');
    const threadId = (await session.threadNamed('Finalizer')).id;
    await session.request('pause', { threadId });
    const pages = [{ levels: 1 }, { startFrame: 1, levels: 19 }].map((page) => session.stack({ threadId, ...page }));
    const frames = (await Promise.all(pages)).flat();
    assert.match(frames[0].name, /\[native\]/);
    assert.ok(frames.length > 2 && frames.every(({ canRestart }) => canRestart === false));
  });
});

onEachJdk(
  'stopped virtual threads',
  (jdk) => {
    it('are said to hold all the carriers once they do, and can be continued', async () => {
      const vmArgs = [...QUICK_START, '-Djdk.virtualThreadScheduler.parallelism=2'];
      const session = await launch(jdk, 'app.Carried', { vmArgs, breakAt: 'serve' });
      const stops = [await session.expectStop('serve'), await session.expectStop('serve')];
      const { threadIds, message } = await session.event('carriersHeld');
      assert.deepEqual(threadIds.toSorted(), stops.map(({ threadId }) => threadId).sort());
      assert.match(
        message,
        /^2 stopped virtual threads hold all the carrier threads, so no other virtual thread can run/,
      );

      await session.request('freeCarriers', { threadId: stops[0].threadId });
      assert.equal((await session.event('continued')).threadId, stops[1].threadId);
      await session.expectStop('serve');
      await session.request('freeCarriers');
      assert.equal(await session.expectExit(), 0);
      assert.equal(session.bodiesOf('carriersHeld').length, 1);
    });
  },
  21,
);

const CATCHERS = `public class Catchers {
  static final RuntimeException FAILURE = new RuntimeException();
  static volatile boolean isDone;

  static void fail() {
    throw FAILURE;
  }

  static int attempt() {
    try {
      fail(); // @fail
      return 0;
    } catch (RuntimeException e) {
      return 1; // @catch
    }
  }

  public static void main(String[] args) {
    for (int at = 0; at < 8; at++) new Thread(() -> { while (!isDone) attempt(); }).start();
    while (!isDone) {
      attempt(); // @attempt
    }
  }
}`;

onEachJdk('a handler that other threads keep entering', (jdk) => {
  it('is stepped into again and again, and the JVM lives', async () => {
    const session = await launchFile(jdk, folderWith({ 'Catchers.java': CATCHERS }), 'Catchers.java', {
      breakAt: 'attempt',
    });
    const step = async (command, marker) => {
      await session.request(command, { threadId: session.threadId });
      await session.expectStop(marker);
    };
    await session.expectStop('attempt');
    for (let round = 0; round < 100; round++) {
      await step('stepIn', 'fail');
      await step('next', 'catch');
      await step('continue', 'attempt');
    }
    await session.evaluate('isDone = true');
    await session.continue();
    assert.equal(await session.expectExit(), 0);
  });
});
