// The commands of the jcmd toolbox.
import { homedir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import * as vscode from 'vscode';
import { isObject } from '../../config/option';
import type { Destination } from '../../diagnostics/toolbox/delivery';
import { dumpHeap, runningRecordings, startRecording, stopRecording } from '../../diagnostics/toolbox/recordings';
import { flagsOf, heapFiguresOf, propertiesOf, threadDumpOf, type Report } from '../../diagnostics/toolbox/reports';
import { listJvms, requireJvm, type LocalJvm } from '../../target/local/localJvms';
import { abortable } from '../../util/async';
import { Cancelled, UserError } from '../../util/errors';
import { expecting } from '../../util/failures';
import { isFile } from '../../util/files';
import { withoutIcons, withoutLinks } from '../../util/inertText';
import { labelOf, nameOf, pickJvm } from '../launch/attaching';
import { activeSession, liveSessions, request } from '../sessions';
import { offer } from '../showError';
import { showReport } from './reportDocuments';
import { isSessionOf } from './sessionProcesses';

const RELEASE_EVERY_MS = 150;

type Say = (state: string) => void;

/** Leaving a prompt ends the command quietly. */
function answered<T>(answer: T | undefined): T {
  if (answer === undefined) throw new Cancelled('Cancelled.');
  return answer;
}

function listedIn([first]: readonly unknown[]): number | undefined {
  return isObject(first) && typeof first.pid === 'number' ? first.pid : undefined;
}

/** The row of the JVMs view, else the JVM of the active session if it is local, else the user's pick. */
async function chooseJvm(args: readonly unknown[], title: string): Promise<LocalJvm> {
  const session = activeSession();
  const pid =
    listedIn(args) ??
    (session && (await listJvms()).find((jvm) => isSessionOf(session, jvm)))?.pid ??
    answered(await pickJvm(title)).pid;
  return requireJvm(pid);
}

function withProgress<T>(title: string, work: (signal: AbortSignal, say: Say) => Promise<T>): Thenable<T> {
  const options = { location: vscode.ProgressLocation.Notification, title: withoutLinks(title), cancellable: true };
  return vscode.window.withProgress(options, (progress, token) => {
    const cancelling = new AbortController();
    token.onCancellationRequested(() => cancelling.abort(new Cancelled('Cancelled.')));
    return work(cancelling.signal, (message) => progress.report({ message }));
  });
}

/** A session that has all threads suspended is asked to spare those that serve jcmd, also the ones that start meanwhile. */
async function ask<T>(jvm: LocalJvm, title: string, work: (signal: AbortSignal, say: Say) => Promise<T>): Promise<T> {
  // The dialogs before this may have been open for long, and only a JVM may be signalled.
  await requireJvm(jvm.pid);
  const session = jvm.state === 'busy' ? liveSessions().find((each) => isSessionOf(each, jvm)) : undefined;
  let isWorking = true;
  const release = async (): Promise<void> => {
    for (; session && isWorking; await sleep(RELEASE_EVERY_MS)) await request(session, 'releaseToolThreads');
  };
  release().catch(expecting(UserError));
  try {
    return await withProgress(`${title} of ${labelOf(jvm)}`, work);
  } finally {
    isWorking = false;
  }
}

function reporting(title: string, extension: string, report: Report): (args: readonly unknown[]) => Promise<void> {
  return async (args) => {
    const jvm = await chooseJvm(args, title);
    const text = await ask(jvm, title, (signal) => report(jvm, signal));
    await showReport(`${title} of ${labelOf(jvm)}`, extension, text);
  };
}

/** A session's own threads can be read wherever its JVM is. */
async function threadDump(args: readonly unknown[]): Promise<void> {
  const clicked = args.find(isObject)?.sessionId;
  const wanted = listedIn(args) ? undefined : (clicked ?? vscode.debug.activeDebugSession?.id);
  const session = liveSessions().find(({ id }) => id === wanted);
  if (!session) return reporting('Thread Dump', 'tdump', threadDumpOf)(args);
  const title = `Thread Dump of ${session.name}`;
  const { text } = await withProgress(title, (signal) => abortable(request(session, 'threadDump'), signal));
  await showReport(title, 'tdump', text);
}

async function chooseDestination(jvm: LocalJvm, what: string, extension: string): Promise<Destination> {
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? homedir();
  const stamp = new Date().toISOString().replace(/\D/g, '').slice(0, 14);
  const name = `${nameOf(jvm).replace(/[^\w.]+/g, '-')}-${jvm.pid}-${stamp}.${extension}`;
  const uri = answered(
    await vscode.window.showSaveDialog({
      title: `Save ${what} of JVM ${jvm.pid}`,
      defaultUri: vscode.Uri.file(path.join(folder, name)),
      filters: { [what]: [extension] },
    }),
  );
  if (uri.scheme !== 'file') throw new UserError('The JVM can write only to its own machine. Choose a folder there.');
  const overwrite = await isFile(uri.fsPath);
  // Not every system's dialog asks, and some add the extension only afterwards.
  if (overwrite) answered(await vscode.window.showWarningMessage(`Replace ${uri.fsPath}?`, { modal: true }, 'Replace'));
  return { file: uri.fsPath, overwrite };
}

async function save(
  jvm: LocalJvm,
  what: string,
  extension: string,
  write: (destination: Destination, signal: AbortSignal) => Promise<void>,
): Promise<void> {
  const destination = await chooseDestination(jvm, what, extension);
  await ask(jvm, what, (signal, say) =>
    write({ ...destination, onProgress: (bytes) => say(`${Math.round(bytes / 2 ** 20)} MB written`) }, signal),
  );
  offer('Information', `Saved ${destination.file}`, 'Copy Path', () =>
    vscode.env.clipboard.writeText(destination.file),
  );
}

export const tools = {
  threadDump,
  heapFigures: reporting('Heap and GC Figures', 'txt', heapFiguresOf),
  vmFlags: reporting('VM Flags', 'txt', flagsOf),
  systemProperties: reporting('System Properties', 'properties', propertiesOf),

  async heapDump(args: readonly unknown[]): Promise<void> {
    const jvm = await chooseJvm(args, 'Heap Dump');
    await save(jvm, 'Heap Dump', 'hprof', (destination, signal) => dumpHeap(jvm, destination, signal));
  },

  async startRecording(args: readonly unknown[]): Promise<void> {
    const jvm = await chooseJvm(args, 'Start Flight Recording');
    await ask(jvm, 'Flight Recording', (signal) => startRecording(jvm, signal));
    offer('Information', `Recording ${labelOf(jvm)}.`, 'Stop and Save', () =>
      vscode.commands.executeCommand('jvmDebug.stopRecording', jvm),
    );
  },

  async stopRecording(args: readonly unknown[]): Promise<void> {
    const jvm = await chooseJvm(args, 'Stop Flight Recording');
    const running = await ask(jvm, 'Flight Recordings', (signal) => runningRecordings(jvm, signal));
    if (running.length === 0)
      throw new UserError(`JVM ${jvm.pid} is not being recorded. Run "Start Flight Recording" first.`);
    const items = running.map((recording) => ({ ...recording, label: withoutIcons(recording.name) }));
    const recording = answered(
      items.length === 1 ? items[0] : await vscode.window.showQuickPick(items, { title: 'Stop Flight Recording' }),
    );
    await save(jvm, 'Flight Recording', 'jfr', (destination, signal) =>
      stopRecording(jvm, recording, destination, signal),
    );
  },
};
