import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { folderWith } from '../../support/files';
import { fixtureSource, JDKS } from '../../support/jdks';
import { listeningFixture, runFixture } from '../../support/jvm';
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

async function runCommand(code, title) {
  await code.press('F1');
  await code.page.keyboard.insertText(title);
  await code.find('.quick-input-list .monaco-list-row', title).click();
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
  it('takes one pick from a list, and gives the flag for a JVM with no agent', async () => {
    const [jvm, plain] = [await listeningFixture(jdk, 'app.Server'), runFixture(jdk, 'app.Server', [])];
    await plain.untilOutput(/ready/);
    const code = await openServer();
    const row = ({ pid }, state) =>
      code.find('.quick-input-list .monaco-list-row', new RegExp(`app.Server.*pid ${pid} .*${state}`));

    await runCommand(code, 'JVM Debug: Attach to JVM');
    await row(jvm, `listening on ${jvm.port}`).waitFor();
    await code.picture('picker');
    await row(plain, 'no debug agent').click();
    await code.sees('.notification-toast', /cannot be added to a running JVM.*-agentlib:jdwp/);
    await code.picture('no-agent');
    await code.toastButton('Copy Flag').click();

    await runCommand(code, 'JVM Debug: Attach to JVM');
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
    await runCommand(code, 'Terminal: Create New Terminal');
    await code.sees('.xterm-rows', /[$#%]/);
    await code.page.keyboard.type('cat log.txt\n');
    const line = code.find('.xterm-rows > div', 'Listening for transport');
    // More output would end the hover, so the next prompt must be there.
    await code.sees('.xterm-rows', /address:\s\d+.*[$#%]/s);
    const { x, y, height } = await line.boundingBox();
    await code.page.mouse.move(x + 60, y + height / 2, { steps: 3 });
    // The line is underlined up to the port once the extension has offered its link.
    await code.sees('.xterm-rows span[style*=underline]', /\d$/);
    await code.page.keyboard.down('ControlOrMeta');
    await code.page.mouse.click(x + 60, y + height / 2);
    await code.page.keyboard.up('ControlOrMeta');
    await expectStopAtRequest(code, jvm);
  });
});
