// The commands of the jcmd toolbox.
import path from 'node:path';
import * as vscode from 'vscode';
import { classSizesOf, histogramText, type ClassCount } from '../../diagnostics/heap/classSizes';
import { fileNameFor, type Destination } from '../../diagnostics/toolbox/delivery';
import { byJcmd } from '../../diagnostics/toolbox/diagnosable';
import {
  dumpHeap,
  OUR_RECORDING,
  runningRecordings,
  startRecording,
  stopRecording,
} from '../../diagnostics/toolbox/recordings';
import { flagsOf, heapFiguresOf, propertiesOf, threadDumpOf, type Report } from '../../diagnostics/toolbox/reports';
import type { LocalJvm } from '../../target/local/localJvms';
import { abortable } from '../../util/async';
import { UserError } from '../../util/errors';
import { isFile } from '../../util/files';
import { withoutIcons } from '../../util/inertText';
import { labelOf } from '../launch/jvmLabels';
import { liveSessions, request } from '../sessions';
import { offer } from '../showError';
import { openRecording, outputFolder, profile } from './profiles';
import { forgetRecording, noteRecording } from './recordingStatus';
import { showReport } from './reportDocuments';
import { answered, ask, chooseJvm, sessionMeantBy, withProgress, type Arguments } from './toolTarget';

const LARGEST_CLASSES = 50;
const HEAP_READERS = 'Eclipse Memory Analyzer and VisualVM read it.';

function reporting(title: string, extension: string, report: Report): (args: Arguments) => Promise<void> {
  return async (args) => {
    const jvm = await chooseJvm(args, title);
    const text = await ask(jvm, title, (signal) => report(jvm, signal));
    await showReport(`${title} of ${labelOf(jvm)}`, extension, text);
  };
}

/** A session's own threads can be read wherever its JVM is. */
async function threadDump(args: Arguments): Promise<void> {
  const session = sessionMeantBy(args);
  if (!session || !liveSessions().includes(session)) return reporting('Thread Dump', 'tdump', threadDumpOf)(args);
  const title = `Thread Dump of ${session.name}`;
  const { text } = await withProgress(title, (signal) => abortable(request(session, 'threadDump'), signal));
  await showReport(title, 'tdump', text);
}

async function chooseDestination(jvm: LocalJvm, what: string, extension: string): Promise<Destination> {
  const uri = answered(
    await vscode.window.showSaveDialog({
      title: `Save ${what} of JVM ${jvm.pid}`,
      defaultUri: vscode.Uri.file(path.join(outputFolder(), fileNameFor(jvm, extension))),
      filters: { [what]: [extension] },
    }),
  );
  if (uri.scheme !== 'file') throw new UserError('The JVM can write only to its own machine. Choose a folder there.');
  const overwrite = await isFile(uri.fsPath);
  // Not every system's dialog asks, and some add the extension only afterwards.
  if (overwrite) answered(await vscode.window.showWarningMessage(`Replace ${uri.fsPath}?`, { modal: true }, 'Replace'));
  return { file: uri.fsPath, overwrite };
}

/** Gives the file. `readers` names the tools for it. */
async function save(
  jvm: LocalJvm,
  { what, extension, readers }: { what: string; extension: string; readers: string },
  write: (destination: Destination, signal: AbortSignal) => Promise<void>,
): Promise<string> {
  const destination = await chooseDestination(jvm, what, extension);
  const { file } = destination;
  await ask(jvm, what, (signal, say) =>
    write({ ...destination, onProgress: (bytes) => say(`${Math.round(bytes / 2 ** 20)} MB written`) }, signal),
  );
  offer('Information', `Saved ${file}. ${readers}`, { 'Copy Path': () => vscode.env.clipboard.writeText(file) });
  return file;
}

function heapReport(file: string, classes: readonly ClassCount[]): string {
  const total = (figure: 'bytes' | 'count'): number => classes.reduce((sum, row) => sum + (row[figure] ?? 0), 0);
  return [
    `The dump is ${file}`,
    HEAP_READERS,
    'To find what holds an object from here, attach, find its class in the Memory view, and choose Path to Root.',
    '',
    `# The classes with the most bytes, of ${(total('bytes') / 2 ** 20).toFixed(1)} MB in ${total('count')} objects`,
    "Counted just after the dump. An object's bytes do not include what it refers to.",
    '',
    `${histogramText(classes, LARGEST_CLASSES)}\n`,
  ].join('\n');
}

export const tools = {
  threadDump,
  heapFigures: reporting('Heap and GC Figures', 'txt', heapFiguresOf),
  vmFlags: reporting('VM Flags', 'txt', flagsOf),
  systemProperties: reporting('System Properties', 'properties', propertiesOf),
  profile,

  async heapDump(args: Arguments): Promise<void> {
    const jvm = await chooseJvm(args, 'Heap Dump');
    const kind = { what: 'Heap Dump', extension: 'hprof', readers: HEAP_READERS };
    const file = await save(jvm, kind, (destination, signal) => dumpHeap(jvm, destination, signal));
    const classes = await ask(jvm, 'Largest Classes', (signal) => classSizesOf(byJcmd(jvm), signal));
    await showReport(`Heap of ${labelOf(jvm)}`, 'txt', heapReport(file, classes));
  },

  async startRecording(args: Arguments): Promise<void> {
    const jvm = await chooseJvm(args, 'Start Flight Recording');
    await ask(jvm, 'Flight Recording', (signal) => startRecording(jvm, signal));
    noteRecording(jvm);
    offer('Information', `Recording ${labelOf(jvm)}.`, {
      'Stop and Save': () => vscode.commands.executeCommand('jvmDebug.stopRecording', jvm),
    });
  },

  async stopRecording(args: Arguments): Promise<void> {
    const jvm = await chooseJvm(args, 'Stop Flight Recording');
    const running = await ask(jvm, 'Flight Recordings', (signal) => runningRecordings(jvm, signal));
    if (!running.some(({ name }) => name === OUR_RECORDING)) forgetRecording(jvm.pid);
    if (running.length === 0)
      throw new UserError(`JVM ${jvm.pid} is not being recorded. Run "Start Flight Recording" first.`);
    const items = running.map((recording) => ({ ...recording, label: withoutIcons(recording.name) }));
    const recording = answered(
      items.length === 1 ? items[0] : await vscode.window.showQuickPick(items, { title: 'Stop Flight Recording' }),
    );
    const kind = { what: 'Flight Recording', extension: 'jfr', readers: 'JDK Mission Control reads all of it.' };
    const file = await save(jvm, kind, (destination, signal) => stopRecording(jvm, recording, destination, signal));
    if (recording.name === OUR_RECORDING) forgetRecording(jvm.pid);
    // The recording has been saved, so one with nothing to show is no failure of this command.
    await openRecording(file, jvm).catch((error: unknown) => {
      if (!(error instanceof UserError)) throw error;
      offer('Information', error.message);
    });
  },
};
