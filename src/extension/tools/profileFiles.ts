// Opens a .jfr file as a profile, and the library sources that a profile's frames name.
import * as vscode from 'vscode';
import { addressOf, LIBRARY_SCHEME, PROFILED_SCHEME } from '../../sources/library/address';
import { Cancelled, messageOf, UserError } from '../../util/errors';
import { expecting } from '../../util/failures';
import { RECORDING_EDITOR } from '../contributions/toolbox';

function pageOf(text: string): string {
  const escaped = text.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  return `<!DOCTYPE html><meta http-equiv="Content-Security-Policy" content="default-src 'none'"><p>${escaped}</p>`;
}

/** Its tab only stands in until the profile is open, or says why there is none. */
const recordingEditor: vscode.CustomReadonlyEditorProvider = {
  openCustomDocument: (uri) => ({ uri, dispose: () => undefined }),
  resolveCustomEditor({ uri }, panel) {
    let isOpen = true;
    panel.onDidDispose(() => (isOpen = false));
    panel.webview.html = pageOf('Reading the samples of this flight recording…');
    import('./profiles')
      .then(({ openRecording }) => openRecording(uri.fsPath))
      .then(
        () => void panel.dispose(),
        (error: unknown) => {
          expecting(UserError, Cancelled)(error);
          if (isOpen) panel.webview.html = pageOf(messageOf(error));
        },
      );
  },
};

async function readFile(uri: vscode.Uri): Promise<Uint8Array> {
  const address = addressOf(uri.with({ scheme: LIBRARY_SCHEME }).toString(true));
  if (!address) throw vscode.FileSystemError.FileNotFound(uri);
  return Buffer.from(await (await import('./frameSource')).libraryTextOf({ ...address, method: '' }));
}

function refuse(uri: vscode.Uri): never {
  throw vscode.FileSystemError.NoPermissions(uri);
}

/** The viewer of profiles opens only what has a file system, which the documents of library sources do not. */
const libraryFiles: vscode.FileSystemProvider = {
  onDidChangeFile: new vscode.EventEmitter<vscode.FileChangeEvent[]>().event,
  watch: () => new vscode.Disposable(() => undefined),
  stat: () => ({ type: vscode.FileType.File, ctime: 0, mtime: 0, size: 0 }),
  readFile,
  readDirectory: () => [],
  createDirectory: refuse,
  writeFile: refuse,
  delete: refuse,
  rename: refuse,
};

export function registerProfileFiles(): vscode.Disposable[] {
  return [
    vscode.window.registerCustomEditorProvider(RECORDING_EDITOR, recordingEditor),
    vscode.workspace.registerFileSystemProvider(PROFILED_SCHEME, libraryFiles, {
      isReadonly: true,
      isCaseSensitive: true,
    }),
  ];
}
