// Async stack traces of the JDK's own ways to schedule, and what recording them may not do to a program.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { folderWith, ROOT } from '../support/files';
import { javac, onEachJdk } from '../support/jdks';
import { agent, freePort, Process } from '../support/jvm';
import { launchFile, QUICK_START, Session } from '../support/session';
import { slowLink } from '../support/slowLink';
import { briefly, hopsOf, tour } from './support/hops';

const FOLDER = path.join(ROOT, 'test', 'fixtures', 'async', 'jdk');
const SERVICE = path.join(FOLDER, 'Service.java');
const AMBIGUOUS = 'Scheduling stack unknown: the same task object was waiting more than once';
const SKIPPED = 'Scheduling stack not recorded: too many tasks at that time';
const SUBMITTED = 'Task submitted on thread main @submit';

const hopsAt = async (session, threadId) => (await hopsOf(session, threadId)).map((hop) => briefly(session, hop));

/** Has the service do something, and gives its answer. Each word gets a number, so that its answer is its own. */
function asker(type, output) {
  let count = 0;
  return async (word) => {
    const numbered = `${word}${count++}`;
    await type(numbered);
    return (await output.untilOutput(new RegExp(`${numbered}: (.*)\\n`)))[1];
  };
}

async function launchService(jdk, config = {}) {
  const session = await launchFile(jdk, FOLDER, 'Service.java', { vmArgs: QUICK_START, ...config });
  return { session, ask: asker((word) => session.request('writeInput', { text: `${word}\n` }), session) };
}

async function runService(jdk) {
  const port = await freePort();
  const listening = agent(
    `server=y,suspend=n,address=127.0.0.1:${port}${jdk.version >= 21 ? ',includevirtualthreads=y' : ''}`,
  );
  const jvm = new Process(jdk.java, [
    ...QUICK_START,
    listening,
    '-cp',
    javac(jdk, folderWith(), '-g', SERVICE),
    'Service',
  ]);
  await jvm.untilOutput(/ready/);
  const attach = async (config, breakAt = 'serve') =>
    (await Session.open()).start('attach', { port, cwd: FOLDER, ...config }, { file: SERVICE, breakAt });
  return { jvm, port, attach, ask: asker((word) => jvm.type(word), jvm) };
}

/** HotSpot forgets the source of a frame that was running when its class was redefined. */
const withoutRunningLines = (trace) => trace.replace(/(runWorker|Worker\.run|Thread\.run)\(.*?\)/g, '$1');

/** Gives the hops at the stop in one request, and the stack trace that the request makes. */
async function serve(session, ask) {
  const answer = ask('serve');
  await session.expectStop('serve');
  const hops = await hopsAt(session);
  await session.continue();
  return { hops, trace: withoutRunningLines(await answer) };
}

