import { dependency, rootPom } from '../../frameworks/support/builds';
import { folderWith } from '../../support/files';
import { runCommand } from './gestures';
import { Workbench } from './workbench';

const CART_TEST = `package shop;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.*;

class CartTest {
    @RepeatedTest(2)
    void adds() {}

    @Test
    void lists() {
        assertEquals("tea\\nmilk", "tea\\nsugar");
    }
}
`;

describe('the Testing view', () => {
  it('runs the tests that it finds, shows the diff of a failed one, and goes back to its failure', async () => {
    const junit = dependency('org.junit.jupiter:junit-jupiter:5.14.4', 'test');
    const code = await Workbench.open(
      folderWith({
        'pom.xml': rootPom('shop', `<dependencies>${junit}</dependencies>`),
        'src/test/java/shop/CartTest.java': CART_TEST,
      }),
    );
    const row = (text) => code.find('.test-explorer .monaco-list-row', text);
    await code.find('.activitybar .codicon-test-view-icon').click();
    await row('shop').waitFor();
    await runCommand(code, 'Test: Run All Tests');
    await code.sees('.test-explorer .result-summary', '2/3');
    for (const level of [1, 2, 3])
      await code.expand(code.find(`.test-explorer .monaco-list-row[aria-level="${level}"]`));
    await code.insist(async (briefly) => {
      await row('lists').dblclick({ position: { x: 90, y: 10 } });
      await code.find('.monaco-diff-editor .view-line', 'sugar').waitFor(briefly);
    });
    await code.sees('.tab.active', 'CartTest.java');
    await code.picture('testing-view');

    await code
      .find('.test-output-peek .monaco-button, .test-output-peek .floating-click-widget', 'Debug with Recording')
      .click();
    await code.sees('.statusbar-item', 'In the past');
    await code.stackRow(/CartTest\.lists.*13/).waitFor();
    await code.variable(/^Exception/).waitFor();
    await code.picture('failed-test-in-the-past');
    await code.toolbarButton('debug-stop').click();
    await code.find('.debug-toolbar').waitFor({ state: 'hidden' });
  });
});
