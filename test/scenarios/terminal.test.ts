import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { CLI, folderWith, lineOf, ROOT } from '../support/files';
import { fixtureClasses, fixtureFolders, fixtureSource, JDKS, NEWEST, onEachJdk } from '../support/jdks';
import { agent, freePort, listeningFixture, Process, runFixture } from '../support/jvm';

/** No start-up file or history of the person who runs the tests is read. */
function environment(jdk, home) {
  const XDG_CACHE_HOME = path.join(ROOT, '.test-cache');
  return { ...process.env, JAVA_HOME: jdk.home, XDG_CACHE_HOME, XDG_STATE_HOME: home, HOME: home, USERPROFILE: home };
}

function terminal(jdk, args, cwd = folderWith(), home = folderWith()) {
  return new Process(process.execPath, [CLI, ...args], { cwd, env: environment(jdk, home) });
}

function fixtureOptions(jdk) {
  return ['-classpath', fixtureClasses(jdk), '-sourcepath', fixtureFolders(jdk)[0]];
}

/** Sends a line, and gives what is printed from then until `pattern` matches. */
async function ask(session, line, pattern, ending = '\n') {
  session.output = '';
  session.child.stdin.write(line + ending);
  await session.untilOutput(pattern);
  return session.output;
}

async function piped(jdk, args, commands, cwd, home) {
  const debuggerProcess = terminal(jdk, args, cwd, home);
  debuggerProcess.child.stdin.end(commands.join('\n'));
  return { code: await debuggerProcess.exited, output: debuggerProcess.output };
}

function assertInOrder(output, ...parts) {
  parts.reduce((from, part) => {
    assert.ok(output.includes(part, from), `no "${part}" after offset ${from} in:\n${output}`);
    return output.indexOf(part, from) + part.length;
  }, 0);
}

onEachJdk('the terminal debugger', (jdk) => {
  it("takes jdb's options and commands from a pipe, and waits for each stop", async () => {
    const line = (marker) => lineOf(fixtureSource(jdk, 'app.Steps'), marker);
    const options = [...fixtureOptions(jdk), 'app.Steps'];
    const { code, output } = await piped(jdk, options, [
      'where',
      `stop at app.Steps:${line('start')}`,
      'stop in app.Steps.both',
      'run',
      'step',
      'next',
      'where',
      'list',
      'locals',
      'print result + 1',
      'print nope',
      'frobnicate',
      'step up',
      'cont',
      'up',
      'print four',
      'cont',
    ]);
    assert.equal(code, 0);
    assertInOrder(
      output,
      'No thread is stopped',
      `Breakpoint hit: "thread=main", app.Steps.main(), line=${line('start')} bci=0`,
      'Step completed',
      `[2] app.Steps.main (Steps.java:${line('start')})`,
      `${line('twiceReturn')} =>         return result;`,
      'number = 2\nresult = 4',
      'result + 1 = 5',
      'Cannot find nope',
      'no command "frobnicate"',
      'app.Steps.both()',
      'main[2] print four',
      'four = 4',
      '4 aa13',
      'The application exited',
    );
  });

  it('stays with the stepping thread while another is stopped, and switches on request', async () => {
    const session = terminal(jdk, ['-classpath', fixtureClasses(jdk), 'app.Workers', '2', '1']);
    session.type(`stop thread at app.Workers:${lineOf(fixtureSource(jdk, 'app.Workers'), 'work')}\nrun`);
    const [, first, second] = await session.untilOutput(/hit: "thread=worker-(\d)"[^]*hit: "thread=worker-(\d)"/);
    session.type('next\nprint label\nthreads');
    const [, id] = await session.untilOutput(new RegExp(`(\\d+) +worker-${second}`));
    session.type(`thread ${id}\nprint id\nquit`);
    await session.exited;
    assertInOrder(session.output, `label = "w${first}r0"`, `worker-${second}[1] print id`, `id = ${second}`);
  });

  it('compiles a source file, and quit ends the program', async () => {
    const cwd = folderWith({
      'Loop.java':
        'class Loop {\n public static void main(String[] args) {\n  Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println("hook")));\n  while (true) Thread.yield();\n }\n}',
    });
    const { code, output } = await piped(
      jdk,
      ['-Dword=x', 'Loop.java', 'one'],
      ['stop at Loop:4', 'run', 'print args[0] + System.getProperty("word")', 'quit', 'print 1'],
      cwd,
    );
    assert.equal(code, 0);
    assertInOrder(output, '= "onex"', 'hook');
    assert.doesNotMatch(output, /print 1/);
  });

  it('attaches with no sources, and leaves the JVM running', async () => {
    const jvm = await listeningFixture(jdk, 'app.Server');
    await jvm.untilOutput(/ready/);
    const session = terminal(jdk, ['-attach', `localhost:${jvm.port}`]);
    session.type(`stop at app.Server:${lineOf(fixtureSource(jdk, 'app.Server'), 'answer')}\ncont\nprint request\nquit`);
    await session.untilOutput(/Set breakpoint/);
    jvm.type('hello');
    assert.equal(await session.exited, 0);
    assertInOrder(session.output, 'request = "hello"');
    await jvm.untilOutput(/HELLO/);
  });

  it('names what is wrong, and exits with an error', async () => {
    for (const [args, message] of [
      [['-bogus'], /-bogus is not an option/],
      [['Absent'], /Absent was not found/],
      [['-attach', 'x'], /not an address/],
      [['-attach', `${await freePort()}`], /Nothing is listening/],
    ]) {
      const { code, output } = await piped(jdk, args, []);
      assert.notEqual(code, 0);
      assert.match(output, message);
    }
  });
});

