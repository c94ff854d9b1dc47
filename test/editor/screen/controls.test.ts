import { folderWith } from '../../support/files';
import { Workbench } from './workbench';

const TILL = `import java.util.*;

public class Till {
    static int opened = 1;
    int drawer = 200;

    public static void main(String[] args) {
        new Thread(Till::idle, "clerk").start();
        Till till = new Till();
        List<String> items = new ArrayList<>(List.of("tea", "cake"));
        int mask = 255;
        int paid = price(items.size());
        System.out.println("Paid " + paid);
        throw new IllegalStateException("The till is jammed", new java.io.IOException("No paper"));
    }

    static int price(int count) {
        int each = 10;
        return count * each;
    }

    static void idle() {
        while (true) java.util.concurrent.locks.LockSupport.park();
    }
}
`;

async function openTill(text = TILL) {
  const code = await Workbench.open(folderWith({ 'Till.java': text }));
  await code.openFile('Till.java');
  await code.sees('.codelens-decoration', 'Debug');
  return code;
}

async function stopAt(text) {
  const code = await openTill();
  await code.breakAt(text);
  await code.press('F5');
  // The whole stack comes after the top frame, and moves the cursor once more.
  await code.stackRow('Till.main').waitFor();
  return code;
}

async function retype(code, lineText, text) {
  await code.line(lineText).click();
  await code.press('Home');
  await code.press('Shift+End');
  await code.page.keyboard.insertText(text);
}

describe('the controls of a stopped program', () => {
  it('change how variables are shown, from the menus of the Variables view', async () => {
    const code = await stopAt('int paid');
    const fromTitle = async (label) => {
      await code.find('.pane-header', 'Variables').hover();
      await code.find('.pane-header', 'Variables').getByRole('button', { name: 'More Actions' }).click();
      await code.picture('variables-title-menu');
      await code.choose(label);
    };
    await code.variable(/mask.*255/).click({ button: 'right' });
    await code.picture('variables-context-menu');
    await code.choose('Show Hexadecimal');
    await code.variable(/mask.*0xff/i).waitFor();
    await fromTitle('Show Qualified Names');
    await code.variable(/items.*java\.util\.ArrayList/).waitFor();
    await fromTitle('Hide Logical Views');
    await code.variable(/^items/).click();
    await code.variable('elementData').waitFor();
    await code.picture('variables-toggled');
  });

  it('pause threads and force a return, from the menu of the Call Stack view', async () => {
    const code = await stopAt('return count');
    await code.stackRow('Till.price').click({ button: 'right' });
    await code.picture('frame-menu');
    await code.choose('Force Return');
    await code.find('.quick-input-box input').fill('6 * 7');
    await code.picture('force-return');
    await code.press('Enter');
    await code.variable(/^mask/).waitFor();
    await code.press('F10');
    await code.variable(/paid.*42/).waitFor();

    await code.stackRow(/^main/).click({ button: 'right' });
    await code.picture('thread-menu');
    await code.choose('Pause Other Threads');
    await code.stackRow(/^clerk.*paused/i).waitFor();
    await code.picture('paused-others');
    await code.stackRow(/^main/).click({ button: 'right' });
    await code.choose('Continue Other Threads');
    await code.stackRow(/^clerk.*running/i).waitFor();
    await code.stackRow('Till.main').waitFor();
  });

  it('replace code from the toolbar, offering to re-enter the method', async () => {
    const code = await stopAt('return count');
    await retype(code, 'int each', 'int each = 25;');
    await code.find('.debug-toolbar [aria-label^="Hot Code Replace"]').click();
    await code.toastButton('Re-enter Method').waitFor();
    await code.picture('replaced');
    await code.toastButton('Re-enter Method').click();
    await code.stackRow(/Till\.price.*18/).waitFor();
    await code.press('F10');
    await code.variable(/each.*25/).waitFor();
  });

  it('offer a restart when the JVM refuses the saved code', async () => {
    const code = await stopAt('return count');
    await retype(code, 'int drawer', 'int drawer = 200, coins = 0;');
    await retype(code, 'int each', 'int each = 30;');
    await code.press('ControlOrMeta+S');
    await code.sees('.notification-toast', /coins/);
    await code.picture('refused');
    await code.toastButton('Restart').click();
    await code.variable(/each.*30/).waitFor();
  });

  it('show the bytecode, and step through it by instruction', async () => {
    const code = await stopAt('return count');
    await code.stackRow('Till.price').click({ button: 'right' });
    await code.choose('Open Disassembly View');
    const current = (text) => code.sees('.monaco-table .monaco-list-row:has(.codicon-debug-stackframe)', text);
    await current(/iload_0/);
    await code.find('.monaco-table .monaco-list-row', /imul/).click();
    await code.press('F10');
    await current(/iload_1/);
    await code.picture('disassembly');
  });

  it("suspend every thread when the breakpoint's mode says so", async () => {
    const code = await stopAt('return count');
    await code.stackRow(/^clerk.*running/i).waitFor();
    await code.line('"Paid "').click();
    await code.press('F9');
    await code.find('.debug-breakpoints .monaco-list-row', /Till\.java.*13/).click({ button: 'right' });
    await code.choose('Edit Condition');
    // The widget takes the focus a moment after it opens, which would close an open drop-down list.
    await code.find('.breakpoint-widget .select-mode-container select').selectOption({ label: 'Suspend All' });
    await code.picture('breakpoint-modes');
    await code.find('.breakpoint-widget .inputContainer').click();
    await code.press('Enter');
    await code.sees('.debug-breakpoints .monaco-list-row', 'Suspend All');
    await code.press('F5');
    await code.variable(/paid.*20/).waitFor();
    await code.stackRow(/^clerk.*paused/i).waitFor();
    await code.picture('suspended-all');
  });
});

describe('a failing program', () => {
  it('shows an uncaught exception and its cause at the throw', async () => {
    const code = await openTill();
    await code.find('.codelens-decoration a', 'Debug').click();
    await code.sees('.exception-widget', /IllegalStateException.*The till is jammed.*Caused by.*No paper/s);
    await code.variable(/paid.*20/).waitFor();
    await code.picture('exception');
  });

  it('shows where it does not compile', async () => {
    const code = await openTill(TILL.replace('count * each', 'count * eech'));
    await code.press('F5');
    await code.sees('.monaco-dialog-box', /Till\.java:19.*eech/);
    await code.sees('.squiggly-error');
    await code.picture('compile-error');
    await code.find('.monaco-dialog-box .monaco-button', 'Show Problems').click();
    await code.sees('.markers-panel .monaco-list-row', /cannot find symbol/);
  });
});
