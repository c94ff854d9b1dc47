// The JVMs on this machine, learnt from files alone: no signal is sent and no port is tried.
import path from 'node:path';
import { escapeUnprintable } from '../../java/literals';
import { filterAsync } from '../../util/async';
import { systemCode, UserError } from '../../util/errors';
import { ifSystemError } from '../../util/failures';
import { partOf, textAt } from '../../util/files';
import { runTool } from '../../util/processes';
import { isTicket } from '../debugTerminal/variables';
import { addressIn, agentOptionsIn, type AgentOptions } from './agentOptions';
import { commandLineOf, kindIn, mainIn } from './commandLines';
import { perfDataFiles, readPerfData } from './perfData';
import {
  HAS_PROCFS,
  portsOf,
  procLink,
  processesNamedJava,
  procText,
  startTimeOf,
  statusOf,
  threadNames,
} from './procfs';

/** Enough of a jar's end to hold the names of its entries. */
const JAR_DIRECTORY_BYTES = 256 * 1024;

/** `waiting` is for the exception of onthrow= or onuncaught=. `foreign` belongs to another user, and cannot be looked into. */
export type DebugState = 'listening' | 'dormant' | 'waiting' | 'busy' | 'no agent' | 'foreign';

export interface LocalJvm {
  readonly pid: number;
  readonly main: string;
  /** The main class or jar, with the program's arguments. */
  readonly command: string;
  /** The JVM's own, from its command line, argfiles and environment. */
  readonly options: readonly string[];
  readonly cwd: string | undefined;
  /** In milliseconds since 1970. */
  readonly startedAt: number | undefined;
  readonly kind: string | undefined;
  readonly version: string | undefined;
  readonly home: string | undefined;
  readonly state: DebugState;
  readonly agent: AgentOptions | undefined;
  /** Undefined if the agent chose its own and files do not tell which. */
  readonly port: number | undefined;
  readonly allowsAttach: boolean;
  /** It is known to be past the wait of suspend=y, so the program may have opened ports of its own. */
  readonly isPastStart: boolean;
}

export function describeState({ state, port }: LocalJvm): string {
  const texts = {
    listening: `listening${port ? ` on ${port}` : ''}`,
    dormant: 'dormant (onjcmd)',
    waiting: 'waiting for an exception',
    busy: 'being debugged',
    'no agent': 'no debug agent',
    foreign: "another user's",
  };
  return texts[state];
}

async function candidates(): Promise<{ pids: number[]; files: Map<number, string> }> {
  const [files, named] = await Promise.all([perfDataFiles(), processesNamedJava()]);
  return { pids: [...new Set([...files.keys(), ...named])], files };
}

/** The JVM whose own end of a connection has this port. Where the system does not tell, it is the `likely` one. */
export async function jvmConnectedOn(port: number, likely: number | undefined): Promise<LocalJvm | undefined> {
  if (!HAS_PROCFS)
    return (likely ? await inspectJvm(likely) : undefined) ?? (await listJvms()).find((jvm) => jvm.port === port);
  const hasPort = async (pid: number): Promise<boolean> => (await portsOf(pid, 'connected')).includes(port);
  const [pid] = likely && (await hasPort(likely)) ? [likely] : await filterAsync((await candidates()).pids, hasPort);
  return pid ? inspectJvm(pid) : undefined;
}

/** Those that can be attached to come first. */
export async function listJvms(): Promise<LocalJvm[]> {
  const { pids, files } = await candidates();
  const jvms = (await Promise.all(pids.map((pid) => inspectJvm(pid, files)))).filter((jvm) => jvm !== undefined);
  // In a debug terminal, a program's parent looks like it, but runs nothing.
  const children = jvms.filter(({ options }) => options.some(isTicket));
  const standIns = await Promise.all(children.map(async ({ pid }) => (await statusOf(pid))?.parent));
  const isStandIn = ({ pid, options }: LocalJvm): boolean => standIns.includes(pid) && !options.some(isTicket);
  const rank = ({ state }: LocalJvm): number => (state === 'listening' || state === 'dormant' ? 0 : 1);
  return jvms.filter((jvm) => !isStandIn(jvm)).sort((a, b) => rank(a) - rank(b) || b.pid - a.pid);
}

/** Signal 0 is never delivered. It only asks whether one could be. */
export function accessTo(pid: number): 'ours' | 'foreign' | 'gone' {
  try {
    process.kill(pid, 0);
    return 'ours';
  } catch (error) {
    return systemCode(error) === 'EPERM' ? 'foreign' : 'gone';
  }
}

/** A process that has ended stays in the system's list until its parent has asked why. */
export async function hasEnded(pid: number): Promise<boolean> {
  return accessTo(pid) === 'gone' || (HAS_PROCFS && ((await statusOf(pid))?.isEnding ?? true));
}

/** Says why, if the process is not a JVM of this user's. */
export async function requireJvm(pid: number): Promise<LocalJvm> {
  const access = accessTo(pid);
  const next = 'Run "jvm-debug ps" for the JVMs on this machine.';
  if (access === 'gone') throw new UserError(`There is no process ${pid}: it has ended, or never ran. ${next}`);
  if (access === 'foreign')
    throw new UserError(
      `Process ${pid} belongs to another user. Debug it as that user, or attach with the "port" of its agent.`,
    );
  const jvm = await inspectJvm(pid);
  if (jvm) return jvm;
  throw new UserError(`Process ${pid} ${(await hasEnded(pid)) ? 'has ended' : 'is not a JVM'}. ${next}`);
}

