import assert from 'node:assert/strict';
import { folderWith } from '../../support/files';
import { Workbench } from './workbench';

const PARCEL = `public class Parcel {
  String label = "<parcel to=\\"Ann\\"/>";
  Parcel self = this;

  public static void main(String[] args) {
    Parcel parcel = new Parcel();
    System.out.println(parcel);
  }
}`;

describe('a long value, in every VS Code', () => {
  it('is copied as JSON and opened in a tab, from the menus of a variable and a watch', async () => {
    const code = await Workbench.open(folderWith({ 'Parcel.java': PARCEL }));
    await code.page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
    await code.openFile('Parcel.java');
    await code.breakAt('println');
    await code.press('F5');
    await code.choose(code.variable(/^parcel/), 'Copy as JSON');
    // No event tells of a change to the clipboard.
    let copied = '';
    while (!copied.includes('parcel')) copied = await code.page.evaluate(() => navigator.clipboard.readText());
    assert.deepEqual(JSON.parse(copied), {
      label: '<parcel to="Ann"/>',
      self: { $ref: '#' },
    });

    await code.expand(code.variable(/^parcel/), code.variable(/^label/));
    await code.choose(code.variable(/^label/), 'View Value');
    await code.sees('.tab.active', 'parcel.label.xml');
    await code.line('<parcel to="Ann"/>').waitFor();
    await code.picture('view-value');

    if (!Workbench.isLater) return;
    await code.choose(code.variable(/^parcel/), 'Add to Watch');
    await code.choose(code.find('.debug-watch .monaco-list-row', /^parcel/), 'View Value');
    await code.sees('.tab.active', 'parcel.json');
    await code.picture('view-watch');
  });
});
