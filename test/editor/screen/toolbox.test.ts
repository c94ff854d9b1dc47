import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { folderWith, lineOf } from '../../support/files';
import { fixtureSource, JDKS } from '../../support/jdks';
import { HOSTILE, sickJvm, startThread } from '../../support/sick';
import { boxOf, followLinkAt, followTerminalLink, jvmRow, runCommand } from './gestures';
import { Workbench } from './workbench';

const [jdk] = JDKS;
const SICK = fixtureSource(jdk, 'app.Sick');

describe('a sick JVM in the editor', () => {
  it('is followed from a trace in a terminal and from the JVMs view, to a snapshot and a thread dump', async () => {
    const jvm = await sickJvm(jdk);
    await startThread(jvm, HOSTILE);
    const code = await Workbench.open(
      folderWith({
        'src/app/Sick.java': readFileSync(SICK),
        'log.txt': `at app.Sick.rest(Sick.java:${lineOf(SICK, 'rest')})\n`,
      }),
    );
    const isAt = (marker) => code.sees('.statusbar-item', `Ln ${lineOf(SICK, marker)},`);
    await code.sees('.explorer-item', 'log.txt');
    const row = await jvmRow(code, jvm.pid);
    assert.match(await row.textContent(), /^Sick.* · no debug agent/);

    await followTerminalLink(code, 'at app.Sick', /java:\d+\)/, 160);
    await isAt('rest');

    await code.picture('jvms-view');
    // The button shows only under the mouse, and the row moves when another JVM starts or ends.
    await code.insist(async (briefly) => {
      await jvmRow(code, jvm.pid);
      await row.hover(briefly);
      await row.getByRole('button', { name: 'Attach' }).waitFor(briefly);
    });
    await row.getByRole('button', { name: 'Attach' }).click();
    await code.notification(
      /Deadlock: "buyer" and "seller" wait.*read-only snapshot.*cannot be added to a running JVM/,
    );
    await code.variable(/waiting to lock.*Stock.*held by "seller"/).waitFor();
    await isAt('monitor');
    await code.sees('.repl .monaco-list-row', /Sick.java:\d+/);
    await code.toolbarButton('zap').waitFor({ state: 'hidden' });
    await code.find('.pane-header', 'Memory').waitFor({ state: 'hidden' });
    await code.picture('snapshot');

    await runCommand(code, 'View: Toggle Panel Visibility');
    await runCommand(code, 'JVM Debug: Thread Dump');
    await code.sees('.tab.active', 'Thread Dump of app.Sick');
    const link = code.find('.editor-instance .detected-link', /^Sick\.java$/);
    const { x, y, width, height } = await boxOf(link);
    await code.picture('thread-dump');
    await followLinkAt(code, x + width / 2, y + height / 2);
    await isAt('read');
    assert.doesNotMatch(jvm.output, /thread dump/i);
  });
});
