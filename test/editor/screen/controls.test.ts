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

function retype(code, lineText, text) {
  return code.insist(async (briefly) => {
    await code.line(lineText).click();
    await code.press('Home');
    await code.press('Shift+End');
    await code.page.keyboard.insertText(text);
    await code.line(text).waitFor(briefly);
  });
}

// What each command does is for the api suite. These show that the menus and buttons lead to them.
describe('the controls of a stopped program', () => {
  it('are in the menus of the Call Stack and Variables views', async () => {
    const code = await stopAt('return count');
    await code.choose(code.stackRow('Till.price'), 'Force Return');
    await code.sees('.quick-input-box input[placeholder*="value to return"]');
    await code.picture('force-return');
    await code.answer('6 * 7');
    await code.variable(/^mask/).waitFor();
    await code.press('F10');
    await code.variable(/paid.*42/).waitFor();

    await code.choose(code.variable(/mask.*255/), 'Show Hexadecimal');
    await code.variable(/mask.*0xff/i).waitFor();
    await code.chooseInTitle(code.find('.pane-header', 'Variables'), 'Show Qualified Names');
    await code.variable(/items.*java\.util\.ArrayList/).waitFor();

    await code.choose(code.stackRow(/^main/), 'Pause Other Threads');
    await code.stackRow(/^clerk.*paused/i).waitFor();
    await code.picture('paused-others');
    await code.choose(code.stackRow(/^main/), 'Continue Other Threads');
    await code.stackRow(/^clerk.*running/i).waitFor();
    await code.stackRow('Till.main').waitFor();
  });

  it('replace code from the toolbar, re-enter the method, and restart when the JVM refuses a change', async () => {
    const code = await stopAt('return count');
    await retype(code, 'int each', 'int each = 25;');
    await code.toolbarButton('zap').click();
    await code.notification('Replaced Till', 'Re-enter Method');
    await code.stackRow(/Till\.price.*18/).waitFor();
    await code.press('F10');
    await code.variable(/each.*25/).waitFor();

    await retype(code, 'int drawer', 'int drawer = 200; native void coins();');
    await retype(code, 'int each', 'int each = 30;');
    await code.press('ControlOrMeta+S');
    await code.notification(/coins/, 'Restart');
    await code.variable(/each.*30/).waitFor();
  });

  it("suspend every thread when the breakpoint's mode says so, and step through bytecode", async () => {
    const code = await stopAt('return count');
    await code.stackRow(/^clerk.*running/i).waitFor();
    await code.line('"Paid "').click();
    await code.press('F9');
    await code.choose(code.find('.debug-breakpoints .monaco-list-row', /Till\.java.*13/), 'Edit Condition');
    // The widget takes the focus a moment after it opens, which would close an open drop-down list.
    await code.find('.breakpoint-widget .select-mode-container select').selectOption({ label: 'Suspend All' });
    await code.picture('breakpoint-modes');
    await code.find('.breakpoint-widget .inputContainer').click();
    await code.press('Enter');
    await code.sees('.debug-breakpoints .monaco-list-row', 'Suspend All');

    await code.choose(code.stackRow('Till.price'), 'Open Disassembly View');
    const current = (text) => code.sees('.monaco-table .monaco-list-row:has(.codicon-debug-stackframe)', text);
    await current(/iload_0/);
    await code.find('.monaco-table .monaco-list-row', /imul/).click();
    await code.press('F10');
    await current(/iload_1/);
    await code.picture('disassembly');

    await code.toolbarButton('debug-continue').click();
    await code.variable(/paid.*20/).waitFor();
    await code.stackRow(/^clerk.*paused/i).waitFor();
    await code.picture('suspended-all');
  });
});

describe('a program that runs without debugging', () => {
  it('has none of the controls that need the debug agent', async () => {
    const code = await openTill();
    await code.find('.codelens-decoration a', 'Run').click();
    await code.sees('.xterm-rows', 'Paid 20');
    await code.toolbarButton('debug-stop').waitFor();
    await code.toolbarButton('zap').waitFor({ state: 'hidden' });
    await code.picture('run-without-debugging');
  });
});

describe('a failing program', () => {
  it('shows where it does not compile, and then its uncaught exception and the cause at the throw', async () => {
    const code = await openTill(TILL.replace('count * each', 'count * eech'));
    await code.find('.codelens-decoration a', 'Debug').click();
    await code.sees('.monaco-dialog-box', /Till\.java:19.*eech/);
    await code.sees('.squiggly-error');
    await code.picture('compile-error');
    await code.find('.monaco-dialog-box .monaco-button', 'Show Problems').click();
    await code.sees('.markers-panel .monaco-list-row', /cannot find symbol/);

    await retype(code, 'return count', 'return count * each;');
    await code.press('F5');
    await code.sees('.exception-widget', /IllegalStateException.*The till is jammed.*Caused by.*No paper/s);
    await code.variable(/paid.*20/).waitFor();
    await code.picture('exception');
  });
});
