import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { withoutIcons } from '../util/inertText';
import { THREAD_COMMANDS } from './contributions/threadControl';
import { request, sessionWithId } from './sessions';
import { showError } from './showError';

type ThreadCommand = keyof typeof THREAD_COMMANDS;

/** What the Call Stack view passes for the row that was clicked. A thread's id ends in its DAP number. */
interface Clicked {
  readonly sessionId?: string;
  readonly threadId?: string;
}

/** The debug toolbar covers the box's second row, so there is no title, and the help is in the field itself. */
const PROMPTS: Partial<Record<ThreadCommand, vscode.InputBoxOptions>> = {
  forceReturn: {
    placeHolder: 'The value to return, as an expression. Leave it empty for a void method.',
  },
  throwException: {
    placeHolder: 'The exception to throw, as an expression.',
    value: 'new RuntimeException("Thrown by the debugger")',
  },
};

async function pickThread(session: vscode.DebugSession): Promise<number | undefined> {
  const { threads } = await request<Dap.ThreadsResponse['body']>(session, 'threads');
  const items = threads.map(({ id, name }) => ({ id, label: withoutIcons(name) }));
  return (await vscode.window.showQuickPick(items, { placeHolder: 'Choose a thread' }))?.id;
}

async function send(command: ThreadCommand, args: readonly unknown[]): Promise<void> {
  const clicked = args.find((arg): arg is Clicked => typeof arg === 'object' && arg !== null && 'sessionId' in arg);
  const focused = vscode.debug.activeStackItem;
  const session = sessionWithId(clicked?.sessionId) ?? vscode.debug.activeDebugSession;
  if (!session) return;
  const named = clicked?.threadId ? Number(/\d+$/.exec(clicked.threadId)?.[0]) : focused?.threadId;
  const threadId = named ?? (command.endsWith('All') ? 0 : await pickThread(session));
  const prompt = PROMPTS[command];
  const expression = prompt && threadId !== undefined ? await vscode.window.showInputBox(prompt) : '';
  if (threadId !== undefined && expression !== undefined) await request(session, command, { threadId, expression });
}

export function registerThreadCommands(): vscode.Disposable[] {
  return (Object.keys(THREAD_COMMANDS) as ThreadCommand[]).map((command) =>
    vscode.commands.registerCommand(`jvmDebug.${command}`, (...args: unknown[]) =>
      send(command, args).catch(showError),
    ),
  );
}
