import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { folderWith, lineOf } from '../../support/files';
import { fixtureSource, JDKS } from '../../support/jdks';
import { listeningFixture, runFixture } from '../../support/jvm';
import { jvmRow, runCommand } from './gestures';
import { Workbench } from './workbench';

const [jdk] = JDKS;
const sourceOf = (name) => readFileSync(fixtureSource(jdk, `app.${name}`));

/** A method's row in the editor's viewer of profiles, which is a page inside a page. */
function profileRow(code, text) {
  return code.page
    .frameLocator('iframe.webview:visible')
    .frameLocator('#active-frame')
    .locator('[role=treeitem]', { hasText: text })
    .first();
}

describe('a leak', () => {
  it('ends at its field, from a variable and from the Memory view', async () => {
    const code = await Workbench.open(folderWith({ 'app/Leaks.java': sourceOf('Leaks') }));
    await code.openFile('app', 'Leaks.java');
    await code.line('package app').click();
    await code.press('ControlOrMeta+End');
    await code.breakAt('"ready "');
    await code.press('F5');
    await code.choose(code.variable(/^first/), 'Path to Root');
    await code.expand(code.consoleRow('Leaks$Registry.OPEN["k77"][0] holds'), code.consoleRow(/OPEN\["k77"\] ?[:=]/));
    await code.picture('path-to-root');

    const memory = code.page.locator('.pane', { has: code.page.locator('.pane-header', { hasText: 'Memory' }) });
    const row = (hasText) => memory.locator('.monaco-list-row', { hasText }).first();
    await code.expand(code.find('.pane-header', 'Memory'), row(/byte\[\].* MB/));
    await code.picture('memory-bytes');
    await memory.locator('.pane-header').hover();
    await memory.getByRole('button', { name: 'Filter Memory View' }).click();
    await code.answer('app.Leaks$Order[][]');
    await code.expand(row(/Order\[\]\[\]\s*1 · 24 B/), row('[0]'));
    await code.choose(row('[0]'), 'Path to Root');
    await code.consoleRow('Leaks.GRID holds').waitFor();
  });
});

describe('a slow program, in every VS Code', () => {
  it('is profiled from the JVMs view until the status bar stops it, and leads to the slow line', async () => {
    const jvm = runFixture(jdk, 'app.Slow', []);
    await jvm.untilOutput(/ready/);
    const folder = folderWith({ 'app/Slow.java': sourceOf('Slow') });
    const code = await Workbench.open(folder);
    await code.sees('.explorer-item', 'app');
    await code.choose(await jvmRow(code, jvm.pid), 'Profile');
    await code.sees('.notification-toast', /Profile of app.Slow.*2[0-8] s left/);
    await code.picture('profiling');
    await code.find('.statusbar-item', `Profiling app.Slow (${jvm.pid})`).click();
    await profileRow(code, 'Slow.grind').waitFor();
    await code.find('.statusbar-item', 'Profiling').waitFor({ state: 'detached' });
    await code.picture('profile');
    await profileRow(code, 'Slow.grind')
      .getByText(/Slow\.java/)
      .click();
    await code.sees('.statusbar-item', `Ln ${lineOf(fixtureSource(jdk, 'app.Slow'), 'grind')},`);
    await code.picture('profiled-source');
  });

  it("is shown by opening its flight recording, whose JDK frames lead to the JDK's source", async () => {
    const folder = folderWith({ 'app/Slow.java': sourceOf('Slow'), 'broken.jfr': '<b>text</b>' });
    const recording = `-XX:StartFlightRecording=settings=profile,duration=1s,filename=${path.join(folder, 'busy.jfr')}`;
    const jvm = runFixture(jdk, 'app.Slow', [recording, '-Xlog:jfr=info']);
    await jvm.untilOutput(/Wrote recording/);
    jvm.child.stdin.end();
    const code = await Workbench.open(folder);
    await code.openFile('app', 'Slow.java');
    await code.sees('.codelens-decoration', 'Debug');
    await code.find('.explorer-item', 'broken.jfr').dblclick();
    await code.page
      .frameLocator('iframe.webview:visible')
      .frameLocator('#active-frame')
      .getByText(/is not a flight recording/)
      .waitFor();
    await runCommand(code, 'View: Close All Editors');
    await code.find('.explorer-item', 'busy.jfr').click();
    await code.sees('.tab.active', 'busy.cpuprofile');
    await code.find('.tab', 'busy.jfr').waitFor({ state: 'detached' });
    // Not TimerThread.run, which is sampled now and then.
    await profileRow(code, /(?<![A-Z]\w*)Thread\.run/)
      .getByText(/Thread\.java/)
      .click();
    await code.sees('.tab.active', 'Thread.java');
    await code.line('.run()').waitFor();
    await code.picture('profiled-jdk-source');
  });
});

describe('the JVMs view', () => {
  it('attaches on Enter and from the menu, and then shows the session that it has', async () => {
    const [one, two] = [await listeningFixture(jdk, 'app.Server'), await listeningFixture(jdk, 'app.Server')];
    const code = await Workbench.open(folderWith({ 'app/Server.java': sourceOf('Server') }));
    await code.sees('.explorer-item', 'app');
    const greeting = ({ pid }) => code.consoleRow(`Attached to app.Server (pid ${pid})`);
    await jvmRow(code, one.pid, 'focused');
    await code.press('Enter');
    await greeting(one).waitFor();
    await code.choose(await jvmRow(code, two.pid), 'Attach');
    await greeting(two).waitFor();
    await code.choose(await jvmRow(code, one.pid), 'Attach');
    await code.sees('.statusbar-item', 'Already attached');
    await greeting(one).waitFor();
    await code.picture('attached-twice');
    assert.equal(await code.page.locator('.repl .monaco-list-row', { hasText: 'Attached to' }).count(), 1);
  });
});
