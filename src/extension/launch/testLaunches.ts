import path from 'node:path';
import type * as vscode from 'vscode';
import { quotedIfOdd } from '../../project/tests/selectors';
import { isInside } from '../../util/files';
import { DEBUG_TYPE } from '../contributions/contribution';
import { selecting } from './applications';

/** `module` is the folder of the module that has the tests. */
export function launchOfTests(
  selectors: readonly string[],
  module: string,
  folder: vscode.WorkspaceFolder | undefined,
): vscode.DebugConfiguration {
  const only = selectors.length === 1 ? selectors[0] : undefined;
  const isInFolder = folder && isInside(folder.uri.fsPath, module);
  return {
    type: DEBUG_TYPE,
    request: 'launch',
    name: only?.replace(/^[^#]*\./, '') ?? `Tests of ${path.basename(module)}`,
    test: only === undefined ? selectors.map(quotedIfOdd) : quotedIfOdd(only),
    ...(isInFolder ? selecting({ module }, folder.uri.fsPath) : { cwd: module }),
  };
}