describe('the terminal debugger in place of jdb', () => {
  const [jdk] = JDKS;
  const line = (marker) => lineOf(fixtureSource(jdk, 'app.Ledger'), marker);
  /** What ends jdb's answer to each kind of command. A prompt alone may be a late one of the command before. */
  const ANSWERS = [
    [/^(run|cont|next|step)/, /bci=\d+\n[^]*\] $/],
    [/^(print|set)/, / = .*\n[^]*\] $/],
    [/^where/, /app.Ledger.main \([^]*\] $/],
    [/^up/, /\[2\] $/],
    [/^/, /[>\]] $/],
  ];
  const SCRIPTS = {
    'breakpoints and steps': () => [
      ...[
        'stop in app.Ledger.main',
        `stop at app.Ledger:${line('each')}`,
        'run',
        'next',
        'step',
        'print label',
        'step',
      ],
      ...['where', 'step up', 'stepi', 'next', 'print entry', 'cont', 'print sum', 'set sum = 100', 'step', 'wherei'],
      ...['print number * 1.5', 'up', 'print ledger.entries', 'print ledger.fee', 'cont', 'print sum'],
    ],
    'watches, exceptions and traces': () => [
      ...['watch app.Ledger.total', 'catch java.lang.IllegalArgumentException', 'run', 'print amount', 'cont'],
      ...[
        'print this.total',
        'unwatch app.Ledger.total',
        'stop in app.Ledger.doubled(int)',
        'cont',
        'clear app.Ledger.doubled(int)',
      ],
      ...['trace methods', 'cont', 'cont', 'print number', 'untrace', 'cont', 'where', 'print value'],
    ],
  };

  /** The places of the stops, the frames and the values. */
  const factsIn = (output) =>
    [...output.matchAll(/"thread=main", \S+, line=\d+ bci=\d+|\[\d\] app\.\S+ \(.*|^ \S[^\n]* = .*/gm)].map(
      ([fact]) => fact,
    );

  for (const [title, script] of Object.entries(SCRIPTS))
    it(`gives the same stops and values for ${title}`, async () => {
      const args = ['-classpath', fixtureClasses(jdk), 'app.Ledger'];
      const ours = piped(jdk, args, script());
      const cwd = folderWith();
      const jdb = new Process(jdk.tool('jdb'), [`-J-Duser.home=${cwd}`, '-J-XX:TieredStopAtLevel=1', ...args], { cwd });
      await jdb.untilOutput(/> $/);
      let theirs = '';
      // jdb does not wait for a stop, and evaluates in the background.
      for (const command of script()) {
        const [, answer] = ANSWERS.find(([start]) => start.test(command));
        theirs += `\n${await ask(jdb, command, answer)}`;
      }
      jdb.type('exit');
      await jdb.exited;
      const expected = factsIn(theirs.replaceAll(/main\[\d\] /g, '\n'));
      assert.ok(expected.length > 10, theirs);
      assert.deepEqual(factsIn((await ours).output), expected);
    });

  it('traces the exit of one frame, lists what an array holds, and survives a failing toString()', async () => {
    const { output } = await piped(
      jdk,
      [...fixtureOptions(jdk), 'app.Ledger'],
      [
        'stop in app.Ledger.doubled',
        'run',
        'clear app.Ledger.doubled',
        'clear',
        'trace method exit',
        'cont',
        'trace',
        'dump new int[203]',
        'list nope',
        'up',
        'mark view ledger.entries.subList(0, 1)',
        'print ledger.entries.add(last)',
        'print view',
        'redefine',
        'quit',
      ],
    );
    assertInOrder(
      output,
      'No breakpoints set.',
      'Method exited: return value = 6, "thread=main", app.Ledger.doubled()',
      'Nothing is traced.',
      '[199] = 0\n    … and 3 more',
      'This file declares no method nope.',
      '<toString() failed: ',
      'ConcurrentModificationException',
      'No code has changed.',
    );
  });

  it('reads start-up files, repeats and monitors commands, and takes the program from "run"', async () => {
    const home = folderWith({ '.jdbrc': `# Mine\nstop at app.Ledger:${line('each')} if entry.amount > 5\n` });
    const cwd = folderWith({ 'jdb.ini': 'watch access app.Ledger.fee\nread loop', loop: 'read jdb.ini', more: 'up\n' });
    const commands = [
      `use ${fixtureFolders(jdk)[0]}`,
      'stop go in app.Ledger.check',
      'run app.Ledger "a b" c',
      'print entry',
    ];
    commands.push('monitor where', '2 step', 'unmonitor 1', 'reenter', 'read more', 'list check', 'down', 'pop');
    commands.push('print sum', '!! + 1', 'print ledger.fee.cents', 'watch', `clear app.Ledger:${line('each')}`);
    commands.push('catch caught java.lang.Illegal*', 'ignore java.lang.Illegal*', 'catch', 'cont');
    const { code, output } = await piped(jdk, ['-classpath', fixtureClasses(jdk)], commands, cwd, home);
    assert.equal(code, 0);
    assertInOrder(
      output,
      ...[path.join(home, '.jdbrc'), path.join(cwd, 'jdb.ini'), 'jdb.ini reads itself'],
      ...['sum += doubled(entry.amount)', 'entry = "cake:40"'],
      ...[`[1] app.Ledger.doubled (Ledger.java:${line('doubled')})`, `(Ledger.java:${line('doubled') + 1})`],
      ...[`line=${line('doubled')} bci=0`, 'main[2] list check', 'static void check', 'Frame popped'],
      ...[' sum = 6', ' sum + 1 = 7', 'watch accesses of app.Ledger.fee'],
      ...[
        'Exceptions caught:\n\tuncaught java.lang.Throwable\nmain',
        'Breakpoint hit: "thread=main", app.Ledger.check',
      ],
      ...['sum 101 a b+c', 'The application exited'],
    );
  });

  it('listens for a JVM, and answers a script that reacts to a hang', async () => {
    const session = terminal(jdk, ['-listenany']);
    const [, port] = await session.untilOutput(/:(\d+)/);
    const jvm = runFixture(jdk, 'app.Hangs', [agent(`server=n,address=127.0.0.1:${port}`)]);
    session.type('ignore uncaught java.lang.Throwable\nrun');
    await jvm.untilOutput(/stuck/);
    await ask(session, 'deadlocks', /"upgrader" waits for/);
    await ask(session, 'suspend\nthread teller-1\nwhere', /All threads suspended[^]*\[1\] app.Hangs.transfer/);
    assert.match(await ask(session, 'where all', /queued:\n.*\n/), /^mixed-2\\u001b\[31m:$/m);
    await ask(session, 'lock from', /Owned by: teller-1, entry count: 1\n.*teller-2\n.*queued/);
    await ask(session, 'thread main\nkill upgrader new Error("enough")\nresume upgrader', /Resumed upgrader/);
    await jvm.untilOutput(/"upgrader" java.lang.Error: enough/);
    await ask(session, 'resume\ninterrupt listener', /Interrupted listener/);
    await jvm.untilOutput(/listener interrupted/);
    session.type('exit');
    assert.equal(await session.exited, 0);
    jvm.type('');
    assert.equal(await jvm.exited, 0);
  });

  it("reaches a JVM through -listen and each of jdb's connectors, and suspends one thread", async () => {
    const suspendMain = async (session, jvm) => {
      await jvm.untilOutput(/ready/);
      session.child.stdin.end('suspend main\nthreads\nexit\n');
      assert.equal(await session.exited, 0, session.output);
      assert.deepEqual(session.output.match(/\S+(?= +\w+ \(suspended\))/g), ['main']);
    };
    const jvm = await listeningFixture(jdk, 'app.Server');
    for (const connector of [`SocketAttach:hostname=127.0.0.1,port=${jvm.port}`, `ProcessAttach:pid=${jvm.pid}`]) {
      const listens = jvm.output.split('Listening').length;
      await suspendMain(terminal(jdk, ['-connect', `com.sun.jdi.${connector}`]), jvm);
      await jvm.untilOutput(new RegExp(`(Listening[^]*){${listens}}`));
    }
    const port = await freePort();
    for (const args of [
      ['-listen', `${port}`],
      ['-connect', `com.sun.jdi.SocketListen:port=${port}`],
    ]) {
      const session = terminal(jdk, args);
      await session.untilOutput(new RegExp(`:${port}`));
      await suspendMain(
        session,
        runFixture(jdk, 'app.Server', [agent(`server=n,suspend=n,address=127.0.0.1:${port}`)]),
      );
    }
  });

  it('shows a snapshot of a JVM that has no debug agent', async () => {
    const jvm = runFixture(jdk, 'app.Hangs', []);
    await jvm.untilOutput(/stuck/);
    const args = ['-sourcepath', fixtureFolders(jdk)[0], '--pid', `${jvm.pid}`];
    const { code, output } = await piped(jdk, args, ['thread mixed-1', 'where', 'cont', 'print 1']);
    assert.equal(code, 0);
    assertInOrder(output, 'Paused', 'mixed-1[1] where', 'monitorThenLock', 'New snapshot', 'print 1', 'read-only');
  });
});

