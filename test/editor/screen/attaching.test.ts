import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { folderWith } from '../../support/files';
import { fixtureSource, JDKS } from '../../support/jdks';
import { listeningFixture, runFixture } from '../../support/jvm';
import { followTerminalLink, pick, runCommand } from './gestures';
import { Workbench } from './workbench';

const [jdk] = JDKS;

/** Filters first, since only the rows in view are drawn, and the machine may run any number of JVMs. */
async function pickJvm(code, { pid, port }) {
  await code.find('.quick-input-box input').fill(`pid ${pid} `);
  await pick(code, new RegExp(`pid ${pid} .*listening on ${port}`));
}

async function expectStopAtRequest(code, jvm, request) {
  // Threads are listed only after the breakpoints have been set.
  await code.stackRow('main').waitFor();
  jvm.type(request);
  await code.variable(new RegExp(`request.*"${request}"`)).waitFor();
  await code.toolbarButton('debug-disconnect').click();
  await jvm.untilOutput(new RegExp(request.toUpperCase()));
  // Until the session is over, F5 means Continue.
  await code.find('.debug-toolbar').waitFor({ state: 'hidden' });
}

describe('attaching from the editor', () => {
  it("takes a pick from a list, ${command:pickJvm} or the agent's line in a terminal, and touches no other JVM", async () => {
    const plain = runFixture(jdk, 'app.Server', []);
    const [picked, named, linked] = [
      await listeningFixture(jdk, 'app.Server'),
      await listeningFixture(jdk, 'app.Server', { args: ['--eager'], vmArgs: ['-Dtenant=north'] }),
      await listeningFixture(jdk, 'app.Server'),
    ];
    await plain.untilOutput(/ready/);
    const configurations = [{ type: 'jvm', request: 'attach', name: 'Pick', processId: '${command:pickJvm}' }];
    const code = await Workbench.open(
      folderWith({
        'Server.java': readFileSync(fixtureSource(jdk, 'app.Server')),
        '.vscode/launch.json': JSON.stringify({ version: '0.2.0', configurations }),
        'log.txt': linked.output,
      }),
    );
    await code.openFile('Server.java');
    await code.breakAt('asked to fail');
    await code.press('ControlOrMeta+Shift+D');

    await runCommand(code, 'JVM Debug: Attach to JVM');
    await code.sees('.quick-input-list .monaco-list-row', /listening on \d+/);
    await code.picture('picker');
    await code.find('.quick-input-box input').fill('tenant=north');
    await code.sees(
      '.quick-input-list .monaco-list-row',
      new RegExp(`--eager -Dtenant=north.*pid ${named.pid} .*started \\d+ \\w+ ago · `),
    );
    assert.equal(await code.page.locator('.quick-input-list .monaco-list-row').count(), 1);
    await code.find('.quick-input-box input').fill(`pid ${plain.pid} `);
    await code.sees('.quick-input-list .monaco-list-row', new RegExp(`app.Server.*pid ${plain.pid} .*no debug agent`));
    await pickJvm(code, picked);
    await expectStopAtRequest(code, picked, 'picked');

    await code.press('F5');
    await pickJvm(code, named);
    await expectStopAtRequest(code, named, 'named');

    await followTerminalLink(code, 'Listening for transport', /address:\s\d+/, 60);
    await expectStopAtRequest(code, linked, 'linked');
    assert.equal(plain.output, 'ready\n');
  });
});