/** Undefined unless the process is known to be a JVM. */
export async function inspectJvm(pid: number, files?: ReadonlyMap<number, string>): Promise<LocalJvm | undefined> {
  const access = accessTo(pid);
  const file = (files ?? (await perfDataFiles())).get(pid);
  if (access === 'gone' || (HAS_PROCFS && !(await statusOf(pid))?.isLiveProcess)) return undefined;
  const maps = await procText(pid, 'maps');
  if (!(await isJvm(pid, maps, file))) return undefined;

  const [data, line, cwd, startTime] = await Promise.all([
    readPerfData(!HAS_PROCFS || maps.includes(`hsperfdata_`) ? file : undefined),
    commandLineOf(pid),
    procLink(pid, 'cwd'),
    startTimeOf(pid),
  ]);
  const options = `${data.get('java.rt.vmArgs') ?? ''} ${line.options.join(' ')}`;
  const command = data.get('sun.rt.javaCommand') || line.command;
  const main = mainIn(command);
  const home =
    data.get('java.property.java.home') ?? /(\/.*?)(?:\/jre)?\/lib\/(?:\w+\/){1,2}libjvm\.so/.exec(maps)?.[1];
  // The JVM cuts its own record of the options at 1024 characters, so the command line goes first.
  const agent =
    agentOptionsIn(line.options.join(' ')) ??
    agentOptionsIn(options) ??
    (maps.includes('/libjdwp.') ? { server: 'y' } : undefined);
  const state =
    access === 'foreign'
      ? 'foreign'
      : await stateOf(pid, HAS_PROCFS && !maps.includes('/libjdwp.') ? undefined : agent);
  const ports = state === 'listening' && agent && !addressIn(agent).port ? await portsOf(pid, 'listening') : [];
  return {
    pid,
    main: escapeUnprintable(main),
    command,
    options: HAS_PROCFS ? line.options : options.trim().split(' '),
    cwd,
    startedAt: Number(data.get('sun.rt.createVmBeginTime')) || startTime,
    kind:
      kindIn(`${command} ${options} ${data.get('java.property.java.class.path') ?? ''}`) ??
      (await kindOfJar(cwd, main)),
    version: data.get('java.property.java.version') ?? (await versionIn(home)),
    home,
    state,
    agent,
    port: (agent && addressIn(agent).port) || (ports.length === 1 ? ports[0] : undefined),
    allowsAttach: !data.get('sun.rt.jvmCapabilities')?.startsWith('0') && !options.includes('+DisableAttachMechanism'),
    isPastStart: agent?.suspend === 'n' || Number(data.get('sun.rt.createVmEndTime')) > 0,
  };
}

async function isJvm(pid: number, maps: string, perfData: string | undefined): Promise<boolean> {
  if (HAS_PROCFS) return maps ? maps.includes('/libjvm.so') : (await procText(pid, 'comm')) === 'java\n';
  // Windows deletes the file with its process.
  if (!perfData || process.platform === 'win32') return perfData !== undefined;
  return /(^|\/)java$/.test(
    (await runTool('ps', ['-o', 'comm=', '-p', `${pid}`]).catch(ifSystemError))?.output.trim() ?? '',
  );
}

/** The agent's threads tell what it is doing: one accepts a debugger, and another reads its commands. */
async function stateOf(pid: number, agent: AgentOptions | undefined): Promise<DebugState> {
  if (!agent) return 'no agent';
  const names = await threadNames(pid);
  const isWaiting = HAS_PROCFS && (agent.onthrow ?? agent.onuncaught === 'y');
  if (names.some((name) => name.startsWith('JDWP Command')) || agent.server !== 'y') return 'busy';
  if (names.some((name) => name.startsWith('JDWP Transport'))) return 'listening';
  // Java 8 does not name its threads, so only its sockets tell.
  if (names.length > 1 && new Set(names).size === 1) {
    const { port } = addressIn(agent);
    if ((await portsOf(pid, 'listening')).some((each) => !port || each === port)) return 'listening';
    if (!isWaiting) return 'busy';
  }
  return agent.onjcmd === 'y' ? 'dormant' : isWaiting ? 'waiting' : 'listening';
}

async function versionIn(home: string | undefined): Promise<string | undefined> {
  return home && /^JAVA_VERSION="([^"]+)/m.exec(await textAt(path.join(home, 'release')))?.[1];
}

async function kindOfJar(cwd: string | undefined, main: string): Promise<string | undefined> {
  if (!/\.[jw]ar$/.test(main)) return undefined;
  const names = await partOf(path.resolve(cwd ?? '/', main), 'tail', JAR_DIRECTORY_BYTES);
  if (names.includes('BOOT-INF/') || names.includes('org/springframework/boot/')) return 'Spring Boot';
  return names.includes('io/quarkus/') ? 'Quarkus' : undefined;
}
