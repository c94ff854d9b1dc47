import assert from 'node:assert/strict';
import { folderWith } from '../../support/files';
import { Workbench } from './workbench';

const BANK = `import java.util.*;
import java.util.concurrent.*;

public class Bank {
    record Account(String owner) {}

    static final List<Account> ACCOUNTS = new ArrayList<>(2);
    static final Phaser BOTH = new Phaser(2);

    public static void main(String[] args) throws Exception {
        Account ann = open("Ann"), bob = open("**Bob** <b>");
        open("Cy");
        Thread one = new Thread(() -> transfer(ann, bob), "teller-1");
        Thread two = new Thread(() -> transfer(bob, ann), "teller-2");
        one.start();
        two.start();
        while (one.getState() != Thread.State.BLOCKED || two.getState() != Thread.State.BLOCKED) Thread.sleep(5);
        System.out.println("Stuck");
        one.join();
    }

    static Account open(String owner) {
        ACCOUNTS.add(new Account(owner));
        return ACCOUNTS.get(ACCOUNTS.size() - 1);
    }

    static void transfer(Account from, Account to) {
        synchronized (from) {
            BOTH.arriveAndAwaitAdvance();
            synchronized (to) {
                System.out.println("Moved");
            }
        }
    }
}
`;

describe('diagnosing a program', () => {
  it('counts objects in the Memory view, shows referrers, and reports a deadlock on Pause', async () => {
    const settings = { 'jvmDebug.console': 'internalConsole', 'jvmDebug.suspend': 'all' };
    const code = await Workbench.open(folderWith({ 'Bank.java': BANK }), settings);
    const memory = () => code.page.locator('.pane', { has: code.page.locator('.pane-header', { hasText: 'Memory' }) });
    const memoryRow = (hasText) => memory().locator('.monaco-list-row', { hasText }).first();
    const consoleRow = (text) => code.consoleRow(text);
    await code.openFile('Bank.java');
    await code.breakAt('open("Cy")');
    await code.press('F5');
    await code.stackRow('Bank.main').waitFor();

    await code.choose(code.variable(/^ann/), 'Show Referrers');
    await code.expand(consoleRow('2 referrers of'), consoleRow('local ann in Bank.main'));
    await code.expand(consoleRow('element [0]'), consoleRow('[referrers]'));
    await code.expand(consoleRow('[referrers]'), consoleRow('ArrayList.elementData'));
    await code.picture('console-referrers');

    await code.expand(code.find('.pane-header', 'Memory'), memoryRow('String'));
    await code.picture('memory-view-all');
    await code.chooseInTitle(code.find('.pane-header', 'Memory'), 'Sort by Name');
    await memory().locator('.monaco-list-row[data-index="0"]', { hasText: /^A/ }).waitFor();
    await memory().locator('.pane-header').hover();
    await memory().getByRole('button', { name: 'Filter Memory View' }).click();
    await code.answer('Bank');
    await memoryRow(/Bank\$Account\s*2/).waitFor();
    await code.press('F10');
    await code.expand(memoryRow(/Bank\$Account\s*3 \(\+1\)/), memoryRow('Bob'));
    assert.match(await memoryRow('Bob').innerText(), /\*\*Bob\*\* <b>/);
    await code.picture('memory-view');

    await code.toolbarButton('debug-continue').click();
    await consoleRow('Stuck').waitFor();
    await code.toolbarButton('debug-pause').click();
    await code.notification('deadlocked');
    await consoleRow(/"teller-2" waits for/).waitFor();
    await consoleRow(`Bank.transfer(Bank.java:${BANK.split('synchronized (to)')[0].split('\n').length})`).waitFor();
    await code.toolbarButton('debug-continue').waitFor();
    await code.picture('deadlock-on-pause');
  });
});
