// With `record`, the program and the debugging of its present are as they are without.
import assert from 'node:assert/strict';
import { folderWith, lineOf } from '../support/files';
import { onEachJdk } from '../support/jdks';
import { recorded, toPresent } from '../support/past';
import { mainWith, runningProgram } from '../support/runningProgram';
import { launchFile, QUICK_START, valuesOf } from '../support/session';

const TOUR = `import java.util.*;
public class Main {
  double total;
  final List<String> names = new ArrayList<>();
  int fail(int depth) {
    if (depth == 0) throw new IllegalStateException();
    return fail(depth - 1) + 1; // @recurse
  }
  synchronized int[] fill(int[] cells, long value) {
    cells[1] = (int) value; // @fill
    total += value; // @write
    Arrays.sort(cells);
    return cells;
  }
  public static void main(String[] args) {
    Main main = new Main(); // @start
    int[] cells = main.fill(new int[2], 7);
    main.names
      .add("a" + cells.length);
    try {
      synchronized (main) {
        main.fail(2);
      }
    } catch (IllegalStateException expected) {
      main.names.forEach(name -> {
        main.total += name.length();
      });
    } finally {
      cells[0]++;
    }
    System.exit(0); // @end
  }
}`;

const BUSY = `public class Main {
  static volatile boolean isDone;
  static int count;
  static synchronized void enter() {
    count++; // @enter
  }
  static void spin() {
    while (!isDone) { // @spin
      if (count < 0)
        count = 0; // @never
      int next = count & 7; // @next
      count = next; // @count
    }
  }
  public static void main(String[] args) throws Exception {
    new Thread(Main::spin, "spinner").start();
    Thread waiter = new Thread(Main::enter);
    synchronized (Main.class) {
      waiter.start();
      while (waiter.getState() != Thread.State.BLOCKED) Thread.yield();
      int line = waiter.getStackTrace()[0].getLineNumber();
      while (!isDone)
        Thread.sleep(5); // @turn
    }
  }
}`;

