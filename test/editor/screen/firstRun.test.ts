import assert from 'node:assert/strict';
import { copyFileSync, cpSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { folderWith, ROOT } from '../../support/files';
import { runCommand } from './gestures';
import { Workbench } from './workbench';

function copyOfShop() {
  const folder = path.join(folderWith(), 'shop');
  cpSync(path.join(ROOT, 'examples', 'shop'), folder, { recursive: true });
  return folder;
}

describe('the installed extension', () => {
  it('goes from F9 and F5 to a stack and variables, with no launch.json', async () => {
    const folder = copyOfShop();
    const code = await Workbench.open(folder);
    await code.openFile('src', 'Main.java');
    await code.breakAt('totals.merge');
    await code.press('F5');
    await code.stackRow(/Main\.main.*Main\.java.*17/).waitFor();
    await code.variable(/cents.*1350/).waitFor();
    await code.press('F5');
    await code.variable(/cents.*1780/).waitFor();
    await code.expand(code.variable(/^order\b/), code.variable(/^item.*"coffee"/));
    await code.line('cents = 1780').waitFor();
    await code.page.getByRole('tab', { name: 'Debug Console' }).click();
    await code.find('.repl-input-wrapper').click();
    await code.page.keyboard.insertText('orders.stream().mapToInt(o -> o.total()).sum()');
    await code.press('Enter');
    await code.consoleRow('3580').waitFor();
    const picture = await code.picture('first-run');
    if (process.env.JVM_DEBUG_SCREENSHOT) copyFileSync(picture, path.join(ROOT, 'media', 'screenshot.png'));

    await code.line('totals.merge').click();
    await code.press('F9');
    await code.find('.glyph-margin-widgets .codicon-debug-breakpoint').waitFor({ state: 'detached' });
    await code.press('F5');
    await code.page.getByRole('tab', { name: 'Terminal' }).click();
    await code.sees('.xterm-rows', 'Totals: {coffee=1780, tea=1800}');
    assert.doesNotMatch(await code.find('.xterm-rows').innerText(), /launcher/);
    assert.deepEqual(readdirSync(folder), ['src']);
  });

  it('is off until the workspace is trusted, and then has a walkthrough', async () => {
    const settings = { 'security.workspace.trust.enabled': true, 'security.workspace.trust.startupPrompt': 'never' };
    const code = await Workbench.open(copyOfShop(), settings);
    await code.sees('.statusbar-item', 'Restricted Mode');
    await code.openFile('src', 'Main.java');
    await code.press('ControlOrMeta+Shift+X');
    await code.find('.extensions-viewlet .monaco-editor').click();
    await code.page.keyboard.type('@workspaceUnsupported');
    await code.sees('.pane:has-text("Disabled in Restricted Mode") .extension-list-item', 'JVM Debug');
    await code.picture('untrusted');
    assert.equal(await code.page.locator('.codelens-decoration').count(), 0);

    await code.find('.statusbar-item', 'Restricted Mode').click();
    await code.find('.workspace-trust-editor .monaco-button', /^Trust/).click();
    await code.find('.tab', 'Main.java').click();
    await code.sees('.codelens-decoration', 'Debug');

    await runCommand(code, 'JVM Debug: Get Started');
    await code.find('.getting-started-step .monaco-button', 'Open a Sample').waitFor();
    await code.picture('walkthrough');
    await code.find('.getting-started-step .monaco-button', 'Open a Sample').click();
    await code.sees('.monaco-breadcrumbs', /globalStorage.*Main\.java/);
  });
});
