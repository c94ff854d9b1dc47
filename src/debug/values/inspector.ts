import type { Renderer } from '../../config/settings';
import { typeName } from '../../java/descriptors';
import { escapeUnprintable } from '../../java/literals';
import { asObject, isNull, isPrimitive, type Reference, type Value } from '../../jdwp/values';
import { PromiseCache } from '../../util/async';
import type { HeapReads } from '../../vm/heap/heap';
import { isPresent, PARTLY_PRESENT_NOTE, PRESENT_NOTE, type PastHeap } from '../../vm/heap/pastHeap';
import { standingOf } from '../../vm/heap/proxies/proxies';
import type { Mirrors } from '../../vm/mirrors';
import type { DebugContext } from '../context';
import type { Expressions } from '../expressions';
import { wordsFor } from '../failureText';
import type { Stop } from '../threads/stop';
import { childrenOf, renderedChildren } from './children';
import { JAVA } from './dialects';
import { Previews, previewsFor } from './previews';
import type { Reader } from './reader';
import { isUnloadedCollection } from './readers/libraries/hibernate';
import type { Children, Dialect, Inspection, Row, ShownRow } from './rows';

const LABEL_LIMIT = 1000;
/** The frame's object, or one of its outer instances. */
const OWN_INSTANCE = /^this(\.this\$\d+)*$/;

/** What `evaluateOnce` has found at each stop, until the debugger changes something. */
const results = new WeakMap<Stop, { changes: number; values: PromiseCache<string, Value> }>();

/** Turns rows into text and children, for one request at one stop. */
export class Inspector implements Inspection {
  readonly settings = this.jvm.context.settings();
  readonly sources = this.jvm.context.sources;
  private readonly past = this.stop.thread.past?.();
  readonly previews: Previews;
  readonly reader: Reader;
  /** Labels share one time limit, so that a renderer that hangs costs it once and not once for each row. */
  private deadline: AbortSignal | undefined;

  constructor(
    private readonly jvm: { vm: Mirrors; context: DebugContext; expressions: Expressions },
    readonly stop: Stop,
    readonly signal: AbortSignal,
    readonly hex?: boolean,
    heap?: HeapReads,
    readonly dialect: Dialect = JAVA,
  ) {
    this.previews = previewsFor(jvm.vm, this.settings, hex, this.past ?? heap);
    this.reader = this.previews.reader;
  }

  get hasDoubts(): boolean {
    return Boolean(this.past?.doubted.size);
  }

  forOneRow(): Inspector {
    return this.past ? new Inspector(this.jvm, this.stop, this.signal, this.hex, undefined, this.dialect) : this;
  }

  /** A value that cannot be read fails its own row only. In the past, the text says so if it is not of that time. */
  async show(row: Row): Promise<ShownRow> {
    const own = this.forOneRow();
    const shown = await own.showUnmarked(row);
    const note = own.past && (await own.noteFor(row, own.past));
    return note ? { ...shown, text: `${shown.text} ${note}` } : shown;
  }

  private async noteFor(row: Row, { doubted }: PastHeap): Promise<string | undefined> {
    const value = row.value instanceof Error ? undefined : row.value;
    if (row.isPresent || (value && isPresent(value))) return PRESENT_NOTE;
    if (doubted.size === 0) return undefined;
    const object = asObject(value);
    // The fields of the user's own objects, and the elements of arrays, each have their mark.
    const isWhole =
      object?.tag === 'L' &&
      doubted.has(object.value) &&
      !(await this.sources.pathOf(await this.reader.typeOf(object)));
    return isWhole ? PRESENT_NOTE : PARTLY_PRESENT_NOTE;
  }

  private async showUnmarked(row: Row): Promise<ShownRow> {
    const { value, text = '', children } = row;
    if (value === undefined) return { row, text, children };
    try {
      if (value instanceof Error) throw value;
      if (row.valueClass && !isNull(value)) return await this.showUnboxed(row, value, row.valueClass);
      const object = asObject(value);
      if (!object)
        return {
          row,
          text: await this.previews.line(value),
          type: isPrimitive(value) ? typeName(value.tag) : row.slot && typeName(row.slot.signature),
        };
      return await this.showObject(row, object);
    } catch (error) {
      return { row, text: `<${wordsFor(error)}>` };
    }
  }

