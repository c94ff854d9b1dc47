// Which JVM a command of the toolbox is for, and how it is asked.
import { setTimeout as sleep } from 'node:timers/promises';
import * as vscode from 'vscode';
import { isObject } from '../../config/option';
import { requireJvm, type LocalJvm } from '../../target/local/localJvms';
import { Cancelled, UserError } from '../../util/errors';
import { expecting } from '../../util/failures';
import { withoutLinks } from '../../util/inertText';
import { pickJvm } from '../launch/attaching';
import { labelOf } from '../launch/jvmLabels';
import { activeSession, hasAgent, request, sessionWithId } from '../sessions';
import { pidOf, sessionHolding } from './sessionProcesses';

const RELEASE_EVERY_MS = 150;

export type Arguments = readonly unknown[];
type Work<T> = (signal: AbortSignal, say: (state: string) => void) => Promise<T>;

/** Leaving a prompt ends the command quietly. */
export function answered<T>(answer: T | undefined): T {
  if (answer === undefined) throw new Cancelled('Cancelled.');
  return answer;
}

/**
 * The session that was clicked in the Call Stack, or from the palette the active one. A row of the JVMs view that the
 * editor has lost comes as an empty argument, and must not be taken for the palette, which gives none.
 */
export function sessionMeantBy(args: Arguments): vscode.DebugSession | undefined {
  return args.length === 0 ? activeSession() : sessionWithId(args.find(isObject)?.sessionId);
}

/** The row of the JVMs view, else the session's JVM if it is local, else the user's pick. */
export async function chooseJvm(args: Arguments, title: string): Promise<LocalJvm> {
  const [row] = args;
  if (isObject(row) && typeof row.pid === 'number') return requireJvm(row.pid);
  const session = sessionMeantBy(args);
  return requireJvm((session && pidOf(session)) ?? answered(await pickJvm(title)).pid);
}

export function withProgress<T>(title: string, work: Work<T>): Thenable<T> {
  const options = { location: vscode.ProgressLocation.Notification, title: withoutLinks(title), cancellable: true };
  return vscode.window.withProgress(options, (progress, token) => {
    const cancelling = new AbortController();
    token.onCancellationRequested(() => cancelling.abort(new Cancelled('Cancelled.')));
    return work(cancelling.signal, (message) => progress.report({ message }));
  });
}

/** A session that has all threads suspended is asked to spare those that serve jcmd, also the ones that start meanwhile. */
export async function ask<T>(jvm: LocalJvm, title: string, work: Work<T>): Promise<T> {
  // The dialogs before this may have been open for long, and only a JVM may be signalled.
  await requireJvm(jvm.pid);
  const session = sessionHolding(jvm.pid);
  let isWorking = true;
  const release = async (): Promise<void> => {
    for (; session && hasAgent(session) && isWorking; await sleep(RELEASE_EVERY_MS))
      await request(session, 'releaseToolThreads');
  };
  release().catch(expecting(UserError));
  try {
    return await withProgress(`${title} of ${labelOf(jvm)}`, work);
  } finally {
    isWorking = false;
  }
}
