import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { listJvms } from '../../src/target/local/localJvms';
import { Deferred } from '../../src/util/async';
import { afterTest } from '../support/cleanUp';
import { Terminal } from '../support/debugTerminal';
import { edit, folderWith } from '../support/files';
import { javac, JDKS, onEachJdk } from '../support/jdks';
import { agent, isAlive, Process, serve } from '../support/jvm';
import { QUICK_START } from '../support/session';

const MAIN = `package shop;
import java.io.*;
import java.util.*;
public class Main {
  static String first = "first"; // @first
  static String answer(String line) {
    return "old " + line; // @answer
  }
  static void java(List<String> options) throws Exception {
    List<String> line = new ArrayList<>(options);
    line.add(0, System.getProperty("java.home") + "/bin/java");
    line.addAll(Arrays.asList("-cp", "classes", "shop.Main"));
    System.out.println("fork ended with " + new ProcessBuilder(line).inheritIO().start().waitFor());
  }
  public static void main(String[] args) throws Exception {
    System.out.println("began " + System.getProperty("user.flag") + " " + args.length); // @began
    String mode = args.length > 0 ? args[0] : "";
    if (mode.equals("fork")) java(Arrays.asList("-Duser.flag=fork"));
    if (mode.equals("copy")) java(java.lang.management.ManagementFactory.getRuntimeMXBean().getInputArguments());
    if (mode.equals("count")) Counter.start();
    if (mode.equals("serve") || mode.equals("count")) {
      Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println("hook")));
      System.out.println("ready");
      BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
      for (String line; (line = input.readLine()) != null; ) System.out.println(answer(line));
    }
    System.exit(7);
  }
}`;
const SOURCES = {
  'src/shop/Main.java': MAIN,
  'src/shop/Counter.java': `package shop;
    import sun.misc.Signal;
    class Counter { static void start() { Signal.handle(new Signal("INT"), signal -> System.out.println("INT")); } }`,
  'tools/Launcher.java': `package org.codehaus.plexus.classworlds.launcher;
    public class Launcher { public static void main(String[] args) { System.out.println("built"); } }`,
  'tools/GradleWorkerMain.java': `package worker.org.gradle.process.internal.worker;
    public class GradleWorkerMain { public static void main(String[] args) { System.out.println("worked"); } }`,
};
const [MAVEN, WORKER] = [
  'org.codehaus.plexus.classworlds.launcher.Launcher',
  'worker.org.gradle.process.internal.worker.GradleWorkerMain',
];

const argumentsOf = (pid) => readFileSync(`/proc/${pid}/cmdline`, 'latin1').split('\0').slice(1, -1);

