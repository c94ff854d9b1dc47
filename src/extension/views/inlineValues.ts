import * as vscode from 'vscode';
import { codeOnly } from '../../java/source/sourceHeader';
import { innermost } from '../../sources/spans';
import { activeSession } from '../sessions';

/** A name that is neither a member of something else nor a method. */
const VARIABLE = /(?<![.\p{ID_Continue}$])[\p{ID_Start}_$][\p{ID_Continue}$]*(?![\p{ID_Continue}$]|\s*\()/gu;
const TYPE_NAME = /^\p{Lu}.*\p{Ll}/u;
const ASSIGNS = /^\s*([-+*/%&|^]?=(?!=)|(<<|>>>?)=|\+\+|--)/;
/** Lines further above the stop may be out of sight. */
const NEAR_LINES = 15;

/**
 * Shows each variable once: where it last got a value, or at a later mention if that is far above the stop. At their
 * last mentions, most would crowd onto the stopped line and run off the screen.
 */
async function provideInlineValues(
  document: vscode.TextDocument,
  _: vscode.Range,
  { stoppedLocation }: vscode.InlineValueContext,
): Promise<vscode.InlineValue[]> {
  if (!activeSession()) return [];
  const stopped = stoppedLocation.end.line + 1;
  const { first, lines } = await functionUpTo(document, stopped);
  const places = new Map<string, vscode.Range>();
  lines.forEach((text, offset) => {
    const line = first - 1 + offset;
    for (const { 0: name, index } of text.matchAll(VARIABLE)) {
      const isNear = stopped - (places.get(name)?.start.line ?? -Infinity) <= NEAR_LINES;
      if (name === 'this' || TYPE_NAME.test(name)) continue;
      if (!isNear || ASSIGNS.test(text.slice(index + name.length)))
        places.set(name, new vscode.Range(line, index, line, index + name.length));
    }
  });
  // The editor looks these up among the variables that it already has, so they cost no request and run no code.
  return [...places].map(([name, range]) => new vscode.InlineValueVariableLookup(range, name));
}

async function functionUpTo(
  document: vscode.TextDocument,
  stopped: number,
): Promise<{ first: number; lines: string[] }> {
  const code = codeOnly(document.getText());
  if (document.languageId === 'kotlin') return (await import('./kotlinFunctions')).kotlinFunctionUpTo(code, stopped);
  const { methods } = await (await import('../../sources/outline')).outlineOf(document.getText());
  const first = innermost(methods, stopped)?.line ?? stopped;
  return { first, lines: code.split(/\r\n?|\n/).slice(first - 1, stopped) };
}

export function registerInlineValues(): vscode.Disposable[] {
  return [vscode.languages.registerInlineValuesProvider(['java', 'kotlin'], { provideInlineValues })];
}
