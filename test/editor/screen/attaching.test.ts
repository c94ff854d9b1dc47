import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { folderWith } from '../../support/files';
import { fixtureSource, JDKS } from '../../support/jdks';
import { listeningFixture, runFixture } from '../../support/jvm';
import { followTerminalLink, runCommand } from './gestures';
import { Workbench } from './workbench';

const [jdk] = JDKS;

async function openServer(files = {}) {
  const code = await Workbench.open(
    folderWith({ 'Server.java': readFileSync(fixtureSource(jdk, 'app.Server')), ...files }),
  );
  await code.openFile('Server.java');
  await code.breakAt('asked to fail');
  return code;
}

async function expectStopAtRequest(code, jvm) {
  // Threads are listed only after the breakpoints have been set.
  await code.sees('.debug-toolbar .codicon-debug-disconnect');
  await code.press('ControlOrMeta+Shift+D');
  await code.stackRow('main').waitFor();
  jvm.type('hello');
  await code.variable(/request.*"hello"/).waitFor();
  await code.press('Shift+F5');
  await jvm.untilOutput(/HELLO/);
}

describe('attaching from the editor', () => {
  it('takes one pick from a list, which touches no other JVM', async () => {
    const [jvm, plain] = [await listeningFixture(jdk, 'app.Server'), runFixture(jdk, 'app.Server', [])];
    await plain.untilOutput(/ready/);
    const code = await openServer();
    const row = ({ pid }, state) =>
      code.find('.quick-input-list .monaco-list-row', new RegExp(`app.Server.*pid ${pid} .*${state}`));

    await runCommand(code, 'JVM Debug: Attach to JVM');
    await row(jvm, `listening on ${jvm.port}`).waitFor();
    await row(plain, 'no debug agent').waitFor();
    await code.picture('picker');
    await row(jvm, 'listening').click();
    await expectStopAtRequest(code, jvm);
    assert.equal(plain.output, 'ready\n');
  });

  it('asks for the JVM when launch.json has ${command:pickJvm}', async () => {
    const jvm = await listeningFixture(jdk, 'app.Server');
    const configurations = [{ type: 'jvm', request: 'attach', name: 'Pick', processId: '${command:pickJvm}' }];
    const code = await openServer({ '.vscode/launch.json': JSON.stringify({ version: '0.2.0', configurations }) });
    await code.press('F5');
    await code.find('.quick-input-list .monaco-list-row', `pid ${jvm.pid} `).click();
    await expectStopAtRequest(code, jvm);
  });

  it("follows the agent's line in a terminal", async () => {
    const jvm = await listeningFixture(jdk, 'app.Server');
    const code = await openServer({ 'log.txt': jvm.output });
    await followTerminalLink(code, 'Listening for transport', /address:\s\d+/, /\d$/, 60);
    await expectStopAtRequest(code, jvm);
  });
});
