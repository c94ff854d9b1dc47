import * as vscode from 'vscode';
import { codeOnly } from '../java/sourceHeader';
import { innermost } from '../sources/spans';
import { DEBUG_TYPE } from './manifest';

/** A name that is neither a member of something else nor a method. */
const VARIABLE = /(?<![.\p{ID_Continue}$])[\p{ID_Start}_$][\p{ID_Continue}$]*(?![\p{ID_Continue}$]|\s*\()/gu;

/** Shows each variable once, at its last mention between the start of the method and the stop. */
async function provideInlineValues(
  document: vscode.TextDocument,
  _: vscode.Range,
  { stoppedLocation }: vscode.InlineValueContext,
): Promise<vscode.InlineValue[]> {
  if (vscode.debug.activeDebugSession?.type !== DEBUG_TYPE) return [];
  const stopped = stoppedLocation.end.line + 1;
  const { methods } = await (await import('../sources/outline')).outlineOf(document.getText());
  const first = innermost(methods, stopped)?.line ?? stopped;
  const latest = new Map<string, vscode.Range>();
  codeOnly(document.getText())
    .split(/\r\n?|\n/)
    .slice(first - 1, stopped)
    .forEach((text, offset) => {
      for (const { 0: name, index } of text.matchAll(VARIABLE))
        latest.set(name, new vscode.Range(first - 1 + offset, index, first - 1 + offset, index + name.length));
    });
  latest.delete('this');
  // The editor looks these up among the variables that it already has, so they cost no request and run no code.
  return [...latest].map(([name, range]) => new vscode.InlineValueVariableLookup(range, name));
}

export function registerInlineValues(): vscode.Disposable[] {
  return [vscode.languages.registerInlineValuesProvider({ language: 'java' }, { provideInlineValues })];
}
