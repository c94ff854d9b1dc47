import { copyFileSync } from 'node:fs';
import path from 'node:path';
import { folderWith, ROOT } from '../../support/files';
import { makeRoomForStack, runCommand } from './gestures';
import { Workbench } from './workbench';

const TILL = `import java.util.*;

public class Till {
    int total;
    String clerk;
    final List<String> sold = new ArrayList<>();

    void sell(String item, int cents) {
        int discount = sold.contains(item) ? cents : 0;
        sold.add(item);
        total += cents - discount;
    }

    public static void main(String[] args) throws Exception {
        Till till = new Till();
        Thread login = new Thread(() -> till.clerk = "Ada", "login");
        login.start();
        login.join();
        till.sell("tea", 450);
        till.sell("coffee", 890);
        till.sell("tea", 450);
        System.out.println(till.clerk);
    }
}
`;

/** A decoration's text is only in its style. */
function seesBesideLine(code, text) {
  const hasText = (wanted) =>
    [...document.querySelectorAll('.view-line span')].some((span) =>
      getComputedStyle(span, '::after').content.replace(/\s/g, ' ').includes(wanted),
    );
  return code.page.waitForFunction(hasText, text);
}

describe('a recorded program', () => {
  it('goes back by its buttons and menus, says that this is the past, and returns', async () => {
    const code = await Workbench.open(path.join(folderWith({ 'shop/Till.java': TILL }), 'shop'));
    const status = code.find('.statusbar-item', 'In the past');
    await code.openFile('Till.java');
    await code.breakAt('println');
    await runCommand(code, 'JVM Debug: Debug with Recording');
    await code.variable(/^till.*size=3/).waitFor();

    await makeRoomForStack(code);
    await code.toolbarButton('debug-step-back').click();
    await code.stackRow(/Till\.main.*21/).waitFor();
    await code.variable(/^till.*size=2/).waitFor();
    await status.waitFor();

    await code.expand(code.variable(/^till\b/), code.variable(/^total.*1340/));
    await code.choose(code.variable(/^total.*1340/), 'Go to Last Write');
    await code.stackRow(/Till\.sell.*11/).waitFor();
    await code.variable(/^item.*coffee/).waitFor();
    await code.expand(code.variable(/^this\b/), code.variable(/^total.*450/));
    await code.line('cents = 890').waitFor();
    await seesBesideLine(code, 'in the past: total is about to get 1340');
    const picture = await code.picture('step-back');
    if (process.env.JVM_DEBUG_SCREENSHOT) copyFileSync(picture, path.join(ROOT, 'media', 'step-back.png'));

    await code.toolbarButton('history').click();
    await code.variable(/^till.*size=3/).waitFor();
    await status.waitFor({ state: 'hidden' });

    // That thread has ended. The editor may still move the cursor to the stop, and so off the word.
    await code.insist(async (briefly) => {
      await code.choose(code.line('println').locator('span span', { hasText: 'clerk' }).first(), 'Go to Last Write');
      await code.stackRow(/lambda.*16/).waitFor(briefly);
    });
    await seesBesideLine(code, 'till.clerk is about to get');
    await code.variable(/^till.*clerk=null/).waitFor();
    await code.stackRow(/^main.*Paused$/i).waitFor();
    await code.picture('last-write-on-another-thread');

    await status.click();
    await code.variable(/^till.*size=3/).waitFor();
    await code.press('F5');
    await code.sees('.xterm-rows', 'Ada');
  });
});
