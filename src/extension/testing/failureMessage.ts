import path from 'node:path';
import * as vscode from 'vscode';
import { frameOf } from '../../diagnostics/frameText';
import { packageOf } from '../../java/descriptors';
import type { TestResult } from '../../target/tests/testResult';
import { TEST_FAILURE } from '../contributions/history';

export function failureMessage(result: TestResult, item: vscode.TestItem): vscode.TestMessage {
  const { message = 'The test failed.', expected, actual, stackTrace = '' } = result;
  // The editor shows the first line beside the code.
  const text = stackTrace.startsWith(message) ? stackTrace : `${message.trim()}\n\n${stackTrace}`;
  const shown =
    expected !== undefined && actual !== undefined
      ? vscode.TestMessage.diff(message.trim(), expected, actual)
      : new vscode.TestMessage(text);
  shown.location = failingLine(stackTrace, item);
  shown.contextValue = TEST_FAILURE;
  return shown;
}

/** The line in the test itself, else one of its class, as in a setup, else the test's first. */
function failingLine(stackTrace: string, item: vscode.TestItem): vscode.Location | undefined {
  const frames = stackTrace.split(/\r?\n/).flatMap((line) => frameOf(line) ?? []);
  const declared: vscode.Location[] = [];
  for (let each: vscode.TestItem | undefined = item; each; each = each.parent)
    if (each.uri && each.range) declared.push(new vscode.Location(each.uri, each.range));
  const linesIn = (uri: vscode.Uri): number[] =>
    frames.flatMap(({ className, fileName = '', line }) => {
      // A Kotlin file need not lie in the folder of its package.
      const isOwn = fileName.endsWith('.kt') && packageOf(className) === packageOf(item.id.replace(/#.*/, ''));
      const folders = isOwn ? [] : packageOf(className).split('.');
      return line && uri.path.endsWith(path.posix.join('/', ...folders, fileName)) ? [line - 1] : [];
    });
  const inside = declared.flatMap(({ uri, range }) =>
    linesIn(uri)
      .filter((line) => line >= range.start.line && line <= range.end.line)
      .map((line) => ({ uri, line })),
  );
  const inSameFile = declared.flatMap(({ uri }) => linesIn(uri).map((line) => ({ uri, line })));
  const [place] = [...inside, ...inSameFile, ...declared.map(({ uri, range }) => ({ uri, line: range.start.line }))];
  return place && new vscode.Location(place.uri, new vscode.Position(place.line, 0));
}
