export async function runCommand(code, title) {
  await code.press('F1');
  await code.page.keyboard.insertText(title);
  // The debug toolbar covers the middle of the first row.
  await code.find('.quick-input-list .monaco-list-row', title).click({ position: { x: 20, y: 10 } });
}

/** Prints log.txt, which ends in `last`, and clicks `offset` pixels into the line that holds `text`. */
export async function followTerminalLink(code, text, last, underlined, offset) {
  await runCommand(code, 'Terminal: Create New Terminal');
  await code.sees('.xterm-rows', /[$#%]/);
  await code.page.keyboard.type('cat log.txt\n');
  const line = code.find('.xterm-rows > div', text);
  // More output would end the hover, so the next prompt must be there.
  await code.sees('.xterm-rows', new RegExp(`${last.source}.*[$#%]`, 's'));
  const { x, y, height } = await line.boundingBox();
  await code.page.mouse.move(x + offset, y + height / 2, { steps: 3 });
  // The link is underlined to its end once the extension has offered it.
  await code.sees('.xterm-rows span[style*=underline]', underlined);
  await followLinkAt(code, x + offset, y + height / 2);
}

/** By position, since the editor draws a link anew when the key goes down. */
export async function followLinkAt(code, x, y) {
  await code.page.keyboard.down('ControlOrMeta');
  await code.page.mouse.click(x, y);
  await code.page.keyboard.up('ControlOrMeta');
}
