import * as vscode from 'vscode';
import { sessionWithId } from '../sessions';
import type { MemoryNode } from './memoryTree';

/** What a command gets from the menu of a variable, a watch or a row of the Memory view. From the palette it gets nothing. */
export type Clicked =
  (Pick<MemoryNode, 'sessionId' | 'container'> & { readonly variable?: Partial<MemoryNode['variable']> }) | undefined;

export interface Subject {
  readonly session: vscode.DebugSession;
  readonly frameId: number | undefined;
  readonly variable?: { readonly variablesReference: number; readonly name: string };
  /** Where there is no `variable`. */
  readonly expression?: string;
}

/** The variable that was clicked, or else an expression that the user is asked for. Undefined if none is given. */
export async function subjectOf(clicked: Clicked, placeHolder: string, value?: string): Promise<Subject | undefined> {
  const session = sessionWithId(clicked?.sessionId) ?? vscode.debug.activeDebugSession;
  if (!session) return undefined;
  const focused = vscode.debug.activeStackItem;
  const frameId = focused instanceof vscode.DebugStackFrame ? focused.frameId : undefined;
  const { container, variable } = clicked ?? {};
  if (container?.variablesReference && variable?.name !== undefined)
    return { session, frameId, variable: { variablesReference: container.variablesReference, name: variable.name } };
  const expression = variable?.evaluateName ?? (await vscode.window.showInputBox({ placeHolder, value }));
  return expression ? { session, frameId, expression } : undefined;
}
