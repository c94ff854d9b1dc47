// Each fault at each phase of a session. The phases are reached by events, or held by the link.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, watch, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import path from 'node:path';
import { EventRequest } from '../../src/jdwp/commands/eventRequests';
import { VirtualMachine } from '../../src/jdwp/commands/virtualMachine';
import { HANDSHAKE, PacketSplitter } from '../../src/jdwp/framing';
import { afterTest } from '../support/cleanUp';
import { edit, folderWith } from '../support/files';
import { javac, JDKS } from '../support/jdks';
import { agent, Process, serve } from '../support/jvm';
import { QUICK_START, Session } from '../support/session';

const SOURCE = `import java.util.concurrent.Semaphore;

public class Gate {
    static final Semaphore OPEN = new Semaphore(0);

    static int pass() {
        System.out.println("waiting");
        OPEN.acquireUninterruptibly();
        OPEN.release();
        return 21;
    }

    static int unused() { return 1; }

    public static void main(String[] args) throws Exception {
        Thread keeper = new Thread(() -> {
            try {
                int key = System.in.read();
                if (key == 'q') System.exit(3);
                OPEN.release();
            } catch (Exception e) { }
        });
        keeper.setDaemon(true);
        keeper.start();
        int half = pass(); // @pass
        System.out.println("result " + half * 2 + " " + Thread.interrupted());
    }
}
`;
let builds;

/** The class file, and one with a changed method. */
function classFiles() {
  const compile = (text) => {
    const folder = folderWith({ 'Gate.java': text });
    return readFileSync(path.join(javac(JDKS[0], folder, '-g', path.join(folder, 'Gate.java')), 'Gate.class'));
  };
  return (builds ??= [compile(SOURCE), compile(SOURCE.replace('return 1;', 'return 2;'))]);
}

/** `holdAt` stops the link just before a command. */
async function faultyLink(port, { bySingleBytes = false } = {}) {
  const link = { sockets: [], isStalled: false };
  const server = await serve((near) => {
    const far = connect({ port, host: '127.0.0.1', noDelay: true }).on('error', () => {});
    link.sockets.push(near, far);
    const splitter = new PacketSplitter();
    let handshakeLeft = HANDSHAKE.length;
    near.on('data', (chunk) => {
      const rest = chunk.subarray(handshakeLeft);
      handshakeLeft -= chunk.length - rest.length;
      if (splitter.push(rest).some(({ code }) => code === link.held?.code)) [link.isStalled] = [true, link.onHeld()];
    });
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      let queue = Promise.resolve();
      const trickle = async (chunk) => {
        for (const byte of chunk)
          await new Promise((resolve) => to.write(Buffer.of(byte), () => setImmediate(resolve)));
      };
      from.on(
        'data',
        (chunk) => link.isStalled || (bySingleBytes ? (queue = queue.then(() => trickle(chunk))) : to.write(chunk)),
      );
      from.on('close', () => queue.then(() => to.destroy()));
    }
  });
  return Object.assign(link, {
    port: server.port,
    holdAt: (held) => new Promise((onHeld) => Object.assign(link, { held, onHeld })),
  });
}

async function openSession() {
  const cwd = folderWith({ 'Gate.java': SOURCE, 'out/Gate.class': classFiles()[0] });
  const temporary = folderWith();
  const session = await Session.open({ env: { XDG_CACHE_HOME: temporary, TMPDIR: temporary } });
  session.file = path.join(cwd, 'Gate.java');
  const leftOver = () =>
    readdirSync(temporary, { recursive: true }).filter((name) => /scratch.|^(?!jvm-debug|hsperfdata)/.test(name));
  return { cwd, session, temporary, leftOver };
}

async function stopAtGate({ session, request, config }) {
  await session.start(request, config, { file: session.file, breakAt: 'pass' });
  await session.expectStop('pass');
}

