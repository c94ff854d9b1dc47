// The editor as the api suite uses it: files, settings and prompts, all put back after each test.
import { randomUUID } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import * as vscode from 'vscode';
import { afterTest } from '../../support/cleanUp';
import { lineOf } from '../../support/files';

export const [FOLDER] = vscode.workspace.workspaceFolders;
export const command = vscode.commands.executeCommand;

const changes = new EventEmitter().setMaxListeners(0);
export const changed = () => void changes.emit('change');
for (const event of [
  vscode.debug.onDidStartDebugSession,
  vscode.debug.onDidTerminateDebugSession,
  vscode.debug.onDidChangeActiveStackItem,
  vscode.languages.onDidChangeDiagnostics,
  vscode.window.onDidChangeActiveTextEditor,
  vscode.window.onDidChangeTextEditorSelection,
  vscode.window.tabGroups.onDidChangeTabs,
])
  event(changed);

/** What `find` gives, once it gives something. It is asked again after each event. */
export async function until(find) {
  while (!find()) await once(changes, 'change');
  return find();
}

export function pathOf(name) {
  return path.join(FOLDER.uri.fsPath, name);
}

/**
 * Waits until the editor has heard of every change to the workspace's files so far. It hears late, and news of a
 * deleted file takes the breakpoints from a new file of the same name.
 */
async function untilChangesAreHeard() {
  const marker = `marker-${randomUUID()}`;
  const watcher = vscode.workspace.createFileSystemWatcher(`**/${marker}`);
  const heard = new Promise((resolve) => [watcher.onDidCreate(resolve), watcher.onDidChange(resolve)]);
  const touch = () => writeFileSync(pathOf(marker), '');
  // A window that has just opened may not be watching yet.
  const touching = setInterval(touch, 500);
  afterTest(() => clearInterval(touching));
  touch();
  await heard;
  clearInterval(touching);
  watcher.dispose();
}

/** Fills the workspace, and opens the first file. */
export async function openFiles(files) {
  afterTest(async () => {
    vscode.debug.removeBreakpoints(vscode.debug.breakpoints);
    await vscode.workspace.saveAll();
    await command('workbench.action.closeAllEditors');
    for (const name of readdirSync(pathOf(''))) if (name !== '.vscode') rmSync(pathOf(name), { recursive: true });
  });
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(path.dirname(pathOf(name)), { recursive: true });
    writeFileSync(pathOf(name), text);
  }
  await untilChangesAreHeard();
  const { document } = await vscode.window.showTextDocument(vscode.Uri.file(pathOf(Object.keys(files)[0])));
  // The editor may still hold an earlier test's file of the same name.
  await command('workbench.action.files.revert');
  return document;
}

export function breakAt(document, ...markers) {
  const place = (marker) =>
    new vscode.Location(document.uri, new vscode.Position(lineOf(document.fileName, marker) - 1, 0));
  vscode.debug.addBreakpoints(markers.map((marker) => new vscode.SourceBreakpoint(place(marker))));
}

export async function type(document, from, to) {
  const start = document.getText().indexOf(from);
  if (start < 0) throw new Error(`${document.fileName} does not hold ${from}`);
  const edit = new vscode.WorkspaceEdit();
  edit.replace(
    document.uri,
    new vscode.Range(document.positionAt(start), document.positionAt(start + from.length)),
    to,
  );
  await vscode.workspace.applyEdit(edit);
}

export async function configure(name, value, target = vscode.ConfigurationTarget.Global) {
  afterTest(() => vscode.workspace.getConfiguration().update(name, undefined, target));
  await vscode.workspace.getConfiguration().update(name, value, target);
}

/**
 * Answers in the user's place whenever the extension calls this function of `vscode.window`, and gives the arguments of
 * the calls. The API cannot see a prompt, so the screen suite tests the real ones.
 */
export function answer(name, reply = () => undefined) {
  const [original, calls] = [vscode.window[name], []];
  afterTest(() => void (vscode.window[name] = original));
  vscode.window[name] = async (...args) => {
    calls.push(args);
    changed();
    return reply(...args);
  };
  return calls;
}

function around(name, wrap) {
  const original = vscode.window[name];
  afterTest(() => void (vscode.window[name] = original));
  vscode.window[name] = (...args) => wrap(original, ...args);
}

/** The extension's items that are in the status bar. */
export function statusItems() {
  const items = [];
  around('createStatusBarItem', (create, ...args) => {
    const item = create(...args);
    const dispose = item.dispose.bind(item);
    item.dispose = () => (items.splice(items.indexOf(item), 1), dispose());
    items.push(item);
    setImmediate(changed);
    return item;
  });
  return items;
}

/** The titles and messages of the extension's progress notices so far. */
export function progressMessages() {
  const messages = [];
  const note = (message) => (messages.push(message ?? ''), changed());
  around('withProgress', (show, options, task) => {
    note(options.title);
    return show(options, (progress, token) =>
      task({ report: (step) => (note(step.message), progress.report(step)) }, token),
    );
  });
  return messages;
}

/** Clicks Cancel on each of the extension's progress notices that comes to say this. */
export function cancelProgressAt(pattern) {
  around('withProgress', (show, options, task) => {
    const cancelling = new vscode.CancellationTokenSource();
    const report = ({ message = '' }) => pattern.test(message) && cancelling.cancel();
    return show(options, () => task({ report }, cancelling.token));
  });
}