onEachJdk('async stack traces', (jdk) => {
  it("follow each of the JDK's ways to another thread", async () => {
    const session = await launchFile(jdk, FOLDER, 'Tour.java', {
      breakAt: 'reached',
      filters: { uncaught: undefined },
      vmArgs: [...QUICK_START, '-Xverify:all', '-Djava.util.concurrent.ForkJoinPool.common.parallelism=2'],
    });
    const onMain = (kind, marker) => `${kind} on thread main @${marker}`;
    const submitted = (marker) => onMain('Task submitted', marker);
    const expected = [
      ['first', submitted('first')],
      ['main'],
      ['second', submitted('second')],
      ['reused', submitted('once')],
      ['reused', submitted('twice')],
      ['rival', AMBIGUOUS],
      ['rival', AMBIGUOUS],
      ['alike', submitted('alike')],
      ['alike', submitted('alike')],
      ['rival', submitted('alone')],
      ['withdrawn', submitted('withdrawn')],
      ['requeued', submitted('requeued')],
      ['delayed', onMain('Task scheduled', 'delayed')],
      ['periodic', onMain('Task scheduled', 'periodic')],
      ['timer', onMain('Task scheduled', 'timer')],
      ['forkJoin', submitted('forkJoin')],
      ['forked', 'Task forked on thread ForkJoinPool-N-worker-N @forked', submitted('parent')],
      ['stream on main'],
      ['stream', onMain('Forked by a parallel stream', 'stream')],
      ['runAsync', submitted('runAsync')],
      ['sync', onMain('Stage attached', 'sync')],
      ['after stages', submitted('completer')],
      ['async', onMain('Stage attached', 'async')],
      ['both', onMain('Stage attached', 'both')],
      ['thread', onMain('Thread started', 'thread')],
      ['subclass', 'Task submitted on thread own @inSubclass', onMain('Thread started', 'subclass')],
      ...(jdk.version >= 21 ? [['virtual', onMain('Virtual thread started', 'virtual')]] : []),
      [
        'again',
        ...Array(9).fill('Task submitted on thread pool @again'),
        'Task submitted on thread main, before 15 more hops @again',
      ],
    ];
    assert.deepEqual(await tour(session, expected.length), expected);

    assert.equal((await session.expectStop('broken')).reason, 'exception');
    assert.deepEqual(await hopsAt(session), [submitted('broken')]);
    await session.continue();
    assert.equal(await session.expectExit(), 0);
    assert.equal(session.output('console'), '');
  });

  it('come and go with an attach, and leave stack traces as they were', async () => {
    const { jvm, attach, ask } = await runService(jdk);
    const plain = withoutRunningLines(await ask('serve'));

    const first = await attach({ asyncStacks: true });
    assert.deepEqual(await serve(first, ask), { hops: [SUBMITTED], trace: plain });
    await first.request('disconnect');

    const second = await attach({ asyncStacks: true });
    assert.deepEqual(await serve(second, ask), { hops: [SUBMITTED], trace: plain });
    assert.equal(await hooksInExecute(second, ask), true);
    second.adapter.kill('SIGKILL');
    await ask('settle');

    const third = await attach({});
    assert.deepEqual(await serve(third, ask), { hops: [], trace: plain });
    assert.equal(await hooksInExecute(third, ask), false);
    // The JVM's own agent may report the link that the kill has reset.
    assert.doesNotMatch(jvm.output.replace(/^(Listening for|ERROR: transport error|ready|\w+\d: ).*\n/gm, ''), /\S/);
  });
});

/** Stops in ThreadPoolExecutor.execute, which also shows that a breakpoint binds there, and looks at its code. */
async function hooksInExecute(session, ask) {
  await session.request('setFunctionBreakpoints', {
    breakpoints: [{ name: 'java.util.concurrent.ThreadPoolExecutor.execute' }],
  });
  await session.breakAt();
  const answer = ask('serve');
  await session.nextStop();
  assert.match(session.frame.name, /ThreadPoolExecutor\.execute/);
  assert.ok((await session.locals()).some(({ name }) => name === 'this'));
  const memoryReference = session.frame.instructionPointerReference;
  const { instructions } = await session.request('disassemble', {
    memoryReference,
    instructionOffset: -8,
    instructionCount: 16,
  });
  await session.request('setFunctionBreakpoints', { breakpoints: [] });
  await session.continue();
  await answer;
  return instructions.some(({ instruction }) => instruction.includes('Hooks'));
}

