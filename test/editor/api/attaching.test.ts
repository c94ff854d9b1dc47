import assert from 'node:assert/strict';
import path from 'node:path';
import * as vscode from 'vscode';
import { folderWith } from '../../support/files';
import { JDKS } from '../../support/jdks';
import { agent, forwarded, freePort, listeningFixture, runFixture } from '../../support/jvm';
import { sickJvm } from '../../support/sick';
import { answer, command, configure, FOLDER, until } from './editor';
import { sessionOf, start } from './watchedSession';

const [jdk] = JDKS;
const attach = (attributes) => start({ request: 'attach', ...attributes });
const says = (session, pattern) => session.event('output', ({ output }) => pattern.test(output));
const picks = (pid) => answer('showQuickPick', (items) => items.find(({ jvm }) => jvm.pid === pid));

async function server(options) {
  const jvm = await listeningFixture(jdk, 'app.Server', options);
  await jvm.untilOutput(/ready/);
  return jvm;
}

describe('an attach in the editor', () => {
  it('brings the session to the front that has the JVM already, by whichever way it is named', async () => {
    const [near, far, plain] = [await server(), await forwarded((await server()).port), await sickJvm(jdk)];
    answer('showWarningMessage');
    const cases = [
      [await attach({ name: 'Near', processId: near.pid }), { processId: `${near.pid}` }, { port: near.port }],
      [await attach({ name: 'Far', port: far.port }), { hostName: '127.0.0.1', port: far.port }],
      [await attach({ name: 'Snapshot', processId: plain.pid }), { processId: plain.pid }],
    ];
    await says(cases[0][0], /^Attached to app\.Server \(pid \d+\) at 127\.0\.0\.1:\d+, on Java \d+/);
    // A snapshot's stop takes the focus, and must not do so later. It tries again when its whole stack has come.
    const [snapshot] = cases[2];
    await until(() => vscode.debug.activeStackItem?.session.id === snapshot.session.id);
    const rest = await until(() => snapshot.sent('stackTrace').find((each) => each.arguments.startFrame > 0));
    await snapshot.response('stackTrace', (each) => each.request_seq === rest.seq);
    for (const [watched, ...ways] of cases)
      for (const way of ways) {
        assert.equal(
          await vscode.debug.startDebugging(FOLDER, { type: 'jvm', request: 'attach', name: 'Again', ...way }),
          false,
        );
        assert.equal(vscode.debug.activeDebugSession.id, watched.session.id);
      }
  });

  it('restarts with the settings that launch.json has by then', async () => {
    const given = { type: 'jvm', request: 'attach', name: 'Mine', port: (await server()).port };
    const write = (more) =>
      configure('launch', { configurations: [{ ...given, ...more }] }, vscode.ConfigurationTarget.Workspace);
    await write();
    const session = await sessionOf(vscode.debug.startDebugging(FOLDER, 'Mine'));
    await session.response('configurationDone');
    await write({ settings: { suspend: 'all' } });
    await command('workbench.action.debug.restart');
    await session.response('restart');
    assert.equal(session.sent('restart')[0].arguments.arguments.settings.suspend, 'all');
  });

  it('leads with a deadlock, and marks each of its threads', async () => {
    const [jvm, warnings] = [await sickJvm(jdk), answer('showWarningMessage')];
    const session = await attach({ processId: jvm.pid });
    assert.match((await until(() => warnings[0]))[0], /^Deadlock: "buyer" and "seller" wait for each other\./);
    assert.match((await says(session, /./)).output, /^Deadlock of 2 threads/);
    const { threads } = await session.session.customRequest('threads');
    const marked = session.messages.filter(({ body }) => body?.description === 'Deadlock');
    assert.deepEqual(
      marked.map(({ body }) => threads.find(({ id }) => id === body.threadId).name),
      ['buyer', 'seller', 'east', 'west'].map((name) => `${name} [deadlocked]`),
    );
    assert.ok(threads.some(({ name }) => name === 'Finalizer [waiting, system]'));
  });

  it('warns of the port that it has opened, on its way in and out', async () => {
    const jvm = runFixture(jdk, 'app.Server', [
      agent(`server=y,suspend=n,onjcmd=y,address=127.0.0.1:${await freePort()}`),
    ]);
    await jvm.untilOutput(/ready/);
    const session = await attach({ processId: jvm.pid });
    const warning = () =>
      session.event('output', ({ category, output }) => category === 'important' && /no authentication/.test(output));
    await warning();
    await session.response('configurationDone');
    await command('workbench.action.debug.disconnect');
    await warning();
  });

  it('tells an exit from a lost link, and says of a listed JVM that it has ended', async () => {
    const [jvm, errors] = [await server(), answer('showErrorMessage')];
    const link = await forwarded((await server()).port);
    const [near, far] = [await attach({ port: jvm.port }), await attach({ name: 'Far', port: link.port })];
    await far.response('configurationDone');
    jvm.child.stdin.end();
    link.cut();
    await says(near, /^The JVM has exited/);
    await says(far, /did not announce an exit, so the link was lost/);
    await jvm.exited;
    await command('jvmDebug.vmFlags', { pid: jvm.pid });
    assert.match(errors[0][0], /has ended/);
  });

  it('offers the log when its JVM crashes', async () => {
    const log = path.join(folderWith(), 'crash.log');
    const jvm = await server({ vmArgs: [`-XX:ErrorFile=${log}`, '-XX:-CreateCoredumpOnCrash'] });
    const errors = answer('showErrorMessage', (_, button) => button);
    await (await attach({ port: jvm.port })).event('process');
    jvm.child.kill('SIGSEGV');
    await until(() => vscode.window.activeTextEditor?.document.fileName === log);
    assert.match(errors[0][0], /^The JVM crashed.*SIGSEGV/);
    await command('workbench.action.closeAllEditors');
  });
});

describe('a command from a row that the JVMs view has lost', () => {
  it("asks for the JVM, and does not take the active session's", async () => {
    const [debugged, other] = [await server({ args: ['debugged'] }), await server({ args: ['other'] })];
    await (await attach({ port: debugged.port })).event('process');
    const prompts = picks(other.pid);
    const shown = () => vscode.window.activeTextEditor.document;
    await command('jvmDebug.systemProperties', undefined, undefined);
    assert.match(shown().getText(), /^sun.java.command=app.Server other$/m);
    await command('jvmDebug.threadDump', undefined, undefined);
    assert.match(shown().fileName, new RegExp(`\\(${other.pid}\\)`));
    await command('jvmDebug.systemProperties');
    assert.match(shown().getText(), /^sun.java.command=app.Server debugged$/m);
    const second = await sessionOf(command('jvmDebug.attachToListed', undefined, undefined));
    assert.equal((await second.event('process')).systemProcessId, other.pid);
    assert.equal(prompts.length, 3);
    await command('workbench.action.closeAllEditors');
  });
});