/** Each leads to its phase, and gives the request that is under way there, if any. */
const PHASES = {
  async connecting({ session, request, config, link }) {
    const held = link ? link.holdAt(EventRequest.Set) : session.event('process');
    const pending = session.send(request, config);
    await held;
    return { pending };
  },
  async running({ session, request, config, printed }) {
    await session.start(request, config);
    await printed(/waiting/);
  },
  stopped: stopAtGate,
  async stepping(scene) {
    await stopAtGate(scene);
    await scene.session.request('next', { threadId: scene.session.threadId });
    await scene.printed(/waiting/);
  },
  async evaluating(scene) {
    await stopAtGate(scene);
    const pending = scene.session.send('evaluate', {
      expression: 'pass()',
      context: 'repl',
      frameId: scene.session.frame.id,
    });
    await scene.printed(/waiting/);
    return { pending };
  },
  async redefining(scene) {
    const { session, link, cwd } = scene;
    await stopAtGate(scene);
    await session.request('redefineClasses');
    // From the suspension on, no thread runs that could end the program.
    const held = link?.holdAt(scene.needsThreads ? VirtualMachine.Suspend : VirtualMachine.RedefineClasses);
    if (link) writeFileSync(path.join(cwd, 'out/Gate.class'), classFiles()[1]);
    else edit(session.file, 'return 1;', 'return 2;');
    // For a launch, the compiler is then at work in a scratch folder.
    const compiling = link
      ? undefined
      : untilChange(scene.temporary, () => scene.leftOver().some((name) => name.includes('replace-')));
    const pending = session.send('redefineClasses');
    await Promise.race([held ?? compiling, pending]);
    return { pending };
  },
};

async function untilChange(folder, isDone) {
  const scratch = path.join(folder, 'jvm-debug', 'scratch');
  const folders = existsSync(scratch) ? [scratch, ...readdirSync(scratch).map((name) => path.join(scratch, name))] : [];
  const watchers = folders.filter(existsSync).map((each) => watch(each).on('error', () => {}));
  afterTest(() => watchers.forEach((watcher) => watcher.close()));
  while (!isDone()) await Promise.race(watchers.map((watcher) => once(watcher, 'change')));
}

const GONE = /connection to the JVM|JVM has gone/;
/** `says` is what the user must be told, where there still is a user. */
const FAULTS = {
  'the JVM is killed': { act: ({ jvm }) => jvm.child.kill('SIGKILL'), says: GONE, isFatal: true },
  'the JVM exits': { act: ({ jvm }) => jvm.type('q'), says: /The JVM has exited/, isFatal: true, needsThreads: true },
  'the link is cut': { act: ({ link }) => link.sockets.forEach((socket) => socket.resetAndDestroy()), says: GONE },
  'the link stalls for good': {
    act: ({ link }) => (link.isStalled = true),
    says: /has not answered for 3 s/,
    linkTimeout: 3000,
  },
  'the editor goes away': { act: ({ session }) => session.adapter.stdin.end() },
  'the adapter is killed': { act: ({ session }) => session.adapter.kill('SIGKILL') },
};

async function attachedScene(jdk, { linkTimeout, ...options } = {}) {
  const scene = await openSession();
  const agentOption = agent('server=y,suspend=y,address=127.0.0.1:0');
  const jvm = new Process(jdk.java, [...QUICK_START, agentOption, '-cp', path.join(scene.cwd, 'out'), 'Gate']);
  const link = await faultyLink(Number((await jvm.untilOutput(/address: (\d+)\s/))[1]), options);
  const config = { cwd: scene.cwd, port: link.port, settings: { linkTimeout } };
  return { ...scene, jvm, link, request: 'attach', config, printed: (pattern) => jvm.untilOutput(pattern) };
}

async function expectUnharmed(jvm) {
  jvm.type('o');
  assert.equal(await jvm.exited, 0);
  assert.match(jvm.output, /^result 42 false$/m);
}

