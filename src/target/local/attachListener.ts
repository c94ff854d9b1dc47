// HotSpot's attach mechanism, which jcmd speaks too. Speaking it directly saves starting a JVM, and needs no JDK.
import { rm, stat, writeFile } from 'node:fs/promises';
import { connect } from 'node:net';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { abortable } from '../../util/async';
import { ignore, UserError } from '../../util/errors';
import { runTool } from '../../util/processes';
import type { LocalJvm } from './localJvms';
import { JVM_TEMP } from './perfData';
import { HAS_PROCFS, statusOf } from './procfs';

const START_MS = 5000;
const POLL_MS = 10;

export async function jcmd(jvm: LocalJvm, command: string, signal: AbortSignal): Promise<string> {
  if (process.platform !== 'win32') return ask(jvm, 'jcmd', command, signal);
  return (await runTool(path.join(jvm.home ?? '', 'bin', 'jcmd.exe'), [`${jvm.pid}`, command], { signal })).output;
}

/** The port on which the agent listens now. Undefined while a debugger is attached. */
export async function agentPort(jvm: LocalJvm, signal: AbortSignal): Promise<number | undefined> {
  if (process.platform === 'win32')
    throw new UserError(
      `The agent of JVM ${jvm.pid} chose its own port, which cannot be looked up on Windows. Attach with the "port" that the JVM printed.`,
    );
  const port = /^sun\.jdwp\.listenerAddress=.*?(\d+)\s*$/m.exec(await ask(jvm, 'agentProperties', '', signal))?.[1];
  return port ? Number(port) : undefined;
}

async function ask(jvm: LocalJvm, operation: string, argument: string, signal: AbortSignal): Promise<string> {
  const socket = connect(await listenerOf(jvm, signal));
  socket.write(['1', operation, argument, '', '', ''].join('\0'));
  const reply = await abortable(text(socket), signal).finally(() => socket.destroy());
  if (!reply.startsWith('0\n')) throw new UserError(`JVM ${jvm.pid} refused ${argument || operation}: ${reply.trim()}`);
  return reply.slice(2);
}

/** The JVM starts its listener when it gets SIGQUIT and finds a marker file. Without a handler, that signal would end it. */
async function listenerOf({ pid, allowsAttach }: LocalJvm, signal: AbortSignal): Promise<string> {
  const status = await statusOf(pid);
  const inTemp = (prefix: string): string =>
    (HAS_PROCFS ? `/proc/${pid}/root` : '') + path.join(JVM_TEMP, `${prefix}${status?.ownPid ?? pid}`);
  const [socket, marker] = [inTemp('.java_pid'), inTemp('.attach_pid')];
  const isListening = async (): Promise<boolean> => (await stat(socket).catch(ignore))?.isSocket() ?? false;
  if (await isListening()) return socket;
  if (!allowsAttach || status?.handlesQuit === false)
    throw new UserError(`JVM ${pid} does not take jcmd commands. Give its agent a fixed port, and attach with "port".`);

  await writeFile(marker, '', { flag: 'wx' }).catch(ignore);
  try {
    process.kill(pid, 'SIGQUIT');
    // Even a cancelled attach waits, since a JVM that finds no marker prints a thread dump.
    for (const deadline = Date.now() + START_MS; !(await isListening()); await sleep(POLL_MS)) {
      if (Date.now() > deadline)
        throw new UserError(
          `JVM ${pid} does not answer jcmd commands. If it is suspended, attach with the "port" that it printed.`,
        );
    }
    signal.throwIfAborted();
    return socket;
  } finally {
    await rm(marker, { force: true });
  }
}
