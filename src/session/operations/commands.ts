// Joins the commands to a session. This module and the table behind it are loaded by the first command.
import path from 'node:path';
import { completeCommand } from '../../commands/completion';
import type { Host, Position } from '../../commands/host';
import { runCommand } from '../../commands/run';
import { threadlessStopOf } from '../../debug/threads/threadlessStop';
import { asObject } from '../../jdwp/values';
import { abortable } from '../../util/async';
import type { Evaluated, Offers } from '../results';
import type { SessionCall } from '../session';
import { anyPositionIn } from './positions';
import { frameRef, variableOf } from './variables';

function hostFor(call: SessionCall, position: Position | undefined): Host {
  const { session, signal, afterwards, progress } = call;
  return {
    // Help needs no JVM.
    get debuggee() {
      return session.debuggee;
    },
    hotSwap: session.run?.hotSwap,
    threads: session.threads,
    cwd: path.resolve(session.run?.common.cwd ?? '.'),
    signal,
    position,
    pastStop: session.run?.debuggee?.history.visit?.shown?.stop,
    past: {
      stepBack: async (thread) => (await import('./history')).stepBack(call, thread),
      reverseContinue: async (thread) => (await import('./history')).continueInRecording(call, thread, true),
      async lastWrite(expression) {
        const frame = position && frameRef(session.debuggee, position.stop, position.frame);
        return (await import('./history')).goToLastWrite(call, { expression, frame });
      },
      leave: async () => (await import('./history')).returnToPresent(call),
    },
    progress,
    profile: async (seconds, file) => (await import('./profile')).profile(call, seconds, file),
    updateSettings: (settings) => session.updateSettings(settings),
    afterwards,
  };
}

export async function evaluateCommand(call: SessionCall, line: string, given?: Position): Promise<Evaluated> {
  // An editor may still name a frame of the present, and the terminal names none while it waits.
  const position =
    given ?? (call.session.run?.debuggee?.history.visit && (await anyPositionIn(call.session, undefined)));
  const { text, value, children, isOfPresent } = await abortable(
    runCommand(hostFor(call, position), line),
    call.signal,
  );
  if (!children && !asObject(value)) return { text };
  const { debuggee } = call.session;
  const owner = (isOfPresent ? undefined : position) ?? threadlessStopOf(debuggee.vm);
  return { text, children: (await variableOf(debuggee, owner, { name: '', value, text, children }, call)).children };
}

export function commandOffers(call: SessionCall, before: string, position?: Position): Promise<Offers> {
  return completeCommand(hostFor(call, position), before.trimStart().slice(1));
}
