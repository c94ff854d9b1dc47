import { setTimeout as sleep } from 'node:timers/promises';
import { UserError } from '../../util/errors';
import type { Vm } from '../../vm/vm';
import { NoAgent, NotReady, type AttachHost, type Dialer } from '../dialer';
import { dialSocket } from '../socketDialer';
import { addressIn, adviceWithoutAgent } from './agentOptions';
import { agentPort, jcmd } from './attachListener';
import { listJvms, requireJvm, type LocalJvm } from './localJvms';
import { statusOf } from './procfs';

/** An agent that a debugger has just left takes a moment to listen again. */
const SETTLE_MS = 100;
const BUSY_LOOKS = 10;
const WAKE_MS = 20_000;

/** Finds the agent of a local process. Once that process has been debugged and is gone, its successor is looked for. */
export function processDialer(firstPid: number, host: AttachHost): Dialer {
  let debugged: LocalJvm | undefined;
  return async (signal): Promise<Vm> => {
    const jvm = debugged ? await successorOf(debugged) : await settled(firstPid, signal);
    const port = await portOf(jvm, signal);
    if (jvm.agent?.onjcmd === 'y') host.onWoken(jvm, port);
    const vm = await dialSocket(addressIn(jvm.agent ?? {}).host, port, signal);
    debugged = jvm;
    return vm;
  };
}

async function successorOf({ pid, command }: LocalJvm): Promise<LocalJvm> {
  const same = (await listJvms()).filter(
    (jvm) => jvm.command === command && (jvm.state === 'listening' || jvm.state === 'dormant'),
  );
  const next = same.find((jvm) => jvm.pid === pid) ?? same[0];
  // A JVM that is still starting cannot be asked for its port yet.
  if (!next || (!next.port && (await statusOf(next.pid))?.handlesQuit === false))
    throw new NotReady('The program has not been started again.');
  return next;
}

async function settled(pid: number, signal: AbortSignal): Promise<LocalJvm> {
  let jvm = await requireJvm(pid);
  for (let look = 0; jvm.state === 'busy' && look < BUSY_LOOKS && !signal.aborted; look++)
    jvm = await sleep(SETTLE_MS).then(() => requireJvm(pid));
  if (jvm.state === 'busy')
    throw new UserError(
      `Another debugger is attached to JVM ${pid}, or the JVM dials its own. Disconnect that debugger first.`,
    );
  if (jvm.state === 'no agent') throw new NoAgent(adviceWithoutAgent(jvm));
  if (jvm.state === 'waiting')
    throw new NotReady(
      `The agent of JVM ${pid} listens only once the exception of its onthrow= or onuncaught= has been thrown.`,
    );
  return jvm;
}

async function portOf(jvm: LocalJvm, signal: AbortSignal): Promise<number> {
  if (jvm.state === 'dormant') {
    const said = await jcmd(jvm, 'VM.start_java_debugging', signal, WAKE_MS);
    if (!/has been started|already active/.test(said))
      throw new UserError(`JVM ${jvm.pid} did not start its debug agent: ${said.trim()}`);
  }
  const isFixed = addressIn(jvm.agent ?? {}).port !== 0;
  // While the agent is between two ports, the only one that is open may be the program's. So a JVM that can say is asked.
  const mustAsk = !jvm.port || (!isFixed && jvm.isPastStart && jvm.allowsAttach);
  const port = mustAsk ? await agentPort(jvm, signal) : jvm.port;
  if (!port) throw new NotReady(`The agent of JVM ${jvm.pid} is not listening. Another debugger may be attached.`);
  return port;
}