onEachJdk('the present of a recorded program', (jdk) => {
  const lookAt = async (session, { reason }) => ({
    reason,
    stack: (await session.stack()).map(({ name, line }) => `${name.replace(/\$\$Lambda.*|^\d+/, '')}:${line}`),
    locals: JSON.stringify(valuesOf(await session.locals())).replace(/@\d+/g, ''),
  });
  const assertSame = async (options, act) => {
    const notes = [];
    for (const record of [false, true]) {
      const session = await recorded(jdk, TOUR, { record, ...options });
      const own = [];
      await act(session, async (stop) => own.push(await lookAt(session, await stop)), own);
      notes.push(own);
    }
    assert.deepEqual(notes[1], notes[0]);
  };
  const isAtEnd = (session) => session.frame.line === lineOf(session.file, 'end');

  for (const command of ['next', 'stepIn'])
    it(`has the same stops and values for ${command}`, () =>
      assertSame({ breakAt: 'start' }, async (session, note) => {
        await note(session.nextStop());
        while (!isAtEnd(session)) await note(session.step(command));
      }));

  it('has the same instructions, also from a restarted frame and a data breakpoint', () =>
    assertSame({ breakAt: 'write' }, async (session, note, notes) => {
      const noteInstruction = async (stop) => {
        await note(stop);
        const memoryReference = session.frame.instructionPointerReference;
        const [row] = (await session.request('disassemble', { memoryReference, instructionCount: 1 })).instructions;
        notes.push([row.address === memoryReference, row.instruction.split(' ')[1], row.instructionBytes]);
      };
      const byInstruction = (command) => noteInstruction(session.step(command, '', {}, { granularity: 'instruction' }));
      await session.nextStop();
      const { variablesReference } = await session.variable('this');
      const { dataId } = await session.request('dataBreakpointInfo', { variablesReference, name: 'total' });
      await session.breakAt();
      await session.request('restartFrame', { frameId: session.frame.id });
      await noteInstruction(session.nextStop());
      for (let turn = 0; turn < 6; turn++) await byInstruction('next');
      await session.request('setDataBreakpoints', { breakpoints: [{ dataId, accessType: 'write' }] });
      await noteInstruction(session.step('continue'));
      for (let turn = 0; turn < 8; turn++) await byInstruction('next');
    }));

  it('stops at no breakpoint in the JDK for the sake of a hook', () =>
    assertSame({ breakAt: 'start' }, async (session, note) => {
      await session.nextStop();
      await session.breakAt('write');
      await session.step('continue');
      await session.breakAt('recurse');
      const breakpoints = [{ name: 'java.util.concurrent.atomic.AtomicLong.get' }, { name: 'Hooks.line' }];
      await session.request('setFunctionBreakpoints', { breakpoints });
      await note(session.step('next'));
      await note(session.step('next'));
    }));

  it('shows running and blocked threads where they are', async () => {
    const session = await recorded(jdk, BUSY, { breakAt: { marker: 'turn', mode: 'all' } });
    const lines = ['spin', 'never', 'next', 'count'].map((marker) => lineOf(session.file, marker));
    await session.expectStop('turn', { line: `${lineOf(session.file, 'enter')}` });
    const threadId = (await session.threadNamed('spinner')).id;
    for (let turn = 0; turn < 25; turn++) {
      const [frame] = await session.stack({ threadId });
      if (frame?.name === 'Main.spin()') {
        assert.notEqual(frame.line, lines[1]);
        assert.doesNotMatch(JSON.stringify(valuesOf(await session.locals(frame))), /</);
      } else assert.doesNotMatch(frame?.source?.path ?? '', /jvmdebug/);
      await session.step('continue', 'turn');
    }
  });

  it('ends a thread that spends its time in hooks', async () => {
    const source = `import java.util.*;
    public class Main {
      public static void main(String[] args) throws Exception {
        List<String> names = new ArrayList<>(Collections.nCopies(30, ""));
        Thread worker = new Thread(() -> { while (true) names.set(0, "a"); }, "worker");
        worker.start();
        while (names.get(0).isEmpty()) Thread.sleep(1);
        worker.join(); // @end
      }
    }`;
    const session = await recorded(jdk, source);
    await session.request('terminateThreads', { threadIds: [(await session.threadNamed('worker')).id] });
    await session.continue();
    assert.equal(await session.expectExit(), 0);
  });

  it('stops at the throw of an uncaught exception, whatever other handlers the callers have', async () => {
    const source = `public class Main {
      static void fail(RuntimeException given) {
        throw given; // @fail
      }
      public static void main(String[] args) {
        try { fail(new IllegalStateException()); } catch (IllegalStateException expected) {}
        try {
          try { fail(new ArithmeticException()); } finally { args = null; }
        } catch (ArithmeticException expected) {}
        fail(new ArithmeticException("last")); try { args.clone(); } catch (RuntimeException expected) {}
      }
    }`;
    const session = await recorded(jdk, source, { breakAt: [] });
    assert.match((await session.expectStop('fail')).text, /last/);
    await session.continue();
    assert.equal(await session.expectExit(), 1);
  });

  it('keeps unchanged frames current through an edit, and records what that adds', async () => {
    const files = { 'Main.java': mainWith('/* here */ String round() { return "old"; }') };
    const { session, round, edit, swap, begin, result } = await runningProgram(jdk, 'launch', files, 'Main', {
      record: true,
    });
    await round();
    const added = `int visits;
      int visit(int by) {
        visits += by; // @visit
        return visits; // @visited
      }
      String round() {
        visit(2);
        int all = visit(3); // @again
        return "" + all; // @round
      }`;
    edit('Main.java', '/* here */ String round() { return "old"; }', added);
    await swap();
    await session.breakAt('round');
    await begin();
    await session.expectStop('round', { all: '5' });
    assert.deepEqual(
      (await session.stack()).map(({ name }) => name),
      ['Main.round()', 'Main.main(String[])'],
    );
    await session.step('stepBack', 'again');
    await session.step('stepIn', 'visit', { by: '3' });
    assert.equal(session.frame.name, 'Main.visit(int)');
    assert.match(await session.valueOf('visits'), /^2$|present value/);
    await session.step('next', 'visited', { by: '3' });
    await toPresent(session);
    await session.continue();
    assert.equal(await result(), '5');
  });

  it('lets the program recover from a full heap and a full stack', async () => {
    const source = `import java.util.*;
    public class Main {
      static Object kept;
      static void down() {
        synchronized (Main.class) { down(); }
      }
      public static void main(String[] args) {
        for (int turn = 0; turn < 2; turn++) {
          List<long[]> all = new LinkedList<>();
          try {
            while (true) all.add(new long[50]);
          } catch (OutOfMemoryError full) {
            kept = all;
            kept = all = null;
          }
          kept = new byte[10_000_000];
          kept = null;
          try { down(); } catch (StackOverflowError full) { kept = Thread.holdsLock(Main.class); }
        }
        int count = 1;
        count++; // @count
      } // @end
    }`;
    const session = await recorded(jdk, source, { vmArgs: [...QUICK_START, '-Xmx32m', '-Xss256k'] });
    await session.step('stepBack', 'count', { count: '1' });
    assert.equal(await session.valueOf('kept'), 'false');
  });

  it('still compiles methods that hold a monitor', async () => {
    const source = `public class Main {
      static int count;
      static int add(Object lock, int[] cells) {
        synchronized (lock) {
          try {
            synchronized (cells) { return cells[0] = count++; }
          } catch (RuntimeException failed) {
            return 0;
          } finally {
            count++;
          }
        }
      }
      public static void main(String[] args) {
        for (int turn = 0; turn < 20_000; turn++) add(args, new int[1]);
      }
    }`;
    const vmArgs = ['-XX:CompileCommand=quiet', '-XX:CompileOnly=Main::add', '-Xbatch', '-XX:+PrintCompilation'];
    const session = await launchFile(jdk, folderWith({ 'Main.java': source }), 'Main.java', { record: true, vmArgs });
    await session.expectExit();
    assert.match(session.output('stdout'), / 4 +Main::add /);
    assert.doesNotMatch(session.output('stdout'), /SKIPPED|not compilable/);
  });
});
