import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { Inspector } from '../../debug/values/inspector';
import type { Row } from '../../debug/values/rows';
import { scopesOf } from '../../debug/values/scopes';
import { Access } from '../../java/descriptors';
import { escapeUnprintable } from '../../java/literals';
import { primitiveBoxedBy } from '../../java/primitives';
import { asObject } from '../../jdwp/values';
import { UserError } from '../../util/errors';
import type { Frame } from '../../vm/threads/frame';
import { isStatic } from '../../vm/types/typeMirror';
import type { Adapter } from '../adapter';
import type { Handlers } from '../handler';

export async function toVariable(
  adapter: Adapter,
  inspector: Inspector,
  frame: Frame,
  row: Row,
): Promise<Dap.Variable> {
  const { text, type, children } = await inspector.show(row);
  const info = row.field?.info;
  const isConstant = info && isStatic(info) && (info.modifiers & Access.final) !== 0;
  const attributes = [...(info && isStatic(info) ? ['static'] : []), ...(row.slot && !isConstant ? [] : ['readOnly'])];
  return {
    name: escapeUnprintable(row.name),
    value: text,
    type,
    evaluateName: row.expression,
    variablesReference: children ? adapter.parents.add(inspector.stop, { children, frame, shown: new Map() }) : 0,
    indexedVariables: children?.indexed,
    namedVariables: children?.named,
    presentationHint: { kind: row.value === undefined ? 'virtual' : undefined, attributes, lazy: row.isLazy },
  };
}

/** The part of a variable that answers an assignment. */
export function newValue(variable: Dap.Variable): Dap.SetVariableResponse['body'] {
  const { value, type, variablesReference, namedVariables, indexedVariables } = variable;
  return { value, type, variablesReference, namedVariables, indexedVariables };
}

export const variableHandlers = {
  async scopes({ frameId }: Dap.ScopesArguments, { adapter }) {
    const { stop, item: frame } = adapter.frames.get(frameId);
    const scopes = (await scopesOf(frame, adapter.debuggee.context.sources)).map(
      ({ name, children }, position): Dap.Scope => ({
        name,
        presentationHint: position === 0 ? 'locals' : undefined,
        variablesReference: adapter.parents.add(stop, { children, frame, shown: new Map(), scope: name }),
        expensive: false,
      }),
    );
    return { scopes };
  },

  async variables({ variablesReference, filter, start, count, format }: Dap.VariablesArguments, { adapter, signal }) {
    const { stop, item: parent } = adapter.parents.get(variablesReference);
    const reads = stop.thread.reads.shown(
      `${parent.frame.depth} ${parent.scope ?? variablesReference} ${filter} ${start}`,
    );
    const inspector = new Inspector(adapter.debuggee, stop, signal, format?.hex, reads);
    const all = await parent.children.rows(inspector, {
      filter,
      start: Math.max(0, start ?? 0),
      count: Math.max(0, count ?? 0),
    });
    const rows = parent.children.indexed === undefined && count ? all.slice(start ?? 0, (start ?? 0) + count) : all;
    for (const row of rows) parent.shown.set(row.name, row);
    const variables = await Promise.all(rows.map((row) => toVariable(adapter, inspector, parent.frame, row)));
    const lists = rows.flatMap(({ value }, at) =>
      variables[at]?.indexedVariables && value && !(value instanceof Error) ? [value] : [],
    );
    if (parent.scope) adapter.run?.debuggee?.prefetch.collections(lists);
    return { variables };
  },

  async setVariable(
    { variablesReference, name, value: expression, format }: Dap.SetVariableArguments,
    { adapter, signal },
  ) {
    const { debuggee } = adapter;
    const {
      stop,
      item: { frame, shown, children },
    } = adapter.parents.get(variablesReference);
    const index = Number(/^\[?(\d+)\]?$/.exec(name)?.[1]);
    const look = async (): Promise<Row | undefined> => {
      const isElement = index >= 0 && children.indexed !== undefined;
      const rows = await children.rows(
        new Inspector(debuggee, stop, signal),
        isElement ? { filter: 'indexed', start: index, count: 1 } : {},
      );
      return isElement ? rows[0] : rows.find((each) => each.name === name);
    };
    const row = shown.get(name) ?? (await look());
    if (!row?.slot)
      throw new UserError(row ? `${name} cannot be given a new value.` : `There is no variable ${name} here.`);
    const held = row.value instanceof Error ? undefined : asObject(row.value);
    const holds = held && primitiveBoxedBy(await (await debuggee.vm.types.of(held)).name());
    const place = { ...row.slot, expression: row.expression, holds };
    const value = await debuggee.expressions.atStop(stop, frame, expression, 'watch', signal, place);
    await row.slot.store(value);
    const inspector = new Inspector(debuggee, stop, signal, format?.hex);
    return newValue(await toVariable(adapter, inspector, frame, { ...row, value }));
  },
} satisfies Handlers;
