import type { Position } from '../../commands/host';
import type { Debuggee } from '../../debug/debuggee';
import type { Stop } from '../../debug/threads/stop';
import { dialectOf } from '../../debug/values/dialects';
import { Inspector } from '../../debug/values/inspector';
import type { Children, Page, Row } from '../../debug/values/rows';
import { scopesOf } from '../../debug/values/scopes';
import { Access } from '../../java/descriptors';
import { escapeUnprintable } from '../../java/literals';
import { primitiveBoxedBy } from '../../java/primitives';
import { asObject } from '../../jdwp/values';
import { UserError } from '../../util/errors';
import type { HeapReads } from '../../vm/heap/heap';
import type { Frame } from '../../vm/threads/frame';
import { isStatic } from '../../vm/types/typeMirror';
import type { FrameRef, Look, Parent, Variable } from '../results';
import type { Session } from '../session';
import { positionIn } from './positions';

let lastParent = 0;

async function inspectorAt(
  debuggee: Debuggee,
  { stop, frame }: Position,
  look: Look,
  reads?: HeapReads,
): Promise<Inspector> {
  return new Inspector(debuggee, stop, look.signal, look.hex, reads, await dialectOf(frame.method.owner));
}

class LiveParent implements Parent {
  readonly lifetime = this.position.stop.signal;
  readonly indexed = this.children.indexed;
  readonly named = this.children.named;
  private readonly key = `${this.position.frame.depth} ${this.scope ?? ++lastParent}`;
  /** By the name under which each was shown. */
  private readonly shown = new Map<string, Row>();

  constructor(
    private readonly debuggee: Debuggee,
    readonly position: Position,
    private readonly children: Children,
    private readonly scope?: string,
  ) {}

  async variables({ filter, start = 0, count = 0 }: Page, { signal, hex }: Look): Promise<Variable[]> {
    const { debuggee, position, children } = this;
    const reads = position.stop.thread.reads.shown(`${this.key} ${filter} ${start}`);
    const inspector = await inspectorAt(debuggee, position, { signal, hex }, reads);
    const all = await children.rows(inspector, { filter, start: Math.max(0, start), count: Math.max(0, count) });
    const rows = children.indexed === undefined && count ? all.slice(start, start + count) : all;
    for (const row of rows) this.shown.set(escapeUnprintable(row.name), row);
    const variables = await Promise.all(rows.map((row) => variableOf(debuggee, position, row, inspector)));
    const lists = rows.flatMap(({ value }, at) =>
      variables[at]?.children?.indexed && value && !(value instanceof Error) ? [value] : [],
    );
    if (this.scope) debuggee.prefetch.collections(lists);
    return variables;
  }

  async row(name: string, signal: AbortSignal): Promise<Row | undefined> {
    if (this.shown.has(name)) return this.shown.get(name);
    const index = Number(/^\[?(\d+)\]?$/.exec(name)?.[1]);
    const isElement = index >= 0 && this.indexed !== undefined;
    const rows = await this.children.rows(
      await inspectorAt(this.debuggee, this.position, { signal }),
      isElement ? { filter: 'indexed', start: index, count: 1 } : {},
    );
    return isElement ? rows[0] : rows.find((each) => escapeUnprintable(each.name) === name);
  }
}

export function frameRef(debuggee: Debuggee, stop: Stop, frame: Frame): FrameRef {
  return {
    lifetime: stop.signal,
    position: { stop, frame },
    async scopes() {
      debuggee.stops.followed = stop.thread.id;
      const position = { stop, frame: await frame.current() };
      const scopes = await scopesOf(position.frame, debuggee.vm, debuggee.context.sources);
      return scopes.map(({ name, children }, at) => ({
        name,
        isLocals: at === 0,
        children: new LiveParent(debuggee, position, children, name),
      }));
    },
  };
}

export async function variableOf(debuggee: Debuggee, position: Position, row: Row, look: Look): Promise<Variable> {
  const inspector = look instanceof Inspector ? look : await inspectorAt(debuggee, position, look);
  const { text, type, children } = await inspector.show(row);
  const info = row.field?.info;
  const isConstant = info && isStatic(info) && (info.modifiers & Access.final) !== 0;
  const object = row.value instanceof Error ? undefined : asObject(row.value);
  return {
    id: object && `@${object.value}`,
    name: escapeUnprintable(row.name),
    text,
    type,
    expression: row.expression,
    children: children && new LiveParent(debuggee, position, children),
    isWritable: row.slot && !isConstant && !position.stop.thread.past,
    isStatic: info && isStatic(info),
    isVirtual: row.value === undefined && !row.slot,
    isLazy: row.isLazy,
    outdatesOthers: row.outdatesOthers,
  };
}

export async function setVariable(
  session: Session,
  parent: Parent,
  name: string,
  text: string,
  look: Look,
): Promise<Variable> {
  const { debuggee } = session;
  debuggee.history.requirePresent('A value cannot be set');
  const [position, row] = await Promise.all([positionIn(session, parent), parent.row?.(name, look.signal)]);
  if (!row?.slot)
    throw new UserError(row ? `${name} cannot be given a new value.` : `There is no variable ${name} here.`);
  const held = row.value instanceof Error ? undefined : asObject(row.value);
  const holds = held && primitiveBoxedBy(await (await debuggee.vm.types.of(held)).name());
  const place = { ...row.slot, expression: row.slot.isWrapped ? undefined : row.expression, holds };
  const value = await debuggee.expressions.atStop(position.stop, position.frame, text, 'watch', look.signal, place);
  await row.slot.store(value);
  return variableOf(debuggee, position, { ...row, value, text: undefined }, look);
}