Object.entries(PHASES).forEach(([phase, reach], row) => {
  describe(`a fault while ${phase}`, () => {
    Object.entries(FAULTS).forEach(([fault, { act, says, isFatal, linkTimeout, needsThreads }], column) => {
      const jdk = JDKS[(row + column) % JDKS.length];
      // A JVM that has not been let start reads no input.
      if (phase === 'connecting' && fault === 'the JVM exits') return;
      it(`ends an attach cleanly when ${fault} (JDK ${jdk.version})`, async () => {
        const scene = await attachedScene(jdk, { linkTimeout });
        const { session, jvm } = scene;
        const { pending } = (await reach({ ...scene, needsThreads })) ?? {};
        act(scene);
        if (says) {
          await Promise.all([session.event('terminated'), pending]);
          // A stalled link swallows the JVM's last words.
          assert.match(session.output('console'), isFatal && scene.link.isStalled ? GONE : says);
          session.adapter.stdin.end();
        }
        await session.ended;
        // A thread that reaches the step's breakpoint just as the link breaks can be left suspended by the agent.
        if (!isFatal && phase === 'stepping') await jvm.untilOutput(/Listening[^]*Listening/);
        if (!isFatal) await expectUnharmed(jvm);
        if (fault === 'the JVM exits') assert.equal(await jvm.exited, 3);
        assert.deepEqual(scene.leftOver(), []);
      });
    });

    ['the JVM is killed', 'the editor goes away', 'the adapter is killed'].forEach((fault, column) => {
      const jdk = JDKS[(row + column) % JDKS.length];
      it(`leaves nothing of a launch when ${fault} (JDK ${jdk.version})`, async () => {
        const scene = await openSession();
        const { session, cwd } = scene;
        const config = {
          mainClass: 'Gate',
          classPaths: ['out'],
          cwd,
          javaExec: jdk.java,
          vmArgs: QUICK_START,
          shortenCommandLine: 'argfile',
        };
        const { pending } =
          (await reach({ ...scene, request: 'launch', config, printed: (pattern) => session.untilOutput(pattern) })) ??
          {};
        const pid = session.bodiesOf('process')[0].systemProcessId;
        // It ends when that process does.
        const mourner = new Process('tail', [`--pid=${pid}`, '-s', '0.05', '-f', '/dev/null']);
        if (fault === 'the JVM is killed') {
          process.kill(pid, 'SIGKILL');
          await Promise.all([session.event('terminated'), pending]);
          session.adapter.stdin.end();
        } else FAULTS[fault].act(scene);
        await Promise.all([session.ended, mourner.exited]);
        await untilChange(scene.temporary, () => scene.leftOver().length === 0);
      });
    });
  });
});

describe('an exit from the console', () => {
  for (const jdk of JDKS)
    it(`runs the shutdown hooks, and ends the JVM with its code (JDK ${jdk.version})`, async () => {
      const scene = await attachedScene(jdk);
      const { session, jvm } = scene;
      await stopAtGate(scene);
      const expression =
        'Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println("bye"))); System.exit(7)';
      await session.send('evaluate', { expression, context: 'repl', frameId: session.frame.id });
      await session.event('terminated');
      assert.equal(await jvm.exited, 7);
      assert.match(jvm.output, /^bye$/m);
    });
});

describe('a link that delivers single bytes', () => {
  it('carries every phase', async () => {
    const scene = await attachedScene(JDKS[0], { bySingleBytes: true });
    const { session, jvm, cwd } = scene;
    await stopAtGate(scene);
    assert.equal(await session.valueOf('unused() + args.length'), '1');
    await session.request('redefineClasses');
    writeFileSync(path.join(cwd, 'out/Gate.class'), classFiles()[1]);
    assert.deepEqual((await session.request('redefineClasses')).changedClasses, ['Gate']);
    assert.equal(await session.valueOf('unused()'), '2');
    jvm.type('o');
    await session.step('next');
    await session.request('disconnect');
    await expectUnharmed(jvm);
  });
});
