import type { Renderer } from '../../config/settings';
import { isJdkClass, typeName } from '../../java/descriptors';
import { escapeUnprintable } from '../../java/literals';
import { primitiveBoxedBy } from '../../java/primitives';
import { isVmGone } from '../../jdwp/errors';
import { asObject, isPrimitive, type Reference, type Value } from '../../jdwp/values';
import { PromiseCache } from '../../util/async';
import { Cancelled, messageOf } from '../../util/errors';
import type { HeapReads } from '../../vm/heap/heap';
import type { TypeMirror } from '../../vm/types/typeMirror';
import type { Debuggee } from '../debuggee';
import type { Stop } from '../stop';
import { elementsOf } from './collections';
import { elementRows, type Container } from './elementRows';
import { instanceRows, staticRows } from './fieldRows';
import type { Previews } from './previews';
import type { Reader } from './reader';
import { operand, type Children, type Page, type Row, type ShownRow } from './rows';

const LABEL_LIMIT = 1000;
/** Code that means the same after `object.` as inside the object. */
const MEMBER_PATH = /^(?!this\b|super\b)[a-z_]\w*(\(\))?(\.\w+(\(\))?)*$/;

/** What `evaluateOnce` has found at each stop, until the debugger changes something. */
const results = new WeakMap<Stop, { changes: number; values: PromiseCache<string, Value> }>();

/** Turns rows into text and children, for one request at one stop. */
export class Inspector {
  readonly previews: Previews;
  readonly reader: Reader;
  /** Labels share one time limit, so that a renderer that hangs costs it once and not once for each row. */
  private deadline: AbortSignal | undefined;

  constructor(
    private readonly debuggee: Debuggee,
    readonly stop: Stop,
    readonly signal: AbortSignal,
    hex?: boolean,
    heap?: HeapReads,
  ) {
    this.previews = debuggee.previews(hex, heap);
    this.reader = this.previews.reader;
  }

  /** A value that cannot be read fails its own row only. */
  async show(row: Row): Promise<ShownRow> {
    const { value, text = '', children } = row;
    if (value === undefined) return { row, text, children };
    try {
      if (value instanceof Error) throw value;
      const object = asObject(value);
      if (!object)
        return {
          row,
          text: await this.previews.line(value),
          type: isPrimitive(value) ? typeName(value.tag) : row.slot && typeName(row.slot.signature),
        };
      const [type, renderer, preview, own] = await Promise.all([
        this.reader.typeOf(object).then((each) => each.name()),
        this.rendererFor(object),
        this.previews.line(value),
        this.childrenOf({ object, expression: row.expression }),
      ]);
      const rendered = renderer?.children
        ? this.renderedChildren({ object, expression: row.expression }, renderer.children)
        : undefined;
      return {
        row,
        type: escapeUnprintable(type),
        text: row.text ?? (renderer?.label ? await this.label(object, renderer.label, preview) : preview),
        children: children ?? rendered ?? own,
      };
    } catch (error) {
      if (error instanceof Cancelled || isVmGone(error)) throw error;
      return { row, text: `<${messageOf(error)}>` };
    }
  }

  /** Runs Java with the object as `this`. */
  evaluateOn(
    object: Reference,
    code: string,
    variables: Record<string, Value> = {},
    signal = this.signal,
  ): Promise<Value> {
    return this.debuggee.expressions.onObject(this.stop, object, code, variables, signal);
  }

  async evaluateOnce(object: Reference, code: string): Promise<Value> {
    const { heap } = this.debuggee.vm;
    const known = results.get(this.stop);
    const entry =
      known?.changes === heap.changes ? known : { changes: heap.changes, values: new PromiseCache<string, Value>() };
    results.set(this.stop, entry);
    const value = await entry.values.get(`${object.value} ${code}`, () => this.evaluateOn(object, code));
    entry.changes = heap.changes;
    return value;
  }

  /** Whether the object's class, or a superclass other than Object, declares `toString()`. */
  async hasOwnToString(object: Reference): Promise<boolean> {
    const lineage = await (await this.reader.typeOf(object)).lineage();
    const methods = await Promise.all(lineage.slice(0, -1).map((type) => type.methods()));
    return methods.flat().some(({ name, signature }) => name === 'toString' && signature.startsWith('()'));
  }

