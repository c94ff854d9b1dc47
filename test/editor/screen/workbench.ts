// VS Code as a person sees it: the packaged extension, the keyboard, the mouse and what is on the screen.
import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { errors } from 'playwright-core';
import { name, version } from '../../../package.json';
import { afterTest } from '../../support/cleanUp';
import { ROOT } from '../../support/files';
import { startCodeServer } from '../support/codeServer';
import { newPage, startBrowser } from '../support/tools';

const PICTURES = path.join(ROOT, '.vscode-test', 'screenshots', process.env.JVM_DEBUG_EDITOR ?? 'oldest');
const SETTINGS = {
  'workbench.colorTheme': 'Default Dark Modern',
  'editor.minimap.enabled': false,
  // The editor takes the focus twice for each stop, the second time from whatever a test has opened since.
  'debug.focusEditorOnBreak': false,
  // A tooltip that comes late closes the menu that is open.
  'workbench.hover.delay': 3_600_000,
  'editor.hover.enabled': false,
  // Rows that stick to the top of a view would cover the ones that a test clicks.
  'editor.stickyScroll.enabled': false,
  'workbench.tree.enableStickyScroll': false,
  'workbench.quickOpen.closeOnFocusLost': false,
  'workbench.reduceMotion': 'on',
  'editor.cursorBlinking': 'solid',
  'editor.quickSuggestions': { other: 'off' },
  'window.confirmBeforeClose': 'never',
};
const IN_LATER_VERSIONS = {
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.editor.useModal': 'off',
};
/** Only a failing test waits this long. */
const PATIENCE_MS = 120_000;
const FIRST_TRY_MS = 3000;
let shared;
let opened = 0;

export class Workbench {
  /** Installs the .vsix in the one server that all the tests use. */
  static async serve() {
    const vsix = path.join(ROOT, `${name}-${version}.vsix`);
    const [browser, server] = await Promise.all([startBrowser(), startCodeServer({ vsix })]);
    shared = { browser, ...server };
  }

  /** Whether this is the newest VS Code, and not the oldest that the extension runs in. */
  static get isLater() {
    return shared.isLater;
  }

  /** A new window, with its own extension host, layout and settings. */
  static async open(folder, settings) {
    shared.profile.resetSettings({ ...SETTINGS, ...(shared.isLater && IN_LATER_VERSIONS), ...settings });
    const workbench = new Workbench(await newPage(shared.browser));
    const number = ++opened;
    afterTest(async () => {
      await workbench.picture(`end-of-test-${number}`);
      // Leaving the page ends its extension host. If the page just vanished, the server would keep that for hours.
      await workbench.page.goto('about:blank');
      await workbench.page.close();
    });
    await workbench.page.goto(`${shared.url}/?${new URLSearchParams({ folder })}`);
    return workbench;
  }

  constructor(page) {
    this.page = page;
    page.setDefaultTimeout(PATIENCE_MS);
    page.on('dialog', (dialog) => dialog.accept());
  }

  /**
   * VS Code redraws its views and moves the focus some time after a stop, and no event says when it has finished. That
   * closes menus and drops clicks, so a gesture that is safe to repeat is made again, as a person would.
   */
  async insist(gesture) {
    for (let timeout = FIRST_TRY_MS; ; timeout *= 2) {
      try {
        return await gesture({ timeout });
      } catch (error) {
        if (!(error instanceof errors.TimeoutError) || timeout > PATIENCE_MS / 3) throw error;
      }
    }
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
    for (const name of names.slice(0, -1)) await this.expand(this.find('.explorer-viewlet .monaco-list-row', name));
    await this.insist(async (briefly) => {
      await this.find('.explorer-item', names.at(-1)).click();
      await this.find('.tab.active', names.at(-1)).waitFor(briefly);
    });
  }

  /** Opens a row of a tree or the header of a view, until `inside` shows if that is given. */
  expand(row, inside = row.and(this.page.locator('[aria-expanded=true]'))) {
    return this.insist(async (briefly) => {
      if ((await row.getAttribute('aria-expanded')) !== 'true') await row.click();
      await inside.waitFor(briefly);
    });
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

  consoleRow(text) {
    return this.find('.repl .monaco-list-row', text);
  }

  toolbarButton(icon) {
    return this.find(`.debug-toolbar .codicon-${icon}`);
  }

  /** Fills the box at the top of the window. */
  async answer(text) {
    const input = this.find('.quick-input-box input');
    await input.fill(text);
    await input.press('Enter');
  }

  /** Reads it in the notification centre, because a toast goes away by itself, and covers things until it does. */
  async notification(text, button) {
    const row = this.find('.notifications-center .monaco-list-row', text);
    // The centre closes when its last entry goes, and a progress message counts as one.
    await this.insist(async (briefly) => {
      // Not with the mouse, whose tooltip would cover the buttons.
      if (!(await this.find('.notifications-center.visible').isVisible()))
        await this.find('[id="status.notifications"] a').dispatchEvent('click');
      await row.waitFor(briefly);
    });
    await this.picture(`notification-${opened}-${button ?? 'read'}`);
    if (button) await row.getByRole('button', { name: button }).click();
    else await this.find('.notifications-center .codicon-notifications-clear-all').click();
    await this.insist(async (briefly) => {
      const hide = this.find('.notifications-center.visible .codicon-notifications-hide');
      if (await hide.isVisible()) await hide.click(briefly);
    });
  }

  /** Takes an entry from the context menu of a row, or from the menu that `open` brings up. */
  choose(row, label, open = () => row.click({ button: 'right' })) {
    const entry = this.page.getByRole('menuitem', { name: label });
    return this.insist(async (briefly) => {
      if (await this.page.getByRole('menu').first().isVisible()) await this.press('Escape');
      await open();
      await entry.waitFor(briefly);
      await this.picture(`menu-${label}`);
      // In one turn of the page, so that the menu cannot close between the pointing and the key.
      const isChosen = await entry.evaluate(
        (element) => {
          if (!element.isConnected) return false;
          for (const type of ['mouseover', 'mousemove'])
            element.dispatchEvent(new MouseEvent(type, { bubbles: true, movementX: 1 }));
          element.dispatchEvent(new KeyboardEvent('keydown', { key: 'Enter', keyCode: 13, bubbles: true }));
          return true;
        },
        undefined,
        briefly,
      );
      if (!isChosen) throw new errors.TimeoutError(`The menu closed before ${label} was chosen.`);
    });
  }

  chooseInTitle(header, label) {
    return this.choose(header, label, async () => {
      await header.hover();
      await header.getByRole('button', { name: 'More Actions' }).click();
    });
  }

  /** Keeps what is on the screen for a person to look at. */
  async picture(name) {
    mkdirSync(PICTURES, { recursive: true });
    const file = path.join(PICTURES, `${name.toLowerCase().replaceAll(' ', '-')}.png`);
    await this.page.screenshot({ path: file, animations: 'disabled' });
    return file;
  }
}
