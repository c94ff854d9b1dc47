import * as vscode from 'vscode';
import { escapeUnprintable } from '../../java/literals';
import { describeState, listJvms, type LocalJvm } from '../../target/local/localJvms';
import { unexpected } from '../../util/failures';
import { attachTo, nameOf, STATE_ICONS } from '../launch/attaching';
import { JVMS_VIEW } from '../contributions/toolbox';

const REFRESH_MS = 2000;
const TOOLTIP_CHARACTERS = 600;

function itemOf(jvm: LocalJvm): vscode.TreeItem {
  const { pid, kind, version = '?', state, command } = jvm;
  return {
    id: `${pid}`,
    // The view is narrow, so the package is left to the tooltip.
    label: nameOf(jvm).replace(/^(?:[a-z]\w*[./])+(?=[A-Z])/, ''),
    description: [pid, kind, describeState(jvm), `Java ${version}`].filter(Boolean).join(' · '),
    tooltip: escapeUnprintable(command.slice(0, TOOLTIP_CHARACTERS)),
    iconPath: new vscode.ThemeIcon(STATE_ICONS[state]),
    contextValue: state,
  };
}

/** The JVMs on this machine. Nothing announces a new one, so the list is read again while it can be seen. */
export function registerJvmsView(): vscode.Disposable[] {
  const changes = new vscode.EventEmitter<void>();
  let shown = '';
  let timer: NodeJS.Timeout | undefined;
  // By process id, so that a row does not move from under the mouse when its state changes.
  const list = async (): Promise<LocalJvm[]> => (await listJvms()).sort((a, b) => a.pid - b.pid);
  const view = vscode.window.createTreeView<LocalJvm>(JVMS_VIEW, {
    treeDataProvider: {
      onDidChangeTreeData: changes.event,
      getTreeItem: itemOf,
      async getChildren() {
        const jvms = await list();
        shown = JSON.stringify(jvms);
        return jvms;
      },
    },
  });
  const watch = async (): Promise<void> => {
    if (view.visible && JSON.stringify(await list().catch(unexpected)) !== shown) changes.fire();
    clearTimeout(timer);
    if (view.visible) timer = setTimeout(() => void watch(), REFRESH_MS);
  };
  if (view.visible) void watch();
  return [
    view,
    changes,
    view.onDidChangeVisibility(watch),
    new vscode.Disposable(() => clearTimeout(timer)),
    vscode.commands.registerCommand('jvmDebug.refreshJvms', () => changes.fire()),
    vscode.commands.registerCommand('jvmDebug.attachToListed', attachTo),
  ];
}