onEachJdk('the debug terminal', (jdk) => {
  let home, cwd, file, terminal;
  const line = (...args) => [...QUICK_START, '-cp', 'classes', ...args];
  const java = (args, options, where = terminal) => where.run(jdk.java, line(...args), { cwd, ...options });
  const debugged = (breakAt) => terminal.session({ file, breakAt });
  const expectPlainRun = async (job, stdout = 'began null 0\n') =>
    assert.deepEqual([await job.exited, job.stdout], [7, stdout], job.output);
  const serving = async (mode = 'serve', breakAt = []) => {
    const job = java(['shop.Main', mode]);
    const session = await debugged(breakAt);
    await job.untilOutput(/ready/);
    return [job, session];
  };
  const ownTerminal = async (options) => {
    const own = await Terminal.open({ storage: folderWith(), ...options });
    afterTest(() => own.close('SIGKILL'));
    return own;
  };

  before(async () => {
    home = mkdtempSync(path.join(tmpdir(), 'jvm-debug-test-'));
    cwd = path.join(home, 'shop');
    file = path.join(cwd, 'src/shop/Main.java');
    const opening = Terminal.open({
      storage: path.join(home, "Application Support's"),
      usersVariables: { JAVA_TOOL_OPTIONS: '"-javaagent:/an earlier/jvm-debug-0123abcd.jar" -Dfrom=user' },
      env: { HOME: home },
    });
    for (const [name, text] of Object.entries(SOURCES)) {
      mkdirSync(path.dirname(path.join(cwd, name)), { recursive: true });
      writeFileSync(path.join(cwd, name), text);
    }
    javac(jdk, path.join(cwd, 'classes'), '-g', ...Object.keys(SOURCES).map((name) => path.join(cwd, name)));
    for (const [jar, main] of Object.entries({ 'my shop.jar': 'shop.Main', 'tool.jar': MAVEN }))
      execFileSync(jdk.tool('jar'), ['cfe', jar, main, '-C', 'classes', '.'], { cwd });
    terminal = await opening;
  });
  beforeEach(() => (terminal.names.length = 0));
  after(async () => {
    await terminal.close();
    rmSync(home, { recursive: true });
  });

  it("stops at the first line of a script's program, and keeps its options, input, output and exit code", async () => {
    const script = `"$0" ${QUICK_START.join(' ')} -Duser.flag=set -jar 'my shop.jar' serve`;
    const job = terminal.run('sh', ['-c', script, jdk.java], { cwd });
    const session = await debugged('first');
    await session.expectStop('first');
    assert.equal(await session.valueOf('System.getProperty("from")'), '"user"');
    const { name, processId } = session.configuration;
    assert.deepEqual([name, (await session.event('process')).systemProcessId], ['my shop.jar', processId]);
    const listed = (await listJvms()).filter((jvm) => jvm.cwd === cwd).map((jvm) => jvm.pid);
    assert.deepEqual(listed, [processId]);
    await session.continue();
    job.child.stdin.end('tea\n');
    await expectPlainRun(job, 'began set 1\nready\nold tea\nhook\n');
    await session.event('terminated');
    assert.equal(job.output.replace(/^Picked up JAVA_TOOL_OPTIONS: .*\n/gm, ''), job.stdout);
    assert.deepEqual(
      readdirSync(path.dirname(terminal.env.JVM_DEBUG_TERMINAL)).filter((each) => /\.\d/.test(each)),
      [],
    );
  });

  it('passes on the bytes of each argument, in any locale', async () => {
    const words = `'' 'a  b' "it's \\"$(printf '\\303\\251 \\377')\\"\n" '*' '$HOME' ''`;
    for (const LC_ALL of ['C.UTF-8', 'C']) {
      const script = `exec "$0" ${line('shop.Main').join(' ')} "$(printf '\\303\\251')" ${words}`;
      const job = terminal.run('sh', ['-c', script, jdk.java], { cwd, env: { LC_ALL } });
      const session = await debugged('began');
      await session.expectStop('began');
      assert.deepEqual(argumentsOf(session.configuration.processId).slice(3), argumentsOf(job.pid));
      await session.continue();
      await expectPlainRun(job, 'began null 7\n');
    }
  });

  it('debugs several JVMs at once, and those that they start, also with a copy of their own options', async () => {
    const jobs = ['fork', 'copy'].map((mode) => java(['shop.Main', mode]));
    const sessions = [];
    for (let count = 0; count < 4; count++) {
      sessions.push(await debugged('began'));
      await sessions[count].expectStop('began');
      if (count > 0) await sessions[count].continue();
      if (count === 2) await sessions[0].continue();
    }
    await expectPlainRun(jobs[0], 'began null 1\nbegan fork 0\nfork ended with 7\n');
    await expectPlainRun(jobs[1], 'began null 1\nbegan null 0\nfork ended with 7\n');
    assert.deepEqual(terminal.names, Array(4).fill('shop.Main'));
  });

  it('leaves tools alone, and JVMs with a debug agent of their own, but not the tests of a build', async () => {
    const own = agent('server=y,suspend=n,quiet=y,address=127.0.0.1:0');
    const options = path.join(folderWith({ options: own.replace('-agentlib:jdwp=', '-Xrunjdwp:') }), 'options');
    for (const job of [
      java([MAVEN]),
      java(['-jar', 'tool.jar']),
      java([WORKER, "'Gradle Worker Daemon 1'"]),
      java(['-version']),
      terminal.run(jdk.tool('javac'), ['-version']),
      terminal.run(jdk.tool('jar'), ['tf', 'tool.jar'], { cwd }),
    ])
      assert.equal(await job.exited, 0, job.output);
    await expectPlainRun(java([own, 'shop.Main']));
    await expectPlainRun(java(['shop.Main'], { env: { _JAVA_OPTIONS: own } }));
    if (jdk.version > 8) await expectPlainRun(java([`@${options}`, 'shop.Main']));
    await expectPlainRun(java(['shop.Main'], { env: { JVM_DEBUG_TERMINAL: '' } }));

    const tests = java([WORKER, "'Gradle Test Executor 1'"]);
    await debugged();
    assert.deepEqual([await tests.exited, tests.stdout, terminal.names], [0, 'worked\n', ['Tests of shop']]);
  });

  if (jdk.version > 8)
    it('debugs a source file, and a module that requires nothing', async () => {
      const hello = `package hi; public class Hello { public static void main(String[] args) throws Exception {
        int count = args.length;
        Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println("hook")));
        System.out.println("ready"); // @hello
        Thread.sleep(600_000);
      } }`;
      const folder = folderWith({ 'hi/Hello.java': hello, 'module-info.java': 'module hi {}' });
      const source = path.join(folder, 'hi/Hello.java');
      javac(jdk, path.join(folder, 'out'), '-g', source, path.join(folder, 'module-info.java'));
      for (const args of [['hi/Hello.java'], ['--limit-modules', 'hi', '-p', 'out', '-m', 'hi/hi.Hello']]) {
        const job = terminal.run(jdk.java, [...QUICK_START, ...args], { cwd: folder });
        const session = await terminal.session({ file: source, breakAt: 'hello' });
        await session.expectStop('hello', { count: '0' });
        await session.continue();
        await job.untilOutput(/ready/);
        job.child.kill('SIGHUP');
        assert.deepEqual([await job.exited, job.stdout], [129, 'ready\nhook\n']);
      }
      assert.deepEqual(terminal.names, ['Hello.java', 'hi.Hello']);
    });

  it('gives the program each signal once, whether it is for the group or for the process', async () => {
    const [job] = await serving('count');
    job.signalGroup('SIGINT');
    await job.untilOutput(/INT/);
    job.type('between');
    await job.untilOutput(/between/);
    job.child.kill('SIGINT');
    await job.untilOutput(/between\nINT/);
    job.child.kill('SIGTERM');
    assert.deepEqual([await job.exited, job.stdout], [143, 'began null 1\nready\nINT\nold between\nINT\nhook\n']);
  });

  it('ends the program at Ctrl+C, also before it has begun, and when its stand-in is killed', async () => {
    const [interrupted] = await serving();
    interrupted.signalGroup('SIGINT');
    assert.deepEqual([await interrupted.exited, interrupted.stdout], [130, 'began null 1\nready\nhook\n']);

    const early = java(['shop.Main']);
    const { processId } = (await terminal.next('configuration')).configuration;
    early.signalGroup('SIGINT');
    assert.deepEqual([await early.exited, early.stdout, isAlive(processId)], [130, '', false]);

    const [killed, session] = await serving();
    killed.child.kill('SIGKILL');
    await Promise.all([session.event('terminated'), killed.exited]);
  });

  it('replaces code, refuses a restart, runs on after Disconnect, and ends at Stop', async () => {
    const [job, session] = await serving('serve', 'answer');
    edit(file, '"old "', '"new "');
    afterTest(() => writeFileSync(file, MAIN));
    assert.deepEqual((await session.request('redefineClasses')).changedClasses, ['shop.Main']);
    assert.match(
      await session.refusal('restart', { arguments: session.configuration }),
      /run it again in its terminal/,
    );
    job.type('tea');
    await session.expectStop('answer', { line: '"tea"' });
    await session.request('disconnect');
    job.child.stdin.end('milk\n');
    await expectPlainRun(job, 'began null 1\nready\nnew tea\nnew milk\nhook\n');

    const [stopped, other] = await serving();
    await other.request('disconnect', { terminateDebuggee: true });
    assert.deepEqual([await stopped.exited, stopped.stdout], [143, 'began null 1\nready\nhook\n']);
  });

  it('runs a program once if it gets no session, if its child dies, or if it cannot be started again', async () => {
    const refused = java(['shop.Main']);
    await terminal.refuseSession();
    await expectPlainRun(refused);

    const orphaned = java(['shop.Main']);
    process.kill((await terminal.next('configuration')).configuration.processId, 'SIGKILL');
    await expectPlainRun(orphaned);
    assert.match((await terminal.next('warning')).warning, /^shop.Main runs without .* ended before the program began/);

    const script = `"$0" ${line('shop.Main').join(' ')} <(echo)`;
    await expectPlainRun(terminal.run('bash', ['-c', script, jdk.java], { cwd }), 'began null 1\n');
    assert.match((await terminal.next('warning')).warning, /^shop.Main runs without .* open file descriptor/);
  });

  it('runs programs when the editor is frozen or has gone, whenever that happens', async () => {
    const frozen = await ownTerminal({ patienceMs: 400 });
    frozen.editor.kill('SIGSTOP');
    await expectPlainRun(java(['shop.Main'], {}, frozen));

    const own = await ownTerminal();
    const stopped = java(['shop.Main'], {}, own);
    await (await own.session({ file, breakAt: 'began' })).expectStop('began');
    const starting = java(['shop.Main'], {}, own);
    await own.next('configuration');
    await own.close('SIGKILL');
    for (const job of [stopped, starting, java(['shop.Main'], {}, own)]) await expectPlainRun(job);

    // The next editor clears up, and takes the terminal over.
    const address = own.env.JVM_DEBUG_TERMINAL;
    const next = await ownTerminal({ storage: path.dirname(address), address });
    const revived = java(['shop.Main'], {}, own);
    await next.session();
    await expectPlainRun(revived);
    await next.close();
    assert.match(readdirSync(path.dirname(address)).join(), /^jvm-debug-\w+\.jar$/);
    await expectPlainRun(java(['shop.Main'], {}, own));
  });

  if (jdk !== JDKS[0]) return;

  it("debugs although the shell's profile replaces JAVA_TOOL_OPTIONS", async () => {
    const HOME = folderWith({ '.bashrc': 'export JAVA_TOOL_OPTIONS=-Duser.flag=profile\n' });
    const own = await ownTerminal({ env: { HOME } });
    const script = `. ~/.bashrc; "$0" ${line('shop.Main').join(' ')}`;
    const job = own.run('sh', ['-c', script, jdk.java], { cwd, env: { HOME } });
    await own.session();
    await expectPlainRun(job, 'began profile 0\n');
  });

  it('keeps its secrets from other users, listens on loopback, and hangs up on those who lack the secret', async () => {
    const address = terminal.env.JVM_DEBUG_TERMINAL;
    assert.deepEqual(
      [address, path.dirname(address)].map((each) => statSync(each).mode & 0o777),
      [0o600, 0o700],
    );
    const [port, ...secrets] = readFileSync(address, 'utf8').split(' ').slice(0, 3);
    const listeners = readFileSync('/proc/net/tcp', 'utf8').matchAll(/(\w{8}):(\w{4}) 0{8}:0000 0A/g);
    assert.deepEqual(
      [...listeners].filter((each) => parseInt(each[2], 16) === Number(port)).map((each) => each[1]),
      ['0100007F'],
    );
    for (const words of [`hello ${btoa('0'.repeat(32))}\nready\n`, 'hello\n', 'ready\n', 'x'.repeat(70_000)]) {
      const socket = connect(Number(port), '127.0.0.1').on('error', () => {});
      socket.resume().write(words);
      await new Promise((resolve) => socket.on('close', resolve));
      assert.equal(socket.bytesRead, 0);
    }

    const [job, session] = await serving();
    const visible = [
      job.output,
      ...[job.pid, session.configuration.processId].flatMap(argumentsOf),
      JSON.stringify(terminal.env),
    ];
    for (const secret of secrets) assert.ok(!visible.join().includes(secret));
    await session.request('disconnect');
  });

  it("gives no session to another JVM that dials a child's port", async () => {
    const [port, secret] = readFileSync(terminal.env.JVM_DEBUG_TERMINAL, 'utf8').split(' ');
    const standIn = connect(Number(port), '127.0.0.1').setEncoding('utf8');
    afterTest(() => standIn.destroy());
    standIn.write(`hello ${btoa(secret)}\n`);
    await once(standIn, 'data');
    standIn.write(`program ${btoa('shop.Main')}  ${btoa(cwd)} ${btoa(jdk.java)}\nready\nstarted ${btoa('0')}\n`);
    const [offer] = await once(standIn, 'data');
    const ticket = path.join(folderWith({ ticket: `${'0'.repeat(32)} shop.Main` }), 'ticket');
    for (const options of [[], [`-Djvmdebug.ticket=${ticket}`]]) {
      const { promise: hungUp, resolve } = new Deferred();
      const relay = await serve((socket) => {
        const editor = connect(parseInt(offer), '127.0.0.1').on('error', () => {});
        socket.pipe(editor.on('close', resolve)).pipe(socket);
      });
      java([...options, agent(`server=n,suspend=y,address=127.0.0.1:${relay.port}`), 'shop.Main']);
      await hungUp;
    }
    assert.deepEqual(terminal.names, []);
  });

  it("tells nothing to a stranger who has the editor's port, and takes nothing from it", async () => {
    let heard = '';
    const stranger = await serve((socket) =>
      socket.on('data', (text) => ((heard += text), socket.write(`guess\n${stranger.port} proof\n`))),
    );
    const address = path.join(folderWith({ address: `${stranger.port} one other 60000 1` }), 'address');
    const env = { ...process.env, ...terminal.env, JVM_DEBUG_TERMINAL: address };
    const job = new Process(jdk.java, line('shop.Main'), { cwd, env });
    assert.deepEqual([await job.exited, heard], [7, `hello ${btoa('one')}\n`]);
  });
});
