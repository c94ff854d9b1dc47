import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import * as vscode from 'vscode';
import { javac, JDKS } from '../../support/jdks';
import { agent, freePort, isAlive, Process } from '../../support/jvm';
import { answer, breakAt, command, configure, openFiles, pathOf, type, until } from './editor';
import { refuseLaunches } from './launches';
import { pressF5, sessionOf, start } from './watchedSession';

const program = (name, body) => `public class ${name} {
  public static void main(String[] args) throws Exception {
    ${body}
  }
}`;
const counter = (name) =>
  program(
    name,
    `int count = 40 + args.length;
    System.exit(count); // @exit`,
  );

describe('F5', () => {
  it('debugs the file in the editor when there is no launch.json', async () => {
    breakAt(await openFiles({ 'Second.java': counter('Second'), 'First.java': counter('First') }), 'exit');
    const session = await pressF5();
    const { frame } = await session.expectStop('exit', { count: '40' });
    assert.match(frame.name, /Second\.main/);
    await session.continue();
    assert.equal(await session.expectExit(), 40);
  });

  it('asks which class to run when the file in the editor has no main method', async () => {
    await openFiles({ 'Plain.java': 'class Plain {}', 'One.java': counter('One'), 'Two.java': counter('Two') });
    const prompts = answer('showQuickPick', (items) => items.find(({ label }) => label === 'Two'));
    const session = await pressF5();
    assert.deepEqual(prompts[0][0].map(({ label }) => label).sort(), ['One', 'Two']);
    assert.equal((await session.event('process')).name, 'Two');
  });

  it('offers dev mode for a Quarkus application, which has no main method', async () => {
    await openFiles({
      'web/src/main/java/Resource.java': 'class Resource {}',
      'web/pom.xml': '<artifactId>shop</artifactId><build><artifactId>quarkus-maven-plugin</artifactId></build>',
      'Tool.java': counter('Tool'),
    });
    const prompts = answer('showQuickPick', (items) => items[0]);
    const launches = refuseLaunches();
    await command('workbench.action.debug.start');
    const { goal, projectName } = await until(() => launches[0]);
    assert.deepEqual(
      [prompts[0][0].map(({ label }) => label), goal, projectName],
      [['Quarkus: shop', 'Tool'], 'quarkus:dev', 'web'],
    );
  });

  it('says so when nothing can be run', async () => {
    await openFiles({ 'Plain.java': 'class Plain {}' });
    const errors = answer('showErrorMessage');
    await command('workbench.action.debug.start');
    assert.match((await until(() => errors[0]))[0], /No Java file here has a main method/);
  });

  it('follows a launch.json that names ${file}', async () => {
    const configuration = { type: 'jvm', request: 'launch', name: 'Mine', mainClass: '${file}', args: 'a "b c"' };
    await configure('launch', { configurations: [configuration] }, vscode.ConfigurationTarget.Workspace);
    await openFiles({ 'Second.java': counter('Second'), 'First.java': counter('First') });
    const session = await pressF5();
    assert.equal(session.session.name, 'Mine');
    assert.equal((await session.event('process')).name, 'Second');
    assert.equal(await session.expectExit(), 42);
  });

  it('runs the program in the terminal, where it reads the keyboard, and reports its exit code', async () => {
    await openFiles({ 'Ask.java': program('Ask', 'System.exit(new java.util.Scanner(System.in).nextInt());') });
    const session = await pressF5();
    await session.event('process');
    vscode.window.activeTerminal.sendText('23');
    assert.equal(await session.expectExit(), 23);
  });

  it('lists compile errors in Problems, until the file is edited', async () => {
    const document = await openFiles({ 'Broken.java': program('Broken', 'int count = missing;') });
    // Under test, VS Code throws the text of a dialog instead of showing it.
    await assert.rejects(command('workbench.action.debug.start'), /Broken\.java:3/);
    const [{ message, range, severity }] = await until(
      () => vscode.languages.getDiagnostics(document.uri).length > 0 && vscode.languages.getDiagnostics(document.uri),
    );
    assert.match(message, /cannot find symbol/);
    assert.equal(severity, vscode.DiagnosticSeverity.Error);
    assert.equal(document.getText(document.getWordRangeAtPosition(range.start)), 'missing');
    await type(document, 'missing', '1');
    await until(() => vscode.languages.getDiagnostics(document.uri).length === 0);
  });
});

describe('the Run menu', () => {
  it('runs without debugging, past breakpoints', async () => {
    breakAt(await openFiles({ 'Count.java': counter('Count') }), 'exit');
    const session = await sessionOf(command('workbench.action.debug.run'));
    assert.equal(await session.expectExit(), 40);
  });

  it('restarts in a new JVM with the edited code', async () => {
    await configure('jvmDebug.hotCodeReplace', 'never');
    const document = await openFiles({ 'Count.java': counter('Count') });
    breakAt(document, 'exit');
    const session = await pressF5();
    const first = await session.event('process');
    await session.expectStop('exit', { count: '40' });
    await type(document, '40', '50');
    await command('workbench.action.debug.restart');
    await session.expectStop('exit', { count: '50' });
    assert.ok(!isAlive(first.systemProcessId));
  });

  it('stops a program at a breakpoint, running its shutdown hooks and leaving no process', async () => {
    const body = `var log = new java.io.PrintStream("hook.txt");
    Runtime.getRuntime().addShutdownHook(new Thread(() -> log.print("ran")));
    Thread.sleep(Long.MAX_VALUE); // @sleep`;
    breakAt(await openFiles({ 'Hooked.java': program('Hooked', body) }), 'sleep');
    const session = await pressF5();
    const { systemProcessId } = await session.event('process');
    await session.expectStop('sleep');
    await command('workbench.action.debug.stop');
    await session.ended();
    assert.equal(readFileSync(pathOf('hook.txt'), 'utf8'), 'ran');
    assert.ok(!isAlive(systemProcessId));
  });
});

describe('attach', () => {
  it('stops in a JVM that listens, and leaves it running on Disconnect', async () => {
    const body = `int count = new java.util.Scanner(System.in).nextInt();
    System.out.println("got " + count); // @print`;
    const document = await openFiles({ 'Served.java': program('Served', body) });
    const [[jdk], port] = [JDKS, await freePort()];
    const classes = javac(jdk, pathOf('classes'), '-g', document.fileName);
    const jvm = new Process(jdk.java, [agent(`server=y,address=127.0.0.1:${port}`), '-cp', classes, 'Served']);
    await jvm.untilOutput(/Listening/);
    jvm.type('7');
    breakAt(document, 'print');
    const session = await start({ request: 'attach', hostName: '127.0.0.1', port });
    await session.expectStop('print', { count: '7' });
    await command('workbench.action.debug.disconnect');
    await jvm.untilOutput(/got 7/);
    assert.equal(await jvm.exited, 0);
  });
});