onEachJdk(
  'the recording of async stack traces',
  (jdk) => {
    it("never gives a task another request's stack under load, backs off with a note, and recovers", async () => {
      const { session, ask } = await launchService(jdk, { breakAt: 'sample' });
      const answer = ask('load');
      const seen = { right: 0, skipped: 0 };
      for (let sample = 0; sample < Math.floor(60_000 / 499); sample++) {
        await session.expectStop('sample');
        const client = JSON.parse((await session.variable('client')).value);
        const [hop] = await hopsOf(session);
        if (hop.label === SKIPPED) seen.skipped++;
        else {
          assert.match(hop.frames[1].name, new RegExp(`^Service\\.${client}\\b`), hop.label);
          seen.right++;
        }
        await session.continue();
      }
      assert.equal(await answer, '60000');
      assert.ok(seen.right > 0, JSON.stringify(seen));
      assert.equal(session.output('console').match(/only a sample of async stack traces/g)?.length, 1);

      await session.breakAt('serve');
      for (let hops; (hops = (await serve(session, ask)).hops)[0] !== SUBMITTED;) assert.deepEqual(hops, [SKIPPED]);
    });

    it('keeps no class loader alive, and a bounded amount of text', async () => {
      const { session, ask } = await launchService(jdk, { breakAt: 'serve', vmArgs: [...QUICK_START, '-Xmx64m'] });
      const answer = ask('drop');
      await session.expectStop('serve');
      assert.match((await hopsOf(session))[0].frames[0].name, /Plugin\.accept/);
      await session.continue();
      assert.equal(await answer, 'true');
      // Each stack is 6 kB of text.
      assert.ok(Number(await ask('flood')) < 3);
    });

    it('does not give a task that was queued before the attach the stack of a later request', async () => {
      const { attach, ask } = await runService(jdk);
      await ask('queue');
      const session = await attach({ asyncStacks: true });
      await ask('release');
      for (let run = 0; run < 2; run++) {
        await session.expectStop('serve');
        assert.deepEqual(await hopsAt(session), [AMBIGUOUS]);
      }
    });

    it('is read from a thread that is paused in a wait, and costs a stop in main no round trip', async () => {
      const { port, attach, ask } = await runService(jdk);
      const link = await slowLink(port, 1);
      const session = await attach({ port: link.port, asyncStacks: true }, 'other');
      await ask('hold');
      const { id: threadId } = await session.threadNamed('holder');
      await session.request('pause', { threadId });
      await session.nextStop((stop) => stop.threadId === threadId);
      assert.deepEqual(await hopsAt(session), ['Task submitted on thread main @hold']);
      await session.continue();

      const answer = ask('other');
      await session.expectStop('other');
      await session.stack();
      await session.step('next');
      const { commands } = await link.measure(async () => assert.deepEqual(await hopsAt(session), []));
      // ObjectReference's are the commands that read a record.
      assert.deepEqual(
        commands.filter(({ code }) => code >> 8 === 9),
        [],
      );
      await session.continue();
      await answer;
    });

    for (const [title, config, hops] of [
      ['is off with asyncStacks: false', { asyncStacks: false }, []],
      ['is off with jvmDebug.instrument: never', { settings: { instrument: 'never' } }, []],
      ['comes over the link where the option is in doubt', { vmArgs: ['-Xshare:on'] }, [SUBMITTED]],
    ])
      it(title, async () => {
        const { session, ask } = await launchService(jdk, { breakAt: 'serve', ...config });
        assert.deepEqual((await serve(session, ask)).hops, hops);
        assert.equal(session.output('console') + session.output('stderr'), '');
      });

    it('is passed by a step that enters the JDK, and has no returned values', async () => {
      const config = { breakAt: 'submit', stepFilters: { skipClasses: [] } };
      const { session, ask } = await launchService(jdk, config);
      const answer = ask('serve');
      await session.expectStop('submit');
      await session.breakAt();
      const breakpoints = [{ name: 'java.util.concurrent.ThreadPoolExecutor.execute' }];
      await session.request('setFunctionBreakpoints', { breakpoints });
      await session.continue();
      await session.nextStop();
      const { line } = session.frame;
      assert.ok(line > 0);
      await session.step('stepIn');
      assert.match(session.frame.name, /^(ThreadPoolExecutor\.execute|Objects\.requireNonNull)/);
      assert.deepEqual(
        (await session.locals()).filter(({ name }) => name.endsWith('returned')),
        [],
      );
      await session.request('setFunctionBreakpoints', { breakpoints: [] });
      await session.continue();
      await answer;
    });

    it('works on the module path', async () => {
      const cwd = folderWith({
        'module-info.java': 'module shop {}',
        'shop/Service.java': `package shop; ${readFileSync(SERVICE, 'utf8')}`,
      });
      const file = path.join(cwd, 'shop', 'Service.java');
      const modulePaths = [javac(jdk, folderWith(), '-g', file, path.join(cwd, 'module-info.java'))];
      const config = { mainClass: 'shop/shop.Service', modulePaths, cwd, javaExec: jdk.java, vmArgs: QUICK_START };
      const session = await (await Session.open()).start('launch', config, { file, breakAt: 'serve' });
      const ask = asker((word) => session.request('writeInput', { text: `${word}\n` }), session);
      assert.deepEqual((await serve(session, ask)).hops, [SUBMITTED]);
    });

    it('leaves one note, and the session goes on, if the JVM does not take it', async () => {
      const vmArgs = [...QUICK_START, '-Xshare:on', `-Djava.io.tmpdir=${path.join(folderWith(), 'missing')}`];
      const { session, ask } = await launchService(jdk, { breakAt: 'serve', vmArgs });
      assert.deepEqual((await serve(session, ask)).hops, []);
      assert.match(session.output('console'), /^Async stack traces are off, .*IOException.*\n$/);
    });
  },
  17,
);
