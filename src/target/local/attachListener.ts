// HotSpot's attach mechanism, which jcmd speaks too. Speaking it directly saves starting a JVM, and needs no JDK.
import { rm, stat, writeFile } from 'node:fs/promises';
import { connect } from 'node:net';
import path from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { decodeJavaString } from '../../java/wtf8';
import { abortable, PromiseCache, settlesWithin, withinTime } from '../../util/async';
import { systemCode, UserError } from '../../util/errors';
import { expecting, ifSystemError, isSystemError } from '../../util/failures';
import { runTool } from '../../util/processes';
import { accessTo, type LocalJvm } from './localJvms';
import { JVM_TEMP } from './perfData';
import { HAS_PROCFS, statusOf } from './procfs';

const START_MS = 5000;
const [FIRST_POLL_MS, LONGEST_POLL_MS] = [5, 250];
/** The JVM drops a request with a longer argument. */
const MAX_ARGUMENT_BYTES = 1024;

/** By process id. A second signal would make the JVM print a thread dump into the program's output. */
const starting = new PromiseCache<number, void>();

/** Runs a diagnostic command. Giving up does not stop one that the JVM has begun. */
export function jcmd(jvm: LocalJvm, command: string, signal: AbortSignal, limitMs: number): Promise<string> {
  const limited = withinTime(signal, limitMs, silenceOf(jvm, limitMs));
  return process.platform === 'win32' ? runJcmd(jvm, command, limited) : ask(jvm, command, limited);
}

/** The port on which the agent listens now. Undefined while a debugger is attached. */
export async function agentPort(jvm: LocalJvm, signal: AbortSignal): Promise<number | undefined> {
  const byPort = 'Attach with the "port" that the JVM printed.';
  if (process.platform === 'win32')
    throw new UserError(
      `The agent of JVM ${jvm.pid} chose its own port, which cannot be looked up on Windows. ${byPort}`,
    );
  const properties = await ask(jvm, '', signal, 'agentProperties').catch((error: unknown) => {
    throw error instanceof UserError && !signal.aborted ? new UserError(`${error.message} Or: ${byPort}`) : error;
  });
  const port = /^sun\.jdwp\.listenerAddress=.*?(\d+)\s*$/m.exec(properties)?.[1];
  return port ? Number(port) : undefined;
}

/** A path of the JVM's as this process must write it, since the JVM may be in a container. */
export function seenFromHere(pid: number, file: string): string {
  return HAS_PROCFS ? `/proc/${pid}/root${file}` : file;
}

function silenceOf({ pid, state }: LocalJvm, ms: number): string {
  const reason =
    state === 'busy'
      ? 'It cannot while its debugger has all threads suspended. Continue there, then try again.'
      : state === 'listening'
        ? 'If it waits for a debugger (suspend=y), attach one first.'
        : 'It may be stopped, or stuck in the VM itself. A core dump from gcore can still be opened with "coreFile".';
  return `JVM ${pid} did not answer within ${ms / 1000} s. ${reason}`;
}

async function runJcmd({ pid, home = '' }: LocalJvm, command: string, signal: AbortSignal): Promise<string> {
  const tool = path.join(home, 'bin', 'jcmd.exe');
  const { code, output } = await runTool(tool, [`${pid}`, command], { signal }).catch((error: unknown) => {
    throw systemCode(error) === 'ENOENT' ? new UserError(`There is no ${tool}. Run the program on a full JDK.`) : error;
  });
  if (code !== 0) throw new UserError(`JVM ${pid} refused ${command}: ${output.trim()}`);
  return output.replace(/^\d+:\r?\n/, '');
}

async function ask(jvm: LocalJvm, argument: string, signal: AbortSignal, operation = 'jcmd'): Promise<string> {
  if (Buffer.byteLength(argument) > MAX_ARGUMENT_BYTES)
    throw new UserError(`A JVM takes commands of at most ${MAX_ARGUMENT_BYTES} bytes. Choose a shorter path.`);
  const socket = connect(await abortable(listenerOf(jvm, signal), signal));
  socket.write(['1', operation, argument, '', '', ''].join('\0'));
  const answer = buffer(socket).catch(expecting(isSystemError, 'ERR_STREAM_PREMATURE_CLOSE'));
  const bytes = await abortable(answer, signal).finally(() => socket.destroy());
  if (!bytes?.length) throw new UserError(`JVM ${jvm.pid} hung up without an answer. Check that it is still running.`);
  const reply = decodeJavaString(bytes);
  if (!reply.startsWith('0\n'))
    throw new UserError(`JVM ${jvm.pid} refused ${argument || operation}: ${reply.replace(/^-?\d+\n/, '').trim()}`);
  return reply.slice(2);
}

/** The JVM starts its listener when it gets SIGQUIT and finds a marker file. Without a handler, that signal would end it. */
async function listenerOf(jvm: LocalJvm, signal: AbortSignal): Promise<string> {
  const { pid } = jvm;
  const status = await statusOf(pid);
  const inTemp = (prefix: string): string => seenFromHere(pid, path.join(JVM_TEMP, prefix + (status?.ownPid ?? pid)));
  const [socket, marker] = [inTemp('.java_pid'), inTemp('.attach_pid')];
  const isListening = async (): Promise<boolean> => {
    const found = await stat(socket).catch(ifSystemError);
    // Anyone can make a file of that name.
    return (found?.isSocket() && found.uid === (status?.uid ?? process.geteuid?.())) ?? false;
  };
  if (await isListening()) return socket;
  if (!jvm.allowsAttach || status?.handlesQuit === false)
    throw new UserError(`JVM ${pid} does not take jcmd commands. Restart it without -XX:+DisableAttachMechanism.`);

  signal.throwIfAborted();
  const started = starting.get(pid, () => startListener(pid, marker, isListening).finally(() => starting.delete(pid)));
  if (!(await settlesWithin(abortable(started, signal), START_MS))) throw new UserError(silenceOf(jvm, START_MS));
  await abortable(started, signal);
  return socket;
}

/** Outlasts its callers: a suspended JVM takes the signal when it resumes, and prints a thread dump if the marker is gone. */
async function startListener(pid: number, marker: string, isListening: () => Promise<boolean>): Promise<void> {
  await writeFile(marker, '', { flag: 'wx' }).catch((error: unknown) => {
    if (systemCode(error) !== 'EEXIST')
      throw new UserError(`JVM ${pid} cannot be asked, since ${marker} cannot be written. Give it a writable /tmp.`);
  });
  // The path leads through the process, which may end.
  const here = path.join(JVM_TEMP, path.basename(marker));
  const lasting = (await isSameFile(here, marker)) ? here : marker;
  try {
    process.kill(pid, 'SIGQUIT');
    for (let pause = FIRST_POLL_MS; !(await isListening()); pause = Math.min(pause * 1.5, LONGEST_POLL_MS)) {
      if (accessTo(pid) === 'gone') throw new UserError(`JVM ${pid} has ended.`);
      await sleep(pause, undefined, { ref: false });
    }
  } finally {
    await rm(lasting, { force: true }).catch(ifSystemError);
  }
}

export async function isSameFile(one: string, other: string): Promise<boolean> {
  const [first, second] = await Promise.all([stat(one).catch(ifSystemError), stat(other).catch(ifSystemError)]);
  return first !== undefined && first.dev === second?.dev && first.ino === second.ino;
}