// util-linux's `script` gives the debugger a real terminal.
if (process.platform === 'linux')
  describe('the terminal debugger at a keyboard', () => {
    it('has colour, completion, history and Ctrl-C, and keeps the input of the program to itself', async () => {
      const home = folderWith({ 'jvm-debug/history': 'print 6 * 7\n' });
      const env = {
        ...environment(NEWEST, home),
        TERM: 'xterm',
        FORCE_COLOR: '1',
        NO_COLOR: undefined,
        SHELL: '/bin/sh',
      };
      const [, classes, , sources] = fixtureOptions(NEWEST);
      const command = 'stty cols 200; exec "$NODE" "$CLI" -classpath "$CLASSES" -sourcepath "$SOURCES" app.Server';
      const session = new Process('script', ['-qefc', command, '/dev/null'], {
        cwd: home,
        env: { ...env, NODE: process.execPath, CLI, CLASSES: classes, SOURCES: sources },
      });
      const press = (keys, pattern) => ask(session, keys, pattern, '');
      const complete = async (start, pattern) => {
        // A tab that arrives together with other keys counts as pasted.
        await press(start, new RegExp(`${start.slice(-3)}$`));
        await press('\t', pattern);
      };
      await session.untilOutput(/\[32m> /);
      await complete('stop at Serve', /r/);
      await press(
        `:${lineOf(fixtureSource(NEWEST, 'app.Server'), 'answer')}\r`,
        /Deferring breakpoint Server:\d+[^]*> /,
      );
      await press('run\r', /ready/);
      await press('secret\r', /\[1mBreakpoint hit[^]*\[33m\d+ [^]*main\[1\] /);
      await complete('pri', /nt /);
      await complete('reque', /st/);
      await press('\r', /request = "secret"[^]*main\[1\] /);
      await press('\x1b[A'.repeat(4), /print 6 \* 7/);
      await press('\r', /= 42[^]*main\[1\] /);
      await press('print System.out.println("spin" + "ning"); while (true) {}\r', /spinning/);
      await press('\x03', /\[31m[Cc]ancelled[^]*main\[1\] /);
      await press('cont\r', /SECRET/);
      await press(':memory\r', /Used: /);
      await press('\x03', /Paused: "thread=main"[^]*main\[1\] /);
      session.child.stdin.write('quit\r');
      assert.equal(await session.exited, 0);
      const history = readFileSync(path.join(home, 'jvm-debug', 'history'), 'utf8');
      assert.match(history, /^print request$/m);
      assert.doesNotMatch(history, /secret/);
    });
  });
