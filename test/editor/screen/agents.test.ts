import assert from 'node:assert/strict';
import path from 'node:path';
import { folderWith } from '../../support/files';
import { makeRoomForStack } from './gestures';
import { confirm, openWithTools } from './toolCaller';
import { Workbench } from './workbench';

const TILL = `import java.util.*;

public class Till {
    public static void main(String[] args) {
        String label = args[0];
        int total = 450; // @first
        total += 890; // @second
        total += 60; // @third
        List.of(1, 2).forEach(item -> System.out.println(item)); // @lambda
        System.out.println(label + total); // @last
    }
}
`;

const lineOf = (marker) => TILL.split(`@${marker}`)[0].split('\n').length;
const at = (marker, rules) => ({ file: 'Till.java', line: lineOf(marker), ...rules });
const shop = (files) => path.join(folderWith({ 'shop/Till.java': TILL, ...files }), 'shop');

async function seesStop(code, marker) {
  await code.stackRow(new RegExp(`Till\\.java\\s*${lineOf(marker)}\\b`)).waitFor();
  await code.sees('.debug-top-stack-frame-line');
  await code.toolbarButton('debug-continue').waitFor();
}

async function hasNoNotifications(code) {
  await code.find('[id="status.notifications"] a').dispatchEvent('click');
  await code.sees('.notifications-center.visible');
  assert.deepEqual(await code.page.locator('.notifications-center :is(.codicon-error, .codicon-warning)').all(), []);
}

describe("an agent's tools, in every VS Code", () => {
  if (!Workbench.isLater)
    return void it('do not keep an editor that has no such tools from loading the extension', async () => {
      const code = await Workbench.open(shop());
      await code.openFile('Till.java');
      await code.sees('.codelens-decoration', 'Debug');
      await hasNoNotifications(code);
    });

  it('drive a session on screen with the consent of the user, who can take over', async () => {
    const { code, call } = await openWithTools(
      shop({ 'broken/Broken.java': 'class Broken { int size = "big"; public static void main(String[] args) {} }' }),
    );
    const agreed = async (name, input, shown) => {
      const answer = call(name, input);
      const question = await confirm(code);
      assert.ok(question.includes(shown), question);
      return answer;
    };
    await code.openFile('Till.java');
    await code.breakAt('label + total');

    const failed = await agreed('launch', { mainClass: 'Broken.java', cwd: '../broken' }, 'Broken.java');
    assert.match(failed.error, /Broken\.java:1: .*String/);

    // Neither the editor's variables nor Markdown mean anything in a model's text.
    const label = '${env:HOME} ``` [a](b) <b>';
    const breakpoints = [at('first'), at('last', { condition: 'total < 0' })];
    const launched = await agreed('launch', { mainClass: 'Till', args: [label], record: true, breakpoints }, label);
    assert.ok(launched.text?.includes(label), launched.error ?? launched.text);
    await code.sees('.debug-breakpoints .monaco-list-row', new RegExp(`Till.java\\s*${lineOf('first')}`));
    await makeRoomForStack(code);
    await seesStop(code, 'first');

    assert.match((await call('step')).text, /total = 450/);
    await seesStop(code, 'second');
    await code.toolbarButton('debug-step-over').click();
    await seesStop(code, 'third');
    assert.match((await call('variables')).text, /total = 1340/);

    const declined = call('evaluate', { expression: 'total = 0' });
    assert.match(await confirm(code, 'Cancel'), /Agent: Till.*total = 0/s);
    assert.ok((await declined).error);
    await code.variable(/total\W+1340/).waitFor();
    await code.picture('agent-session');

    await call('set_breakpoints', { breakpoints: [at('lambda', { hitCondition: '3' })] });
    assert.match((await call('continue')).text, /item = 2/);
    await seesStop(code, 'lambda');
    // The user's own breakpoint has outlived the tool's on the same line.
    assert.match((await call('continue')).text, /total = 1400/);
    await seesStop(code, 'last');

    await call('step', { kind: 'back' });
    await seesStop(code, 'lambda');
    await agreed('command', { command: 'present' }, 'present');
    await seesStop(code, 'last');
    await code.line('int total').click();
    await code.press('Home');
    await code.page.keyboard.insertText('label += 1; ');
    await code.sees('.tab.dirty', 'Till.java');
    assert.ok((await agreed('command', { command: 'redefine' }, 'redefine')).text);
    await code.stackRow('replaced code').waitFor();

    assert.ok((await call('stop')).text);
    await code.find('.debug-toolbar').waitFor({ state: 'hidden' });
    await code.page.waitForFunction(
      () => document.querySelectorAll('.glyph-margin-widgets .codicon-debug-breakpoint').length === 1,
    );
    await hasNoNotifications(code);
  });
});
