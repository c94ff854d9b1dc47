import * as vscode from 'vscode';
import { escapeUnprintable } from '../../java/literals';
import { describeState, listJvms, type LocalJvm } from '../../target/local/localJvms';
import { unexpected } from '../../util/failures';
import { JVMS_VIEW } from '../contributions/toolbox';
import { attachTo } from '../launch/attaching';
import { argumentsOf, folderOf, nameOf, STATE_ICONS } from '../launch/jvmLabels';

const REFRESH_MS = 2000;
const TOOLTIP_CHARACTERS = 600;

function itemOf(jvm: LocalJvm): vscode.TreeItem {
  const { pid, kind, version = '?', state, command, startedAt } = jvm;
  const since = startedAt && `Started ${new Date(startedAt).toLocaleString()}`;
  return {
    id: `${pid}`,
    // The view is narrow, so the package is left to the tooltip.
    label: nameOf(jvm).replace(/^(?:[a-z]\w*[./])+(?=[A-Z])/, ''),
    description: [pid, kind, describeState(jvm), `Java ${version}`, argumentsOf(jvm)].filter(Boolean).join(' · '),
    tooltip: [escapeUnprintable(command.slice(0, TOOLTIP_CHARACTERS)), folderOf(jvm), since].filter(Boolean).join('\n'),
    iconPath: new vscode.ThemeIcon(STATE_ICONS[state]),
    contextValue: state,
  };
}

/** The JVMs on this machine. Nothing announces a new one, so the list is read again while it can be seen. */
export function registerJvmsView(): vscode.Disposable[] {
  const changes = new vscode.EventEmitter<LocalJvm[] | undefined>();
  // By process id, so that a row does not move from under the mouse when its state changes.
  const list = async (): Promise<LocalJvm[]> => (await listJvms()).sort((a, b) => a.pid - b.pid);
  let shown: LocalJvm[] | undefined;
  let timer: NodeJS.Timeout | undefined;
  const view = vscode.window.createTreeView<LocalJvm>(JVMS_VIEW, {
    treeDataProvider: {
      onDidChangeTreeData: changes.event,
      getTreeItem: itemOf,
      // The editor gives a command no row while it waits for these, so a refresh has read them beforehand.
      getChildren: async () => (shown ??= await list()),
    },
  });
  const refresh = async (): Promise<void> => {
    const jvms = await list().catch(unexpected);
    if (!jvms || JSON.stringify(jvms) === JSON.stringify(shown)) return;
    // For the same reason, the rows are kept unless a JVM has come or gone: a menu may be open on one.
    if (shown?.length === jvms.length && shown.every(({ pid }, at) => pid === jvms[at]?.pid))
      return changes.fire(shown.map((row, at) => Object.assign(row, jvms[at])));
    shown = jvms;
    changes.fire(undefined);
  };
  const watch = async (): Promise<void> => {
    if (view.visible) await refresh();
    clearTimeout(timer);
    if (view.visible) timer = setTimeout(() => void watch(), REFRESH_MS);
  };
  if (view.visible) void watch();
  return [
    view,
    changes,
    view.onDidChangeVisibility(watch),
    new vscode.Disposable(() => clearTimeout(timer)),
    vscode.commands.registerCommand('jvmDebug.refreshJvms', refresh),
    vscode.commands.registerCommand('jvmDebug.attachToListed', attachTo),
    // A row's own command would also run on a click. The arrow keys move the focus, which only selecting makes known.
    vscode.commands.registerCommand('jvmDebug.attachToFocused', async () => {
      await vscode.commands.executeCommand('list.select');
      return attachTo(view.selection[0]);
    }),
  ];
}
