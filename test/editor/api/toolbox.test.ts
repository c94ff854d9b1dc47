import assert from 'node:assert/strict';
import { existsSync, readFileSync, statSync } from 'node:fs';
import * as vscode from 'vscode';
import { lineOf } from '../../support/files';
import { fixtureSource, JDKS } from '../../support/jdks';
import { fixtureConfig, QUICK_START } from '../../support/session';
import { HOSTILE, sickJvm, startThread } from '../../support/sick';
import {
  answer,
  breakAt,
  cancelProgressAt,
  command,
  openFiles,
  pathOf,
  progressMessages,
  statusItems,
  until,
} from './editor';
import { start } from './watchedSession';

const [jdk] = JDKS;
const sourceOf = (name) => readFileSync(fixtureSource(jdk, `app.${name}`));
const shown = () => vscode.window.activeTextEditor.document;

/** Follows the document's first link whose text matches, and gives the place that opens. */
async function follow(document, pattern) {
  const links = await command('vscode.executeLinkProvider', document.uri);
  const { target } = links.find(({ range }) => pattern.test(document.getText(range)));
  await command(target.path, ...JSON.parse(decodeURIComponent(target.query)));
  return [shown().fileName, vscode.window.activeTextEditor.selection.active.line + 1];
}

describe('the toolbox', () => {
  it("opens a listed JVM's thread dump, whose frames lead to their sources", async () => {
    const { fileName } = await openFiles({ 'src/app/Sick.java': sourceOf('Sick') });
    const jvm = await sickJvm(JDKS.find(({ home }) => existsSync(`${home}/lib/src.zip`)));
    await startThread(jvm, HOSTILE);
    await command('jvmDebug.threadDump', { pid: jvm.pid });
    const dump = shown();
    assert.equal(dump.languageId, 'jvm-stacks');
    assert.match(dump.getText(), /\\u001b\[31m.* é😀" #\d+[^]*Found 2 deadlocks/);
    const line = lineOf(fileName, 'lock');
    assert.deepEqual(await follow(dump, new RegExp(`^Sick.java:${line}$`)), [fileName, line]);
    const [, inJdk] = await follow(dump, /\/ReentrantLock.java:/);
    assert.match(shown().lineAt(inJdk - 1).text, /acquire\(1\)/);
  });

  it('serves the JVM of a session that has all threads suspended, and asks before it replaces a file', async () => {
    const document = await openFiles({ 'app/Server.java': sourceOf('Server'), 'old.hprof': 'precious' });
    const errors = answer('showErrorMessage');
    breakAt(document, 'ready');
    const session = await start({
      ...fixtureConfig(jdk, 'app.Server'),
      cwd: pathOf(''),
      sourcePaths: [],
      console: 'internalConsole',
      settings: { suspend: 'all' },
    });
    assert.ok((await session.expectStop('ready')).allThreadsStopped);
    const reports = {
      systemProperties: /^sun.java.command=app.Server$/m,
      vmFlags: /^-XX:\+UseSerialGC/m,
      heapFigures: /eden space/,
      threadDump: /"main"[^]*at app.Server.main\(Server.java:\d+\)/,
    };
    for (const [name, pattern] of Object.entries(reports)) {
      await command(`jvmDebug.${name}`);
      assert.deepEqual(errors, []);
      assert.match(shown().getText(), pattern);
    }

    const [files, replies] = [
      ['old.hprof', 'old.hprof', 'flight.jfr'],
      [undefined, 'Replace'],
    ];
    answer('showSaveDialog', () => vscode.Uri.file(pathOf(files.shift())));
    answer('showWarningMessage', () => replies.shift());
    await command('jvmDebug.heapDump');
    assert.equal(readFileSync(pathOf('old.hprof'), 'utf8'), 'precious');
    await command('jvmDebug.heapDump');
    assert.match(readFileSync(pathOf('old.hprof'), 'latin1'), /^JAVA PROFILE/);
    assert.match(shown().getText(), /old\.hprof\nEclipse Memory Analyzer[^]*Bytes +Count +Class\n +\d+ +\d+ {2}\S/);
    await command('jvmDebug.startRecording');
    await command('jvmDebug.stopRecording');
    assert.deepEqual(errors, []);
    assert.ok(statSync(pathOf('flight.jfr')).size > 0);
    await command('jvmDebug.stopRecording');
    assert.match(errors[0][0], /is not being recorded/);
  });

  it("profiles a session's JVM, and shows a recording in the status bar until that stops it", async () => {
    await openFiles({ 'app/Slow.java': sourceOf('Slow') });
    const [items, notices] = [statusItems(), progressMessages()];
    const itemLike = (pattern) => until(() => items.find(({ text }) => pattern.test(text)));
    const click = ({ command: { command: id, arguments: args } }) => command(id, ...args);
    const opened = (pattern) => until(() => pattern.test(vscode.window.tabGroups.activeTabGroup.activeTab?.label));
    answer('showInformationMessage');
    const session = await start({ ...fixtureConfig(jdk, 'app.Slow'), cwd: pathOf(''), console: 'internalConsole' });
    await session.event('output', ({ output }) => /ready/.test(output));
    await command('jvmDebug.startRecording');

    const profiling = command('jvmDebug.profile');
    await until(() => notices.find((message) => /^2\d s left/.test(message)));
    await click(await itemLike(/Profiling Test/));
    await profiling;
    await opened(/^app\.Slow-.*\.cpuprofile$/);
    await session.event('output', ({ output }) => /app\.Slow\.grind/.test(output));

    answer('showSaveDialog', () => vscode.Uri.file(pathOf('whole.jfr')));
    await click(await itemLike(/Recording app\.Slow/));
    await opened(/^whole\.cpuprofile$/);
    assert.deepEqual(items, []);
  });

  it('ends a path to a root or a profile quietly on Cancel, and marks the referrers that were visited', async () => {
    breakAt(await openFiles({ 'app/Leaks.java': sourceOf('Leaks') }), 'ready');
    const errors = answer('showErrorMessage');
    const config = { ...fixtureConfig(jdk, 'app.Leaks'), cwd: pathOf(''), sourcePaths: [], console: 'internalConsole' };
    const session = await start(config);
    const { frame } = await session.expectStop('ready');
    const ask = (name, args) => session.session.customRequest(name, args);
    const evaluate = (expression) => ask('evaluate', { expression, context: 'repl', frameId: frame.id });
    const rowsOf = async ({ variablesReference }) => (await ask('variables', { variablesReference })).variables;
    const referrersOf = async (row) => rowsOf((await rowsOf(row))[0]);
    const [entry] = await rowsOf(await evaluate(':referrers Registry.OPEN.get("k77")'));
    const before = (await referrersOf(entry)).find(({ name }) => name.includes('Entry.after'));
    assert.ok((await referrersOf(before)).some(({ name }) => name.endsWith('Entry.before [visited]')));

    await evaluate('Order deep = new Order(), top = deep;');
    await evaluate('for (int i = 0; i < 400; i++) { Order next = new Order(); next.note = top; top = next; }');
    cancelProgressAt(/heap walk|s left/);
    await command('jvmDebug.pathToRoot', { variable: { evaluateName: 'deep' } });
    await command('jvmDebug.profile');
    const cancelled = session.messages.filter((each) => each.type === 'response' && each.command === 'showCommand');
    assert.deepEqual([cancelled.map(({ message }) => message), errors], [['cancelled', 'cancelled'], []]);
  });

  it('acts on the session whose row was clicked, also one that runs without debugging', async () => {
    const run = async (more) => {
      const session = await start({ ...fixtureConfig(jdk, 'app.Server'), console: 'internalConsole', ...more });
      await session.event('output', ({ output }) => /ready/.test(output));
      return session.session.id;
    };
    const ids = {
      plain: await run({ name: 'Plain', args: ['plain'], noDebug: true }),
      held: await run({ args: ['held'] }),
    };
    for (const [name, sessionId] of Object.entries(ids)) {
      await command('jvmDebug.systemProperties', sessionId, { sessionId });
      assert.match(shown().getText(), new RegExp(`^sun.java.command=app.Server ${name}$`, 'm'));
    }
    await command('workbench.action.closeAllEditors');
  });

  it('offers the log of a crash, whose Java frames lead to their methods', async () => {
    const document = await openFiles({ 'app/Sick.java': sourceOf('Sick') });
    const errors = answer('showErrorMessage', (_, button) => button);
    const session = await start({
      ...fixtureConfig(jdk, 'app.Sick'),
      cwd: pathOf(''),
      args: ['crash'],
      vmArgs: [...QUICK_START, '-XX:-CreateCoredumpOnCrash'],
      console: 'internalConsole',
    });
    await session.expectExit();
    await until(() => /hs_err/.test(vscode.window.activeTextEditor?.document.fileName));
    assert.match(errors[0][0], /The JVM crashed.*Problematic frame: V/);
    assert.equal(shown().languageId, 'jvm-crash-log');
    const [file, line] = await follow(shown(), /^app.Sick.crash$/);
    assert.equal(file, document.fileName);
    assert.match(document.lineAt(line - 1).text, /static void crash\(\)/);
  });
});
