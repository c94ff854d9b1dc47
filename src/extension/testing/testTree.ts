import * as vscode from 'vscode';
import { packageOf, withoutPackage } from '../../java/descriptors';
import type { DeclaredTest, TestClass, TestFile } from './testClasses';

export interface TestNode {
  readonly kind: 'module' | 'package' | 'class' | 'method' | 'invocation';
  /** The module's folder. */
  readonly module: string;
  /** A nested class that runs whenever the class around it does. */
  readonly runsWithOuter?: boolean;
}

/** A selector's parts: `shop.CartTest#adds[2][1]`. */
const SELECTOR = /^([^#]*)(?:#(.*?)((?:\[\d+\])*))?$/;

const nodes = new WeakMap<vscode.TestItem, TestNode>();

export function nodeOf(item: vscode.TestItem): TestNode {
  return nodes.get(item) as TestNode;
}

export function childrenOf({ children }: { children: vscode.TestItemCollection }): vscode.TestItem[] {
  return [...children].map(([, child]) => child);
}

/** The items of the Testing view. The id of a class, a method or an invocation is the selector that runs it. */
export class TestTree {
  private readonly classesOfFile = new Map<string, vscode.TestItem[]>();

  constructor(private readonly controller: vscode.TestController) {}

  modules(): vscode.TestItem[] {
    return childrenOf({ children: this.controller.items });
  }

  module(folder: string, name: string): vscode.TestItem {
    const item = this.itemIn(this.controller.items, folder, { kind: 'module', module: folder }, folder);
    item.label = name;
    return item;
  }

  /** Items are changed in place, so that they stay unfolded and keep their invocations. */
  show(file: string, module: vscode.TestItem, { packageName, classes }: TestFile): void {
    const prefix = packageName && `${packageName}.`;
    const items = classes.map((type) => this.showClass(this.packageIn(module, packageName), prefix + type.name, type));
    this.keepOnly(file, items);
  }

  remove(file: string): void {
    this.keepOnly(file, []);
  }

  removeModule(module: vscode.TestItem): void {
    this.controller.items.delete(module.id);
  }

  find(module: vscode.TestItem, selector: string): vscode.TestItem | undefined {
    const [, className = ''] = SELECTOR.exec(selector) ?? [];
    const below = (parent: vscode.TestItem | undefined): vscode.TestItem | undefined => {
      if (!parent) return undefined;
      const holds = ({ id }: vscode.TestItem): boolean =>
        selector.startsWith(id) && /[$#[]/.test(selector.charAt(id.length));
      return parent.children.get(selector) ?? below(childrenOf(parent).find(holds));
    };
    return below(module.children.get(packageId(packageOf(className))));
  }

  /** Adds what only a run can tell: invocations, and tests that no source shows. */
  findOrAdd(module: vscode.TestItem, selector: string): vscode.TestItem {
    const found = this.find(module, selector);
    if (found) return found;
    const [, className = '', method, numbers] = SELECTOR.exec(selector) ?? [];
    const add = (parent: vscode.TestItem, kind: TestNode['kind'], label: string, file?: string): vscode.TestItem =>
      Object.assign(this.itemIn(parent.children, selector, { kind, module: module.id }, file), { label });
    if (numbers) {
      const last = selector.lastIndexOf('[');
      const parent = this.findOrAdd(module, selector.slice(0, last));
      const item = add(parent, 'invocation', selector.slice(last), parent.uri?.fsPath);
      item.sortText = item.label.padStart(12, '0');
      return item;
    }
    if (method !== undefined) return add(this.findOrAdd(module, className), 'method', method);
    const [, outer, inner] = /^(.*[^.$])\$([^.$]+)$/.exec(className) ?? [];
    if (outer && inner) return add(this.findOrAdd(module, outer), 'class', inner);
    return add(this.packageIn(module, packageOf(className)), 'class', withoutPackage(className));
  }

  private packageIn(module: vscode.TestItem, name: string): vscode.TestItem {
    return this.itemIn(module.children, packageId(name), { kind: 'package', module: module.id });
  }

  private showClass(parent: vscode.TestItem, className: string, type: TestClass): vscode.TestItem {
    const item = this.showTest(parent, className, type, { kind: 'class', runsWithOuter: type.runsWithOuter });
    const members = new Set([
      ...type.methods.map((method) => this.showTest(item, `${className}#${method.name}`, method, { kind: 'method' })),
      ...type.nested.map((inner) => this.showClass(item, `${className}$${inner.name}`, inner)),
    ]);
    for (const child of childrenOf(item)) if (!members.has(child)) item.children.delete(child.id);
    return item;
  }

  private showTest(
    parent: vscode.TestItem,
    id: string,
    test: DeclaredTest,
    node: Omit<TestNode, 'module'>,
  ): vscode.TestItem {
    const item = this.itemIn(parent.children, id, { ...node, module: nodeOf(parent).module }, test.file);
    item.label = test.name;
    item.range = new vscode.Range(...test.span);
    return item;
  }

  private itemIn(siblings: vscode.TestItemCollection, id: string, node: TestNode, file?: string): vscode.TestItem {
    const uri = file === undefined ? undefined : vscode.Uri.file(file);
    let item = siblings.get(id);
    // An item cannot move to another file.
    if (!item || item.uri?.fsPath !== uri?.fsPath) {
      siblings.delete(id);
      siblings.add((item = this.controller.createTestItem(id, id, uri)));
    }
    nodes.set(item, node);
    return item;
  }

  private keepOnly(file: string, kept: vscode.TestItem[]): void {
    for (const item of this.classesOfFile.get(file) ?? []) {
      const { parent } = item;
      // Another file may have taken over the name.
      if (kept.includes(item) || parent?.children.get(item.id) !== item) continue;
      parent.children.delete(item.id);
      if (parent.children.size === 0) parent.parent?.children.delete(parent.id);
    }
    if (kept.length > 0) this.classesOfFile.set(file, kept);
    else this.classesOfFile.delete(file);
  }
}

function packageId(name: string): string {
  return name || '(default package)';
}
