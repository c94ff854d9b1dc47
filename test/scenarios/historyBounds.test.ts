import assert from 'node:assert/strict';
import path from 'node:path';
import { edit, folderWith } from '../support/files';
import { javac, NEWEST, onEachJdk } from '../support/jdks';
import { agent, freePort, Process } from '../support/jvm';
import { assertLocals, backTo, lastWrite, recorded, toPresent } from '../support/past';
import { Session } from '../support/session';

const CALLS = `public class Main {
  static long calls;
  static long mix(long sum, int i) {
    calls++; // @count
    return sum * 31 + i;
  }
  static long run(int times) {
    long sum = 0;
    for (int i = 0; i < times; i++) {
      sum = mix(sum, i); // @turn
    }
    return sum;
  }
  public static void main(String[] args) {
    String early = "before";
    int changed = 1;
    long sum = run(50_000_000); // @run
    changed = 2; // @change
    System.out.println(early + sum); // @end
  }
}`;

const HUNGRY = `import java.util.*;
public class Main {
  static int use(byte[] block) { return block.length; }
  public static void main(String[] args) {
    long used = 0;
    for (int i = 0; i < 3_000_000; i++) used += i;
    for (int i = 0; i < 300; i++) {
      byte[] block = new byte[4 << 20];
      used += use(block);
    }
    List<byte[]> kept = new ArrayList<>();
    try {
      while (true) kept.add(new byte[1 << 16]);
    } catch (OutOfMemoryError full) {
      used = kept.size();
      kept = null;
    }
    for (int i = 0; i < 5000; i++) used += 0;
    int after = 1; // @after
    System.out.println(used); // @end
  }
}`;

const CROWD = `import java.util.concurrent.*;
public class Main {
  static void work(int number) { int[] own = { number }; own[0]++; }
  public static void main(String[] args) throws Exception {
    int before = 7;
    for (int round = 0; round < 200; round++) {
      try (ExecutorService pool = Executors.newVirtualThreadPerTaskExecutor()) {
        for (int i = 0; i < 1000; i++) { int number = i; pool.execute(() -> work(number)); }
      }
    }
    CountDownLatch all = new CountDownLatch(20_000);
    try (ExecutorService pool = Executors.newVirtualThreadPerTaskExecutor()) {
      for (int i = 0; i < 20_000; i++) pool.submit(() -> { all.countDown(); all.await(); return null; });
    }
    for (int i = 0; i < 5000; i++) before += 0;
    before = 8; // @late
    System.out.println(before); // @end
  }
}`;

const SERVER = `import java.io.*;
public class Main {
  static int served;
  static int lines;
  static String answer(String line) {
    String text = "old " + line; // @text
    served++; // @served
    return text; // @end
  }
  public static void main(String[] args) throws IOException {
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
    System.out.println("ready");
    for (String line; (line = input.readLine()) != null; lines++) {
      System.out.println(answer(line)); // @loop
    }
  }
}`;

const SPINNING = `public class Main {
  static volatile long sum;
  static void work() {
    int turns = 100_000;
    for (int i = 0; i < turns; i++) sum++;
    sum = 0; // @reset
  } // @end
  public static void main(String[] args) {
    System.out.println("ready");
    while (true) work();
  }
}`;

async function server(jdk, source = SERVER) {
  const cwd = folderWith({ 'Main.java': source });
  const [file, classes, port] = [path.join(cwd, 'Main.java'), path.join(cwd, 'out'), await freePort()];
  javac(jdk, classes, '-g', file);
  const listening = agent(`server=y,suspend=n,quiet=y,address=127.0.0.1:${port}`);
  const jvm = new Process(jdk.java, [listening, '-cp', classes, 'Main']);
  await jvm.untilOutput(/ready/);
  const attach = async (config, options) =>
    (await Session.open()).start('attach', { cwd, port, ...config }, { file, breakAt: 'end', ...options });
  return { jvm, port, attach };
}

/** Without the hooks, the whole method is shorter than that. */
async function isRecorded(session) {
  return (await session.request('frameInfo', { frameId: session.frame.id })).bci > 40;
}

