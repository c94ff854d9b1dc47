// Joins the commands to a session. This module and the table behind it are loaded by the first command.
import path from 'node:path';
import { completeCommand } from '../../commands/completion';
import type { Host, Position } from '../../commands/host';
import { runCommand } from '../../commands/run';
import { threadlessStopOf } from '../../debug/threads/threadlessStop';
import { asObject } from '../../jdwp/values';
import { abortable } from '../../util/async';
import type { RequestContext } from '../client';
import type { Evaluated, Offers } from '../results';
import type { Session } from '../session';
import { variableOf } from './variables';

function hostFor(session: Session, position: Position | undefined, { signal, afterwards }: RequestContext): Host {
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
    updateSettings: (settings) => session.updateSettings(settings),
    afterwards,
  };
}

export async function evaluateCommand(
  session: Session,
  line: string,
  position: Position | undefined,
  context: RequestContext,
): Promise<Evaluated> {
  const { text, value, children } = await abortable(
    runCommand(hostFor(session, position, context), line),
    context.signal,
  );
  if (!children && !asObject(value)) return { text };
  const { debuggee } = session;
  const owner = position ?? threadlessStopOf(debuggee.vm);
  return { text, children: (await variableOf(debuggee, owner, { name: '', value, text, children }, context)).children };
}

export function commandOffers(
  session: Session,
  before: string,
  position: Position | undefined,
  context: RequestContext,
): Promise<Offers> {
  return completeCommand(hostFor(session, position, context), before.trimStart().slice(1));
}
