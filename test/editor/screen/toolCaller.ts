// The tests' side of support/tool-caller.
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { afterTest } from '../../support/cleanUp';
import { folderWith } from '../../support/files';
import { Workbench } from './workbench';

/** A window, and the function that calls a tool in it. That resolves with `text` or `error`. */
export async function openWithTools(folder, settings) {
  const address = path.join(folderWith(), 'socket');
  const server = createServer().listen(address);
  mkdirSync(path.join(folder, '.vscode'), { recursive: true });
  writeFileSync(path.join(folder, '.vscode', 'tool-caller'), address);
  afterTest(() => void server.close());
  const connected = once(server, 'connection');
  const code = await Workbench.open(folder, settings);
  const [socket] = await connected;
  afterTest(() => void socket.destroy());
  const waiting = [];
  createInterface(socket).on('line', (line) => {
    const { id, ...answer } = JSON.parse(line);
    waiting[id](answer);
  });
  const send = (message) => socket.write(`${JSON.stringify(message)}\n`);
  const call = (name, input = {}, signal = undefined) =>
    new Promise((resolve) => {
      const id = waiting.push(resolve) - 1;
      send({ id, name: `jvmDebug_${name}`, input });
      signal?.addEventListener('abort', () => send({ id }));
    });
  return { code, call };
}

/** Answers the editor's question, and gives its text. */
export async function confirm(code, button = 'Yes') {
  const dialog = code.find('.monaco-dialog-box');
  const text = await dialog.locator('.dialog-message-container').innerText();
  await code.picture(`confirmation-${text.split(/\W/, 1)[0]}`);
  await dialog.getByRole('button', { name: button }).click();
  await dialog.waitFor({ state: 'hidden' });
  return text;
}
