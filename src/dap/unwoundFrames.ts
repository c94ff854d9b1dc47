import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { recordedStack } from '../debug/exceptions/exceptionDetails';
import type { Stop } from '../debug/stop';
import { Inspector } from '../debug/values/inspector';
import { withoutPackage } from '../java/descriptors';
import { escapeUnprintable } from '../java/literals';
import { isLibraryUri, topLevelOf, uriOf } from '../sources/library/address';
import { ignore } from '../util/errors';
import { Frame } from '../vm/threads/frame';
import type { Adapter } from './adapter';

const shown = new WeakMap<Stop, Promise<Dap.StackFrame[] | undefined>>();

/** For an exception that was met only at its thread's end, the stack that it recorded. Undefined at any other stop. */
export function unwoundFrames(stop: Stop, adapter: Adapter): Promise<Dap.StackFrame[] | undefined> | undefined {
  if (stop.cause?.exception?.isUnwound && !shown.has(stop)) shown.set(stop, describe(stop, adapter).catch(ignore));
  return shown.get(stop);
}

async function describe(stop: Stop, adapter: Adapter): Promise<Dap.StackFrame[] | undefined> {
  const { client, debuggee } = adapter;
  const { location } = await stop.thread.frame(0);
  const exception = stop.cause?.exception?.object;
  const recorded = exception ? await recordedStack(new Inspector(debuggee, stop, stop.signal), exception) : [];
  const frames = recorded.map(async ({ className, method, fileName, line }): Promise<Dap.StackFrame> => {
    const path =
      fileName && line > 0
        ? ((await debuggee.context.sources.find(className, fileName)) ??
          uriOf({ className: topLevelOf(className), fileName }))
        : undefined;
    return {
      // Each stands for the frame that is left, which holds the exception.
      id: adapter.frames.add(stop, new Frame(stop.thread, 0, location)),
      name: escapeUnprintable(`${withoutPackage(className)}.${method} [unwound]`),
      source: path ? client.source(path) : undefined,
      line: path ? client.line(line) : 0,
      column: path ? client.column(1) : 0,
      presentationHint: !path || isLibraryUri(path) ? 'subtle' : undefined,
      canRestart: false,
    };
  });
  return frames.length > 0 ? Promise.all(frames) : undefined;
}