  evaluateOn(
    object: Reference,
    code: string,
    variables: Record<string, Value> = {},
    signal = this.signal,
  ): Promise<Value> {
    return this.jvm.expressions.onObject(this.stop, object, code, variables, signal);
  }

  async evaluateOnce(object: Reference, code: string): Promise<Value> {
    const { heap } = this.jvm.vm;
    const known = results.get(this.stop);
    const entry =
      known?.changes === heap.changes ? known : { changes: heap.changes, values: new PromiseCache<string, Value>() };
    results.set(this.stop, entry);
    const value = await entry.values.get(`${object.value} ${code}`, () => this.evaluateOn(object, code));
    entry.changes = heap.changes;
    return value;
  }

  private async showUnboxed(row: Row, value: Value, valueClass: string): Promise<ShownRow> {
    const object = asObject(value);
    // Where its type is nullable, it may be in a box after all.
    if (object && (await this.reader.lineageOf(object))[0] === valueClass) return this.showObject(row, object);
    const [text, children] = await Promise.all([
      this.previews.unboxed(valueClass, value),
      object && childrenOf(this, { object, expression: undefined }, undefined),
    ]);
    const [, element] = /^(kotlin\.U\w+)Array$/.exec(valueClass) ?? [];
    const rows: Children['rows'] = async (later, page) =>
      ((await children?.rows(later, page)) ?? []).map((each) => ({ ...each, valueClass: element }));
    return {
      row,
      text,
      type: escapeUnprintable(valueClass),
      children: children && element ? { ...children, rows } : children,
    };
  }

  private async showObject(row: Row, object: Reference): Promise<ShownRow> {
    const { reader, previews } = this;
    const container = { object, expression: row.expression };
    const found = previews.format.isLogical ? await standingOf(reader, object) : undefined;
    // A final method runs on the proxy itself, and reads the proxy's empty fields.
    const isRaw =
      OWN_INSTANCE.test(row.expression ?? '') && found !== undefined && found.target?.value !== object.value;
    const standing = isRaw ? undefined : found;
    const self = standing ? standing.target : object;
    const [type, renderer, preview, own] = await Promise.all([
      reader.typeOf(object).then((each) => each.name()),
      self && this.rendererFor(self),
      (isRaw ? new Previews(reader, { ...previews.format, isLogical: false }) : previews).line(object),
      childrenOf(this, container, standing),
    ]);
    const rendered = self && renderer?.children ? renderedChildren(container, self, renderer.children) : undefined;
    return {
      row,
      type: escapeUnprintable(type),
      text: row.text ?? (self && renderer?.label ? await this.label(self, renderer.label, preview) : preview),
      children: row.children ?? rendered ?? own,
    };
  }

  private async rendererFor(object: Reference): Promise<Renderer | undefined> {
    const renderers = Object.entries(this.settings.renderers);
    // A renderer is code, and none runs in the past.
    if (renderers.length === 0 || !this.previews.format.isLogical || this.past) return undefined;
    // A renderer's code would load it.
    if (await isUnloadedCollection(this.reader, object)) return undefined;
    const names = await Promise.all((await (await this.reader.typeOf(object)).supertypes()).map((type) => type.name()));
    const dotted = (name: string): string => name.replaceAll('$', '.');
    return names.map((name) => renderers.find(([key]) => dotted(key) === dotted(name))?.[1]).find(Boolean);
  }

  private async label(object: Reference, code: string, preview: string): Promise<string> {
    try {
      this.deadline ??= this.jvm.expressions.withTimeLimit(this.signal);
      const value = await this.evaluateOn(object, code, {}, this.deadline);
      return value.tag === 's'
        ? escapeUnprintable(await this.reader.text(value, LABEL_LIMIT))
        : await this.previews.line(value);
    } catch (error) {
      return `${preview} <renderer failed: ${wordsFor(error).split('\n')[0]}>`;
    }
  }
}
