import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import type { BodyOf } from '../../dap/protocol/customRequests';
import { packageOf, withoutPackage } from '../../java/descriptors';
import { messageOf, UserError } from '../../util/errors';
import { expecting } from '../../util/failures';
import { activeSession, request } from '../sessions';

type HistogramRow = BodyOf<'classHistogram'>['classes'][number];

const MAX_CLASSES = 300;
const PAGE = 100;

const ORDERS = {
  count: (a, b) => b.count - a.count,
  bytes: (a, b) => (b.bytes ?? 0) - (a.bytes ?? 0) || b.count - a.count,
  change: (a, b) => (b.change ?? 0) - (a.change ?? 0) || b.count - a.count,
  name: (a, b) => withoutPackage(a.name).localeCompare(withoutPackage(b.name)),
} satisfies Record<string, (a: HistogramRow, b: HistogramRow) => number>;

type Container = Pick<Dap.Variable, 'variablesReference' | 'indexedVariables'>;

/** A row of the tree. An object's row has the shape that the Variables view passes to its menu's commands. */
export interface MemoryNode {
  readonly item: vscode.TreeItem;
  readonly children?: () => Promise<MemoryNode[]>;
  readonly sessionId?: string;
  readonly container?: Container;
  readonly variable?: Dap.Variable;
}

/** Labels, descriptions and tooltips are plain strings, in which the editor interprets nothing. */
function node(label: string, description?: string, children?: MemoryNode['children']): MemoryNode {
  const { Collapsed, None } = vscode.TreeItemCollapsibleState;
  const item = new vscode.TreeItem(label, children ? Collapsed : None);
  item.description = description;
  item.tooltip = [label, description].filter(Boolean).join(' ');
  return { item, children };
}

/** The class histogram. The editor asks for rows only while the view shows, and only that starts a count. */
export class MemoryTree implements vscode.TreeDataProvider<MemoryNode> {
  private readonly changed = new vscode.EventEmitter<undefined>();
  private histogram: Promise<BodyOf<'classHistogram'>> | undefined;
  readonly onDidChangeTreeData = this.changed.event;
  order: keyof typeof ORDERS = 'count';
  filter = '';

  redraw(): void {
    this.changed.fire(undefined);
  }

  recount(): void {
    this.histogram = undefined;
    this.redraw();
  }

  getTreeItem({ item }: MemoryNode): vscode.TreeItem {
    return item;
  }

  getChildren(parent?: MemoryNode): Promise<MemoryNode[]> {
    const children = parent ? (parent.children?.() ?? Promise.resolve([])) : this.classes();
    return children.catch((error: unknown) => expecting(UserError)(error) ?? [node(messageOf(error))]);
  }

  private async classes(): Promise<MemoryNode[]> {
    const session = activeSession();
    if (!session) return [];
    this.histogram ??= request(session, 'classHistogram');
    const { classes } = await this.histogram;
    const shown = classes.filter(({ name }) => name.toLowerCase().includes(this.filter.toLowerCase()));
    const rows = shown
      .sort(ORDERS[this.order])
      .slice(0, MAX_CLASSES)
      .map((row) => classNode(session, row));
    if (shown.length > MAX_CLASSES) rows.push(node(`${shown.length - MAX_CLASSES} more classes`, 'Filter to see them'));
    return rows.length > 0 ? rows : [node('No class matches the filter')];
  }
}

function sizeText(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log2(bytes) / 10));
  return `${(bytes / 1024 ** power).toFixed(power === 0 ? 0 : 1)} ${['B', 'kB', 'MB', 'GB'][power]}`;
}

function classNode(session: vscode.DebugSession, { name, count, bytes, change }: HistogramRow): MemoryNode {
  const instances = async (): Promise<MemoryNode[]> => {
    const focused = vscode.debug.activeStackItem;
    const frameId = focused instanceof vscode.DebugStackFrame ? focused.frameId : undefined;
    const args = { expression: `:instances ${name}`, frameId, context: 'repl' };
    return childrenOf(session, await request<Container>(session, 'evaluate', args), 0);
  };
  const difference = change ? ` (${change.toLocaleString('en', { signDisplay: 'always' })})` : '';
  const result = node(
    withoutPackage(name),
    `${count.toLocaleString('en')}${difference}${bytes ? ` · ${sizeText(bytes)}` : ''}  ${packageOf(name)}`.trimEnd(),
    count > 0 ? instances : undefined,
  );
  result.item.id = `${session.id} ${name}`;
  result.item.iconPath = new vscode.ThemeIcon(!change ? 'symbol-class' : change > 0 ? 'arrow-up' : 'arrow-down');
  return result;
}

async function childrenOf(session: vscode.DebugSession, container: Container, start: number): Promise<MemoryNode[]> {
  const { variablesReference, indexedVariables = 0 } = container;
  if (variablesReference === 0) return [];
  const page = indexedVariables > 0 ? { filter: 'indexed', start, count: PAGE } : {};
  const { variables } = await request<Dap.VariablesResponse['body']>(session, 'variables', {
    variablesReference,
    ...page,
  });
  const rows = variables.map((variable): MemoryNode => {
    const row = node(
      variable.name,
      variable.value,
      variable.variablesReference ? () => childrenOf(session, variable, 0) : undefined,
    );
    row.item.contextValue = 'object';
    return { ...row, sessionId: session.id, container, variable };
  });
  const left = indexedVariables - start - PAGE;
  return left > 0
    ? [...rows, node(`${left} more`, undefined, () => childrenOf(session, container, start + PAGE))]
    : rows;
}
