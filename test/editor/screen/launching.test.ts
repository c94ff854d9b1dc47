import assert from 'node:assert/strict';
import { chmodSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { folderWith } from '../../support/files';
import { isAlive } from '../../support/jvm';
import { runCommand } from './gestures';
import { Workbench } from './workbench';

const GREET = `import java.util.*;

public class Greet {
    record Guest(String name) {}

    public static void main(String[] args) {
        System.out.print("Your name? ");
        Guest guest = new Guest(new Scanner(System.in).nextLine());
        List<String> lines = new ArrayList<>(List.of("Hello, " + guest.name()));
        lines.add("Welcome");
        System.out.println(lines.get(0));
        System.exit(3);
    }
}
`;
const SLOW_BUILD = `#!/bin/sh
echo $$ > pid
echo '[INFO] Downloading the world'
exec sleep 1000
`;

/** Opens the breakpoint's box on a line, and fills it in. */
async function addRule(code, text, command, rule) {
  await code.line(text).click();
  await runCommand(code, command);
  await code.sees('.breakpoint-widget .monaco-editor.focused');
  await code.page.keyboard.insertText(rule);
  await code.press('Enter');
  await code.find('.breakpoint-widget').waitFor({ state: 'detached' });
}

/** At a stop in `GREET`. A window takes long to open, so this shares one. */
async function expectLongValues(code) {
  await code.page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  await code.choose(code.variable(/^lines/), 'Copy as JSON');
  // No event tells of a change to the clipboard.
  let copied = '';
  while (!copied.includes('Hello')) copied = await code.page.evaluate(() => navigator.clipboard.readText());
  assert.deepEqual(JSON.parse(copied), ['Hello, Ann']);

  // The oldest VS Code lets no extension into the menu of a watch.
  if (Workbench.isLater) await code.choose(code.variable(/^guest/), 'Add to Watch');
  const view = Workbench.isLater ? '.debug-watch' : '.debug-variables';
  await code.choose(code.find(`${view} .monaco-list-row`, /^guest/), 'View Value');
  await code.sees('.tab.active', 'guest.json');
  await code.line('"name": "Ann"').waitFor();
  await code.picture('view-value');
}

describe('a launch in the terminal, in every VS Code', () => {
  it("shows the program's first lines, its logpoints and its exit code, and opens Locals at its first stop", async () => {
    const folder = folderWith({ 'Greet.java': GREET });
    // Only a shell that VS Code has set up tells it which command to pin.
    const shell = { path: 'bash', env: { HOME: folderWith() } };
    const code = await Workbench.open(folder, { 'terminal.integrated.automationProfile.linux': shell });
    await code.openFile('Greet.java');
    await code.breakAt('System.exit');
    await addRule(code, 'lines.add', 'Debug: Add Logpoint', 'there is {lines.size()} line');
    await code.press('F5');
    await code.sees('.xterm-rows', 'Your name?');
    await code.find('.xterm-helper-textarea').pressSequentially('Ann\n');
    await code.variable(/^guest.*Ann/).waitFor();
    await code.stackRow(/Greet\.main/).waitFor();
    await code.sees('.xterm-rows', /Your\sname\?\sAnn\s*there\sis\s1\sline\s*Hello,\sAnn/);
    await code.picture('terminal-at-stop');
    assert.equal(await code.page.locator('.terminal-sticky-scroll.visible').count(), 0);

    await code.toolbarButton('debug-continue').click();
    await code.sees('.xterm-rows', /The\sprogram\sexited\swith\scode\s3\.[^]*[$#]/);
    await code.picture('terminal-at-exit');
    assert.equal(await code.page.locator('.terminal-sticky-scroll.visible').count(), 0);
  });

  it("shows a build's output and a notice that cancels it, also the second time", async () => {
    const folder = folderWith({ 'src/main/java/Greet.java': GREET, 'pom.xml': '<project/>', mvnw: SLOW_BUILD });
    chmodSync(path.join(folder, 'mvnw'), 0o755);
    const code = await Workbench.open(folder, { 'explorer.compactFolders': false });
    await code.openFile('src', 'main', 'java', 'Greet.java');
    await code.sees('.codelens-decoration', 'Debug');
    for (const round of [1, 2]) {
      await code.line('System.exit').click();
      const notices = code.page.locator('.notification-toast', { hasText: /Maven/ });
      // The editor ignores F5 until a cancelled start is quite over, and nothing on screen tells when that is.
      for (let tries = 0, isShown = false; !isShown; tries++) {
        assert.ok(tries < 20, 'no notice of the build');
        await code.press('F5');
        isShown = await notices
          .first()
          .waitFor({ timeout: 5000 })
          .then(
            () => true,
            () => false,
          );
      }
      await code.consoleRow('Downloading the world').waitFor();
      await code.picture(`building-${round}`);
      assert.equal(await notices.count(), 1);
      await notices.getByRole('button', { name: 'Cancel' }).click();
      await code.find('.statusbar.debugging, .debug-toolbar').waitFor({ state: 'hidden' });
      while (isAlive(Number(readFileSync(path.join(folder, 'pid'), 'utf8'))))
        await code.page.evaluate(() => new Promise(requestAnimationFrame));
      await code.picture(`cancelled-${round}`);
    }
  });
});

describe('typing Java, in every VS Code', () => {
  it('makes a breakpoint with a syntax error hollow, completes calls with their parentheses, and views a value', async () => {
    const source = GREET.replace('new Scanner(System.in).nextLine()', '"Ann"');
    const code = await Workbench.open(folderWith({ 'Greet.java': source }), { 'jvmDebug.console': 'internalConsole' });
    await code.openFile('Greet.java');
    await code.breakAt('lines.add');
    await code.press('F5');
    await code.variable(/^guest/).waitFor();
    await addRule(code, 'System.exit', 'Debug: Add Conditional Breakpoint', 'lines.size() >');
    await code.sees('.glyph-margin-widgets [class*=-unverified]');
    await code.picture('hollow-condition');

    const complete = async (typed, row, rest, result, kind = 'method') => {
      await code.find('.repl-input-wrapper').click();
      await code.page.keyboard.insertText(typed);
      await code.press('Control+Space');
      await code.sees('.suggest-widget.visible .monaco-list-row');
      await code.picture(`completing-${typed}`);
      await code.find(`.suggest-widget .monaco-list-row:has(.codicon-symbol-${kind})`, row).click();
      await code.find('.suggest-widget.visible').waitFor({ state: 'hidden' });
      if (rest) await code.page.keyboard.insertText(rest);
      await code.press('Enter');
      await code.consoleRow(result).waitFor();
    };
    await complete('40 + lines.si', 'size', '', /^41$/);
    await complete('guest.na', 'name', '', /guest\.name\(\)$/);
    await complete(':deadl', 'deadlocks', '', 'No deadlocks.', 'keyword');
    await complete('lines.indexO', 'indexOf', '"absent"', /^-1$/);
    await expectLongValues(code);
  });
});