  private async childrenOf(container: Container): Promise<Children | undefined> {
    const { object } = container;
    const { isLogical } = this.previews.format;
    if (object.tag === 's' && isLogical) return undefined;
    const [type, elements] = await Promise.all([
      this.reader.typeOf(object),
      isLogical || object.tag === '[' ? elementsOf(this.reader, object) : undefined,
    ]);
    if (type.isArray)
      return elements?.size
        ? {
            indexed: elements.size,
            rows: (inspector, page) =>
              page.filter === 'named' ? Promise.resolve([]) : elementRows(inspector, container, page),
          }
        : undefined;
    if (elements)
      return { indexed: elements.size, named: 1, rows: (inspector, page) => inspector.logicalRows(container, page) };
    if (isLogical && primitiveBoxedBy(await type.name())) return undefined;
    return {
      rows: (inspector, page) =>
        page.filter === 'indexed' ? Promise.resolve([]) : inspector.objectRows(container, type),
    };
  }

  private async logicalRows(container: Container, page: Page): Promise<Row[]> {
    const isRange = page.filter === 'indexed' || (!page.filter && Boolean(page.start || page.count));
    return [
      ...(page.filter === 'named' ? [] : await elementRows(this, container, page)),
      ...(isRange ? [] : [rawRow(container)]),
    ];
  }

  private async objectRows(container: Container, type: TypeMirror): Promise<Row[]> {
    const { object, expression } = container;
    const settings = this.debuggee.context.settings();
    const [fields, statics, hasText, isCollection, isMap] = await Promise.all([
      instanceRows(this.reader, object, expression),
      settings.showStatics ? staticRows(this.reader, type) : [],
      this.hasOwnToString(object),
      type.isSubtypeOf('Ljava/util/Collection;'),
      type.isSubtypeOf('Ljava/util/Map;'),
    ]);
    const hasElements = (isCollection || isMap) && this.previews.format.isLogical;
    // The JDK's own collections can be trusted to list themselves. Any other does so only when asked.
    const listing =
      hasElements && isJdkClass(await type.name())
        ? await this.logicalRows(container, {}).catch(() => undefined)
        : undefined;
    if (listing) return listing;
    const elements: Row = {
      name: '[elements]',
      children: { rows: (inspector, page) => elementRows(inspector, container, page) },
    };
    return [...fields, ...statics, ...(hasElements ? [elements] : []), ...(hasText ? [toStringRow(container)] : [])];
  }

  private async rendererFor(object: Reference): Promise<Renderer | undefined> {
    const renderers = Object.entries(this.debuggee.context.settings().renderers);
    if (renderers.length === 0 || !this.previews.format.isLogical) return undefined;
    const names = await Promise.all((await (await this.reader.typeOf(object)).supertypes()).map((type) => type.name()));
    const dotted = (name: string): string => name.replaceAll('$', '.');
    return names.map((name) => renderers.find(([key]) => dotted(key) === dotted(name))?.[1]).find(Boolean);
  }

  private async label(object: Reference, code: string, preview: string): Promise<string> {
    try {
      this.deadline ??= this.debuggee.expressions.withTimeLimit(this.signal);
      const value = await this.evaluateOn(object, code, {}, this.deadline);
      return value.tag === 's'
        ? escapeUnprintable(await this.reader.text(value, LABEL_LIMIT))
        : await this.previews.line(value);
    } catch (error) {
      if (error instanceof Cancelled || isVmGone(error)) throw error;
      return `${preview} <renderer failed: ${messageOf(error).split('\n')[0]}>`;
    }
  }

  private renderedChildren(container: Container, code: string): Children {
    return {
      async rows(inspector, page) {
        if (page.filter === 'indexed') return [];
        const value = await inspector.evaluateOnce(container.object, code).catch((error: Error) => error);
        const object = value instanceof Error ? undefined : asObject(value);
        const expression =
          container.expression && MEMBER_PATH.test(code) ? `${operand(container.expression)}.${code}` : undefined;
        const children = object && (await inspector.childrenOf({ object, expression }));
        const rows = children ? await children.rows(inspector, {}) : [{ name: code, value, expression }];
        return [...rows.filter(({ name }) => name !== RAW), rawRow(container)];
      },
    };
  }
}

const RAW = '[raw]';

function rawRow({ object, expression }: Container): Row {
  return { name: RAW, expression, children: { rows: ({ reader }) => instanceRows(reader, object, expression) } };
}

function toStringRow({ object, expression }: Container): Row {
  const row = { name: 'toString()', expression: expression && `${operand(expression)}.toString()` };
  const rows = async (inspector: Inspector): Promise<Row[]> => [
    { ...row, value: await inspector.evaluateOn(object, 'toString()').catch((error: Error) => error) },
  ];
  return { ...row, isLazy: true, children: { rows } };
}
