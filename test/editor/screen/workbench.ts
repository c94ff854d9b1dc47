// VS Code as a person sees it: the packaged extension, the keyboard, the mouse and what is on the screen.
import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { name, version } from '../../../package.json';
import { afterTest } from '../../support/cleanUp';
import { ROOT } from '../../support/files';
import { startCodeServer } from '../support/codeServer';
import { newPage } from '../support/tools';

const PICTURES = path.join(ROOT, '.vscode-test', 'screenshots');
const SETTINGS = {
  'workbench.colorTheme': 'Default Dark Modern',
  'editor.minimap.enabled': false,
  // The editor takes the focus twice for each stop, the second time from whatever a test has opened since.
  'debug.focusEditorOnBreak': false,
  // A tooltip that comes late closes the menu that is open.
  'workbench.hover.delay': 3_600_000,
};
let opened = 0;

export class Workbench {
  static async open(folder, { settings, ...options } = {}) {
    const url = await startCodeServer({
      vsix: path.join(ROOT, `${name}-${version}.vsix`),
      settings: { ...SETTINGS, ...settings },
      ...options,
    });
    const workbench = new Workbench(await newPage());
    const number = ++opened;
    afterTest(() => workbench.picture(`end-of-test-${number}`));
    await workbench.page.goto(`${url}/?${new URLSearchParams({ folder })}`);
    return workbench;
  }

  constructor(page) {
    this.page = page;
    page.setDefaultTimeout(45_000);
  }

  find(selector, hasText) {
    return this.page.locator(selector, { hasText }).first();
  }

  sees(selector, hasText) {
    return this.find(selector, hasText).waitFor();
  }

  press(key) {
    return this.page.keyboard.press(key);
  }

  async openFile(...names) {
    for (const name of names) await this.find('.explorer-item', name).click();
    await this.sees('.tab.active', names.at(-1));
  }

  /** The editor draws spaces as no-break ones. */
  line(text) {
    const pattern = text.replace(/[^\w ]/g, '\\$&').replaceAll(' ', '\\s');
    return this.find('.editor-instance .view-line', new RegExp(pattern));
  }

  /** F9 does nothing until the extension has been registered, which its lenses show. */
  async breakAt(text) {
    await this.sees('.codelens-decoration', 'Debug');
    await this.line(text).click();
    await this.press('F9');
    await this.sees('.glyph-margin-widgets .codicon-debug-breakpoint');
  }

  variable(text) {
    return this.find('.debug-variables .monaco-list-row', text);
  }

  stackRow(text) {
    return this.find('.debug-call-stack .monaco-list-row', text);
  }

  toastButton(label) {
    return this.find('.notification-toast .monaco-button', label);
  }

  /** A menu ignores clicks for a moment after it opens, but never the keyboard. */
  async choose(label) {
    await this.page.getByRole('menuitem', { name: label }).hover();
    await this.press('Enter');
  }

  /** Keeps what is on the screen for a person to look at. */
  async picture(name) {
    mkdirSync(PICTURES, { recursive: true });
    const file = path.join(PICTURES, `${name}.png`);
    await this.page.screenshot({ path: file, animations: 'disabled' });
    return file;
  }
}
