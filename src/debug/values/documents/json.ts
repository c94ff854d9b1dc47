// An object graph as JSON. It is read level by level, so that a limit cuts what is far from the root.
import { escapeUnprintable } from '../../../java/literals';
import type { ObjectId } from '../../../jdwp/ids';
import type { Value } from '../../../jdwp/values';
import { wordsFor } from '../../failureText';
import type { Previews } from '../previews';
import type { Item } from '../structures';
import { shapeOf, wholeText, type Shape } from './shapes';

export interface JsonLimits {
  readonly values: number;
  readonly levels: number;
  /** What the long texts may have together. */
  readonly characters: number;
}

/** Values that are read at once. */
const BATCH = 500;
const VALUES_PER_ELEMENT = 10;
const CUT = '…';

/** A place in the document. It is filled when its level is read. */
interface Node {
  /** A JSON Pointer to it. */
  readonly path: string;
  readonly source: Value | Item;
  content?: string | { readonly isList: boolean; readonly members: [name: string, Node | string][] };
}

function quoted(text: string): string {
  return escapeUnprintable(JSON.stringify(text));
}

function unreadable(error: unknown): Shape {
  return wholeText(`<${wordsFor(error)}>`);
}

function written(node: Node | string, indent: string): string {
  const content = typeof node === 'string' ? node : (node.content ?? quoted(CUT));
  if (typeof content === 'string') return content;
  const { isList, members } = content;
  const inner = `${indent}  `;
  const lines = members.map(([name, each]) => `\n${inner}${isList ? '' : `${quoted(name)}: `}${written(each, inner)}`);
  const body = lines.length > 0 ? `${lines.join(',')}\n${indent}` : '';
  return isList ? `[${body}]` : `{${body}}`;
}

class JsonDocument {
  readonly passedLimits = new Set<keyof JsonLimits>();
  private readonly paths = new Map<ObjectId, string>();
  private valuesLeft = this.limits.values - 1;
  private charactersLeft = this.limits.characters;

  constructor(
    private readonly previews: Previews,
    private readonly limits: JsonLimits,
    private readonly signal: AbortSignal,
  ) {}

  async text(value: Value): Promise<string> {
    const root: Node = { path: '#', source: value };
    for (let level = [root], depth = 1; level.length > 0; level = level.flatMap(childrenOf), depth++) {
      for (let start = 0; start < level.length; start += BATCH)
        await this.fillAll(level.slice(start, start + BATCH), depth >= this.limits.levels);
    }
    return written(root, '');
  }

  private async fillAll(nodes: readonly Node[], isLastLevel: boolean): Promise<void> {
    this.signal.throwIfAborted();
    const shapes = await Promise.all(
      nodes.map(async ({ source }) => ('tag' in source ? shapeOf(this.previews, source).catch(unreadable) : undefined)),
    );
    // Each takes its share of the limits before it waits, so the shares do not depend on the order of the answers.
    const fill = async (node: Node, at: number): Promise<void> => {
      const content = this.contentOf(node, shapes[at], isLastLevel);
      node.content = await content.catch((error: unknown) => this.contentOf(node, unreadable(error), isLastLevel));
    };
    await Promise.all(nodes.map(fill));
  }

  private async contentOf(node: Node, shape: Shape | undefined, isLastLevel: boolean): Promise<Node['content']> {
    if (!shape) return membersOf(node, false, Object.entries(node.source), 0);
    if (shape.kind === 'literal') return shape.json;
    if (shape.kind === 'text') return this.textOf(shape);
    const size = shape.kind === 'fields' ? shape.members.length : shape.elements.size;
    const first = this.paths.get(shape.object.value);
    if (first) return `{ "$ref": ${quoted(first)} }`;
    // Of a collection that cannot be whole, a few elements with their contents tell more than many without.
    const isSampled = shape.kind === 'elements' && !shape.arePrimitives && size > this.valuesLeft;
    const count = Math.min(size, isLastLevel ? 0 : Math.ceil(this.valuesLeft / (isSampled ? VALUES_PER_ELEMENT : 1)));
    // An empty collection is often one shared object.
    if (count > 0) this.paths.set(shape.object.value, node.path);
    if (count < size) this.passedLimits.add(isLastLevel ? 'levels' : 'values');
    this.valuesLeft -= count;
    if (shape.kind === 'fields') {
      const named = shape.members.slice(0, count).map(({ name, value }): [string, Value] => [name, value]);
      return membersOf(node, false, named, size - count);
    }
    const items = count > 0 ? await shape.elements.page(0, count) : [];
    const isKeyed = shape.isMap || items.some(({ key }) => key);
    const names = isKeyed ? await this.namesOf(items) : undefined;
    const members = items.map((item, at): [string, Value | Item] => [
      names?.[at] ?? `${at}`,
      item.key && !names ? { key: item.key, value: item.value } : item.value,
    ]);
    return membersOf(node, !names, members, size - count);
  }

  private async textOf({ start, read }: Shape & { kind: 'text' }): Promise<string> {
    const allowed = start.taken < start.length ? Math.min(start.length, this.charactersLeft) : 0;
    this.charactersLeft -= allowed;
    const { text, taken, length } = (allowed > start.taken && (await read?.(allowed))) || start;
    if (taken < length) this.passedLimits.add('characters');
    return quoted(taken < length ? `${text}${CUT} ${length - taken} more` : text);
  }

  /** Undefined unless every key is a short text or a number, and no two read alike. */
  private async namesOf(items: readonly Item[]): Promise<string[] | undefined> {
    const names = new Set<string>();
    for (let start = 0; start < items.length; start += BATCH) {
      this.signal.throwIfAborted();
      const keys = items.slice(start, start + BATCH).map(async ({ key }) => key && shapeOf(this.previews, key));
      for (const shape of await Promise.all(keys)) {
        const isShort = shape?.kind === 'text' && shape.start.taken === shape.start.length;
        const name = isShort ? shape.start.text : shape?.kind === 'literal' ? shape.json : undefined;
        if (name === undefined || names.has(name)) return undefined;
        names.add(name);
      }
    }
    return [...names];
  }
}

function membersOf(
  { path }: Node,
  isList: boolean,
  named: readonly [string, Value | Item][],
  missing: number,
): Node['content'] {
  const members = named.map(([name, source]): [string, Node | string] => [
    name,
    { path: `${path}/${name.replaceAll('~', '~0').replaceAll('/', '~1')}`, source },
  ]);
  if (missing > 0) members.push([CUT, quoted(`${isList ? `${CUT} ` : ''}${missing} more`)]);
  return { isList, members };
}

function childrenOf({ content }: Node): Node[] {
  if (typeof content !== 'object') return [];
  return content.members.flatMap(([, each]) => (typeof each === 'string' ? [] : [each]));
}

/** An object that was met before is written as a reference to that place. */
export async function jsonOf(
  previews: Previews,
  value: Value,
  limits: JsonLimits,
  signal: AbortSignal,
): Promise<{ text: string; passedLimits: (keyof JsonLimits)[] }> {
  const document = new JsonDocument(previews, limits, signal);
  return { text: await document.text(value), passedLimits: [...document.passedLimits] };
}