onEachJdk("The recording's bounds", (jdk) => {
  it('hold through fifty million calls in a heap of 256 MB, and its start says so', async () => {
    const session = await recorded(jdk, CALLS, { vmArgs: ['-Xmx256m'] });
    await session.step('stepBack', 'change', { early: '"before"' });
    assert.match((await session.variable('changed')).value, /Not known/);
    await backTo(session, 'count', { i: '49999999' });
    assert.equal(await session.valueOf('calls'), '49999999');
    await lastWrite(session, ['sum'], 'turn');
    await assertLocals(session, { i: '49999999' });
    await session.breakAt();
    const stop = await session.step('reverseContinue');
    assert.match(stop.description, /start of the recording/);
    assert.match(session.output('console'), /keeps the latest 32 MB.*jvmDebug.recordingSize/);
    assert.equal((await session.stack()).at(-1).name, 'Main.main(String[])');
    assert.ok(Number(await session.valueOf('calls')) > 49_000_000);
    await toPresent(session);
    await session.continue();
    assert.equal(await session.expectExit(), 0);
  });

  it('leave the program all of its heap', async () => {
    const blocksKept = async (record) => {
      const vmArgs = ['-Xmx64m', '-XX:+UseSerialGC'];
      const session = await recorded(jdk, HUNGRY, { vmArgs, record, filters: {} });
      if (record) await session.step('stepBack', 'after');
      return Number(await session.valueOf('used'));
    };
    const [without, withRecording] = await Promise.all([blocksKept(false), blocksKept(true)]);
    // The debugger's own classes take about a megabyte.
    assert.ok(withRecording > without - 32, `${withRecording} blocks of 64 KB against ${without}`);
  });
});

onEachJdk(
  "The recording's bounds, with virtual threads,",
  (jdk) => {
    it('hold through 200,000 of them in a heap of 64 MB, and 20,000 at once', async () => {
      const session = await recorded(jdk, CROWD, { vmArgs: ['-Xmx64m'] });
      await session.step('stepBack', 'late');
    });
  },
  21,
);

onEachJdk('Step Back after an attach', (jdk) => {
  it('has what has run since, leaves a running loop as it is, and restores the classes but for an edit', async () => {
    const { jvm, attach } = await server(jdk);
    const first = await attach({ record: true });
    assert.match(first.output('console'), /Main.main is not recorded: it was running/);
    jvm.type('a');
    await first.expectStop('end');
    await first.continue();
    jvm.type('b');
    await first.expectStop('end');
    await first.step('stepBack', 'served', { text: '"old b"' });
    assert.deepEqual(
      (await first.stack()).map(({ name }) => name),
      ['Main.answer(String)', 'Main.main(String[])'],
    );
    assert.equal(await first.valueOf('served'), '1');
    assert.equal(await first.valueOf('lines'), '1 (present value)');
    await first.step('reverseContinue', 'end', { text: '"old a"' });
    await toPresent(first);

    await first.breakAt('loop');
    await first.continue();
    jvm.type('c');
    await first.expectStop('loop');
    edit(first.file, '"old "', '"new "');
    await first.request('redefineClasses');
    await first.step('stepBack', 'end', { text: '"old b"' });
    await first.request('disconnect');
    await jvm.untilOutput(/new c/);

    const second = await attach({});
    jvm.type('d');
    await second.expectStop('end', { text: '"new d"' });
    assert.equal(await isRecorded(second), false);
    assert.doesNotMatch(jvm.output, /WARNING|ASSERTION/);
  });

  it('has a loop that was running for the outermost one', async () => {
    const session = await (await server(jdk, SPINNING)).attach({ record: true });
    await session.expectStop('end');
    await session.step('stepBack', 'reset', { turns: '100000' });
    assert.doesNotMatch(session.output('console'), /work/);
  });

  it('ends by itself if the debugger is killed in the past, and can begin again', async () => {
    const { jvm, attach } = await server(jdk);
    const first = await attach({ record: true });
    jvm.type('a');
    await first.expectStop('end');
    await first.step('stepBack', 'served');
    first.adapter.kill('SIGKILL');
    await jvm.untilOutput(/old a/);

    const second = await attach({ record: true });
    jvm.type('b');
    await second.expectStop('end');
    assert.equal(await isRecorded(second), true);
    await second.step('reverseContinue', 'text', { line: '"b"' });
  });
});

describe('Step Back in a remote JVM', () => {
  it('is refused with the reason, and the rest works', async () => {
    const { jvm, port, attach } = await server(NEWEST);
    const relay = `process.stdin.pipe(require('net').connect(${port}, '127.0.0.1')).pipe(process.stdout)`;
    const session = await attach({ record: true, port: undefined, tunnel: [process.execPath, '-e', relay] });
    assert.match(session.output('important'), /not recorded.*on this machine/);
    jvm.type('a');
    await session.expectStop('end');
    assert.match(await session.refusal('stepBack', { threadId: session.threadId }), /on this machine/);
  });
});
