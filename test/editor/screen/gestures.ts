export async function runCommand(code, title) {
  await code.press('F1');
  await code.find('.quick-input-box input').fill(`>${title}`);
  await pick(code, title);
}

export function pick(code, text) {
  // The debug toolbar covers the middle of the first row.
  return code.find('.quick-input-list .monaco-list-row', text).click({ position: { x: 20, y: 10 } });
}

/** Prints log.txt, which ends in `last`, and clicks `offset` pixels into the line that holds `text`. */
export async function followTerminalLink(code, text, last, offset) {
  await runCommand(code, 'Terminal: Create New Terminal');
  await code.sees('.xterm-rows', /[$#%]/);
  await code.find('.xterm-helper-textarea').pressSequentially('cat log.txt\n');
  // More output would end the hover, so the next prompt must be there.
  await code.sees('.xterm-rows', new RegExp(`${last.source}.*[$#%]`, 's'));
  // The terminal asks for a line's links when the mouse enters it, which may be before the extension offers any.
  const [x, y] = await code.insist(async (briefly) => {
    const box = await boxOf(code.find('.xterm-rows > div', text));
    await code.page.mouse.move(box.x + offset, box.y + box.height * 1.5);
    await code.page.mouse.move(box.x + offset, box.y + box.height / 2, { steps: 3 });
    // Only the extension's link reaches to the number at the end.
    await code.find('.xterm-rows span[style*=underline]', /\d$/).waitFor(briefly);
    return [box.x + offset, box.y + box.height / 2];
  });
  await followLinkAt(code, x, y);
}

/** Editors and terminals draw their lines anew at any time, and an element that has been replaced has no box. */
export async function boxOf(locator) {
  for (;;) {
    const box = await locator.boundingBox();
    if (box) return box;
    await locator.waitFor();
  }
}

/** By position, since the editor draws a link anew when the key goes down. */
export async function followLinkAt(code, x, y) {
  await code.page.keyboard.down('ControlOrMeta');
  await code.page.mouse.click(x, y);
  await code.page.keyboard.up('ControlOrMeta');
}

/** A JVM's row in the JVMs view, reached with the arrow keys: only the rows in view are drawn, and any number may run. */
export async function jvmRow(code, pid, state = '') {
  const header = code.find('.pane-header', 'JVMs');
  if (!(await header.isVisible())) await code.press('ControlOrMeta+Shift+D');
  await code.expand(header);
  const pane = code.page.locator('.pane', { has: code.page.locator('.pane-header', { hasText: 'JVMs' }) });
  const row = pane.locator(`.monaco-list-row${state && `.${state}`}`, { hasText: new RegExp(`\\D${pid} · `) });
  for (let step = 0; !(await row.isVisible()); step++) {
    await pane.locator('.monaco-list-row').first().waitFor();
    await pane.locator('.monaco-list').press(step % 50 === 0 ? 'Home' : 'ArrowDown');
  }
  return row;
}

/** Only the rows in view are drawn. */
export async function makeRoomForStack(code) {
  for (const title of ['Watch', 'Breakpoints']) {
    const header = code.find('.pane-header', title);
    await code.insist(async (briefly) => {
      if ((await header.getAttribute('aria-expanded')) === 'true') await header.press('ArrowLeft');
      await header.and(code.page.locator('[aria-expanded=false]')).waitFor(briefly);
    });
  }
}
