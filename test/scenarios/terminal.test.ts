import assert from 'node:assert/strict';
import path from 'node:path';
import { CLI, folderWith, lineOf, ROOT } from '../support/files';
import { fixtureClasses, fixtureFolders, fixtureSource, onEachJdk } from '../support/jdks';
import { freePort, listeningFixture, Process } from '../support/jvm';

function terminal(jdk, args, cwd = folderWith()) {
  return new Process(process.execPath, [CLI, ...args], {
    cwd,
    env: { ...process.env, JAVA_HOME: jdk.home, XDG_CACHE_HOME: path.join(ROOT, '.test-cache') },
  });
}

async function piped(jdk, args, commands, cwd) {
  const debuggerProcess = terminal(jdk, args, cwd);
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
    const options = ['-classpath', fixtureClasses(jdk), '-sourcepath', fixtureFolders(jdk)[0], 'app.Steps'];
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
      `Breakpoint hit: "thread=main", Steps.main(String[]), line=${line('start')}`,
      'Step completed',
      `[2] Steps.main(String[]) (Steps.java:${line('start')})`,
      `${line('twiceReturn')} =>         return result;`,
      'number = 2\nresult = 4',
      'result + 1 = 5',
      'Cannot find nope',
      'no command "frobnicate"',
      'Steps.both(int, String)',
      'main[2] print four',
      'four = 4',
      '4 aa13',
      'The application exited',
    );
  });

  it('stays with the stepping thread while another is stopped, and switches on request', async () => {
    const session = terminal(jdk, ['-classpath', fixtureClasses(jdk), 'app.Workers', '2', '1']);
    session.type(`stop at app.Workers:${lineOf(fixtureSource(jdk, 'app.Workers'), 'work')}\nrun`);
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
