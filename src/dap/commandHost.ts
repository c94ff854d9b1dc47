// Joins the commands to a DAP session. This module and the table behind it are loaded by the first command.
import path from 'node:path';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { completeCommand } from '../commands/completion';
import type { Host, Position } from '../commands/host';
import { runCommand } from '../commands/run';
import { threadlessStopOf } from '../debug/threadlessStop';
import { Inspector } from '../debug/values/inspector';
import { asObject } from '../jdwp/values';
import { abortable } from '../util/async';
import type { RequestContext } from './handler';
import { toVariable } from './handlers/variables';

function hostFor(context: RequestContext, position: Position | undefined): Host {
  const { adapter, signal } = context;
  return {
    // Help needs no JVM.
    get debuggee() {
      return adapter.debuggee;
    },
    breakpoints: adapter.breakpoints,
    hotSwap: adapter.run?.hotSwap,
    threads: adapter.threads,
    cwd: path.resolve((adapter.run?.given as { cwd?: string } | undefined)?.cwd ?? '.'),
    signal,
    position,
    updateSettings: (settings) => adapter.updateSettings(settings),
    afterwards: (action) => context.afterResponse(action),
  };
}

export async function evaluateCommand(
  line: string,
  position: Position | undefined,
  context: RequestContext,
): Promise<Dap.EvaluateResponse['body']> {
  const { adapter, signal } = context;
  const heap = adapter.run?.debuggee?.vm.heap;
  const changes = heap?.changes;
  const { text, value, children } = await abortable(runCommand(hostFor(context, position), line), signal);
  if (heap?.changes !== changes) context.afterResponse(() => adapter.client.invalidate(['variables']));
  if (!children && !asObject(value)) return { result: text, variablesReference: 0 };
  const { stop, frame } = position ?? threadlessStopOf(adapter.debuggee.vm);
  const { variablesReference, indexedVariables, namedVariables } = await toVariable(
    adapter,
    new Inspector(adapter.debuggee, stop, signal),
    frame,
    { name: '', value, text, children },
  );
  return { result: text, variablesReference, indexedVariables, namedVariables };
}

/** `before` is the input up to the cursor, with its colon. */
export async function commandCompletions(
  before: string,
  position: Position | undefined,
  context: RequestContext,
): Promise<Dap.CompletionItem[]> {
  const { found, length } = await completeCommand(hostFor(context, position), before.trimStart().slice(1));
  const start = context.adapter.client.column(before.length - length + 1);
  return found.map(({ name, kind, detail }) => ({ label: name, type: kind, detail, start, length }));
}
