import * as vscode from 'vscode';
import { MEMORY_VIEW } from '../contributions/memory';
import { onDidChangeTime, timeOf } from '../history/times';
import { onEvent, request, showConsole } from '../sessions';
import { showError } from '../showError';
import { subjectOf, type Clicked } from './clickedVariable';
import { MemoryTree } from './memoryTree';

/** The agent answers nothing else while it counts, so the stack and the variables go first, and quick steps are skipped. */
const COUNT_DELAY_MS = 300;

/** Runs a command on the variable that was clicked, or else on an expression, and shows the result in the Debug Console. */
async function showOnObject(command: string, clicked: Clicked): Promise<void> {
  const subject = await subjectOf(clicked, 'The object, as an expression');
  if (!subject) return;
  const { session, expression = '', ...args } = subject;
  await request(session, 'showCommand', { command: `${command} ${expression}`, ...args });
  await showConsole();
}

async function markObject(clicked: Clicked): Promise<void> {
  const name = await vscode.window.showInputBox({
    placeHolder: 'A name for the object, for use in expressions and conditions',
    validateInput: (text) =>
      /^[\p{ID_Start}_][\p{ID_Continue}$]*$/u.test(text) ? undefined : 'Give a Java identifier.',
  });
  if (name) await showOnObject(`:mark ${name}`, clicked);
}

export function registerMemory(): vscode.Disposable[] {
  const tree = new MemoryTree();
  const view = vscode.window.createTreeView(MEMORY_VIEW, { treeDataProvider: tree });
  let timer: NodeJS.Timeout | undefined;
  const recountSoon = (): void => {
    clearTimeout(timer);
    timer = setTimeout(() => tree.recount(), view.visible ? COUNT_DELAY_MS : 0);
  };
  const tellTime = (): void => {
    const isPast = timeOf(vscode.debug.activeDebugSession)?.isPast;
    const message = isPast ? 'These are the objects of the present.' : undefined;
    if (view.message !== message) view.message = message;
  };
  const arrange = (change: Partial<Pick<MemoryTree, 'order' | 'filter'>>): void => {
    Object.assign(tree, change).redraw();
    view.description = [`by ${tree.order}`, tree.filter].filter(Boolean).join(', ');
  };
  const commands: Record<string, (clicked: Clicked) => unknown> = {
    showReferrers: (clicked) => showOnObject(':referrers', clicked).catch(showError),
    pathToRoot: (clicked) => showOnObject(':roots', clicked).catch(showError),
    markObject: (clicked) => markObject(clicked).catch(showError),
    refreshMemory: () => tree.recount(),
    async filterMemory() {
      const filter = await vscode.window.showInputBox({
        placeHolder: 'Show the classes whose name has this text',
        value: tree.filter,
      });
      if (filter !== undefined) arrange({ filter: filter.trim() });
    },
    sortMemoryByCount: () => arrange({ order: 'count' }),
    sortMemoryByBytes: () => arrange({ order: 'bytes' }),
    sortMemoryByChange: () => arrange({ order: 'change' }),
    sortMemoryByName: () => arrange({ order: 'name' }),
  };
  return [
    view,
    { dispose: () => clearTimeout(timer) },
    vscode.debug.onDidChangeActiveDebugSession(recountSoon),
    vscode.debug.onDidChangeActiveDebugSession(tellTime),
    onDidChangeTime(tellTime),
    onEvent((event, _, session) => {
      const isNews = (event === 'stopped' && !timeOf(session)?.isPast) || event === 'initialized';
      if (isNews && session.id === vscode.debug.activeDebugSession?.id) recountSoon();
    }),
    ...Object.entries(commands).map(([name, run]) => vscode.commands.registerCommand(`jvmDebug.${name}`, run)),
  ];
}
