import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { dumpHeap, runningRecordings, startRecording, stopRecording } from '../../src/diagnostics/toolbox/recordings';
import { flagsOf, heapFiguresOf, propertiesOf, threadDumpOf } from '../../src/diagnostics/toolbox/reports';
import { jcmd } from '../../src/target/local/attachListener';
import { requireJvm } from '../../src/target/local/localJvms';
import { folderWith } from '../support/files';
import { JDKS, onEachJdk } from '../support/jdks';
import { attach, listeningFixture } from '../support/jvm';
import { sickJvm } from '../support/sick';

const { signal } = new AbortController();
const magicOf = (file, length) => readFileSync(file).toString('latin1', 0, length);

/** app.Server at a breakpoint that suspends every thread. */
async function frozenServer(jdk) {
  const server = await listeningFixture(jdk, 'app.Server');
  const session = await attach(jdk, 'app.Server', { port: server.port, breakAt: { marker: 'answer', mode: 'all' } });
  server.type('hello');
  assert.ok((await session.expectStop('answer')).allThreadsStopped);
  return { server, session, jvm: await requireJvm(server.pid) };
}

onEachJdk('the jcmd toolbox', (jdk) => {
  it('reports flags, properties, heap figures and threads, and writes a heap dump', async () => {
    const sick = await sickJvm(jdk, ['-Xmx48m', '-Dshop.url=http://a/b?c=d\x1b[31m']);
    const jvm = await requireJvm(sick.pid);
    const [flags, properties, threads] = await Promise.all(
      [flagsOf, propertiesOf, threadDumpOf].map((report) => report(jvm, signal)),
    );
    assert.match(flags, /^-XX:MaxHeapSize=50331648$[^]*^java_command: app.Sick$[^]*bool UseSerialGC +:?= true/m);
    assert.match(properties, /^java\.home=[^]*^shop\.url=http:\/\/a\/b\?c=d\\u001b\[31m$[^]*^user\.dir=/m);
    assert.match(threads, /Found 2 deadlocks/);

    const root = folderWith({ 'plain folder/old.hprof': 'precious', '100%p "é\'/old.hprof': 'precious' });
    for (const folder of readdirSync(root).map((name) => path.join(root, name))) {
      const [old, fresh] = ['old.hprof', 'new %p.hprof'].map((name) => path.join(folder, name));
      await assert.rejects(dumpHeap(jvm, { file: old, overwrite: false }, signal), /exists already/);
      assert.equal(readFileSync(old, 'utf8'), 'precious');
      await dumpHeap(jvm, { file: old, overwrite: true }, signal);
      await dumpHeap(jvm, { file: fresh, overwrite: false }, signal);
      assert.deepEqual([magicOf(old, 12), magicOf(fresh, 12)], ['JAVA PROFILE', 'JAVA PROFILE']);
      assert.deepEqual(readdirSync(folder).sort(), ['new %p.hprof', 'old.hprof']);
    }
    await assert.rejects(dumpHeap(jvm, { file: path.join(root, 'no', 'a'), overwrite: true }, signal), /no folder/);
    assert.match(
      await heapFiguresOf(jvm, signal),
      /eden space \d+K, +\d+% used\n[^]* 4 in \d\.\d+ s[^]*Last cause: Heap Dump/,
    );
    assert.equal(sick.output, 'ready\n');
  });

  it('works while the debugger has all threads suspended, and leaves the program suspended', async () => {
    const { server, session, jvm } = await frozenServer(jdk);
    const released = async (work) => {
      for (const done = work.then(() => true); ;) {
        await session.request('releaseToolThreads');
        if (await Promise.race([done, sleep(50)])) return work;
      }
    };
    const [heap, flight] = ['a.hprof', 'a.jfr'].map((name) => path.join(folderWith(), name));
    assert.match(await released(propertiesOf(jvm, signal)), /^sun.java.command=app.Server$/m);
    await released(dumpHeap(jvm, { file: heap, overwrite: false }, signal));
    assert.equal(magicOf(heap, 12), 'JAVA PROFILE');

    await released(startRecording(jvm, signal));
    await assert.rejects(released(startRecording(jvm, signal)), /being recorded already/);
    const [recording] = await released(runningRecordings(jvm, signal));
    assert.equal(recording.name, 'jvm-debug');
    await released(stopRecording(jvm, recording, { file: flight, overwrite: false }, signal));
    assert.match(execFileSync(jdk.tool('jfr'), ['summary', flight], { encoding: 'utf8' }), /jdk.JVMInformation +[1-9]/);
    assert.deepEqual(await released(runningRecordings(jvm, signal)), []);

    assert.equal(await session.valueOf('request'), '"hello"');
    assert.doesNotMatch(server.output, /HELLO|thread dump/);
    await session.continue();
    await server.untilOutput(/HELLO/);
  });
});

describe('a JVM that another debugger has suspended', () => {
  it('is given up on with the reason, and is none the worse for it', async () => {
    const { server, session, jvm } = await frozenServer(JDKS[0]);
    const folder = folderWith();
    const cancelling = new AbortController();
    const dumping = dumpHeap(jvm, { file: path.join(folder, 'a.hprof'), overwrite: false }, cancelling.signal);
    await assert.rejects(jcmd(jvm, 'VM.uptime', signal, 500), /within 0.5 s.*all threads suspended. Continue there/);
    cancelling.abort(new Error('cancelled'));
    await assert.rejects(dumping, /cancelled/);
    assert.deepEqual(readdirSync(folder), []);

    // A file that appears while the JVM is silent is not replaced.
    const file = path.join(folder, 'b.hprof');
    const late = assert.rejects(dumpHeap(jvm, { file, overwrite: false }, signal), /exists already/);
    while (readdirSync(folder).length === 0) await sleep(5);
    writeFileSync(file, 'precious');
    await session.continue();
    await late;
    assert.equal(readFileSync(file, 'utf8'), 'precious');
    await server.untilOutput(/HELLO/);
    assert.doesNotMatch(server.output, /thread dump/);
  });
});
