// The text of a JSON tree, whichever library its nodes are of.
import { escapeUnprintable } from '../../../../java/literals';
import { asObject, type Value } from '../../../../jdwp/values';
import { UnknownLayout, type Snapshot } from '../../reader';
import type { Item } from '../../structures';
import type { Rule, Showing } from '../family';
import { allowanceAt, shareOut, type Allowance } from './trees';

/** Of a string inside a tree. */
const TEXT_LIMIT = 60;

/** What a node is. A container names the field that has its children. */
export type JsonNode = { readonly members: string } | { readonly elements: string } | { readonly text: string };
export type NodeReader = (it: Snapshot, showing: Showing) => JsonNode | Promise<JsonNode>;

export async function jsonString(value: Value, { reader, limit }: Showing): Promise<string> {
  const string = asObject(value);
  if (string?.tag !== 's') throw new UnknownLayout('string');
  const { text, length } = await reader.vm.strings.excerpt(string, limit);
  return escapeUnprintable(JSON.stringify(text)) + (length > limit ? '…' : '');
}

/** A rule for each class of node. `nodes` has them by their exact class, since a subclass may write itself in any way. */
export function jsonRules(nodes: Readonly<Record<string, NodeReader>>): Record<string, Rule> {
  const write = async (value: Value, showing: Showing, allowance: Allowance): Promise<string> => {
    const object = asObject(value);
    if (!object) return 'null';
    const [[className = ''], it] = await Promise.all([
      showing.reader.lineageOf(object),
      showing.reader.snapshot(object),
    ]);
    const node = Object.hasOwn(nodes, className) ? await nodes[className]?.(it, showing) : undefined;
    if (!node) return `<${await showing.classNameOf(object)}>`;
    if ('text' in node) return node.text;

    const children = await showing.list(it.reference('members' in node ? node.members : node.elements));
    const { count, each } = shareOut(allowance, children.size);
    const inside = { ...showing, limit: Math.min(showing.limit, TEXT_LIMIT) };
    const child = async ({ key, value }: Item): Promise<string> =>
      (await Promise.all([...(key ? [jsonString(key, inside)] : []), write(value, inside, each)])).join(':');
    const parts = await Promise.all((count > 0 ? await children.page(0, count) : []).map(child));
    const text = [...parts, ...(children.size > count ? ['…'] : [])].join(',');
    return 'members' in node ? `{${text}}` : `[${text}]`;
  };
  const rule: Rule = async (it, showing) => {
    const [className = ''] = await showing.reader.lineageOf(it.object);
    if (!Object.hasOwn(nodes, className)) throw new UnknownLayout(className);
    return write(it.object, { ...showing, hex: false }, allowanceAt(showing));
  };
  return Object.fromEntries(Object.keys(nodes).map((name) => [name, rule]));
}
