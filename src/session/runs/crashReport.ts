import path from 'node:path';
import { splitWords } from '../../config/words';
import { UserError } from '../../util/errors';
import { expecting, isSystemError } from '../../util/failures';
import type { Client } from '../client';

const SHOWN_FRAMES = 12;
/** By exit code: 128 plus the number of a signal that the JVM answers with a log, unless it cannot. */
const FATAL_SIGNALS: Partial<Record<number, string>> = { 132: 'SIGILL', 134: 'SIGABRT', 136: 'SIGFPE', 139: 'SIGSEGV' };

export interface EndedJvm {
  readonly pid: number;
  readonly cwd: string;
  readonly exitCode: number;
  readonly vmArgs: readonly string[];
  /** What the launch added to the environment. */
  readonly env?: Readonly<Record<string, string | null | undefined>>;
}

/** Tells the user if a JVM that has ended had crashed. It never fails, and must be awaited before `exited` is sent. */
export async function reportCrash(client: Client, jvm: EndedJvm): Promise<void> {
  const { pid, cwd, exitCode } = jvm;
  if (exitCode === 0) return;
  const options = (await optionsOf(jvm).catch(expecting(UserError, isSystemError))) ?? jvm.vmArgs;
  const signal = process.platform === 'win32' ? undefined : FATAL_SIGNALS[exitCode];
  if ((await tellOfCrashLog(client, pid, cwd, options)) || !signal) return;
  const [place] = (await import('../../diagnostics/crashLog')).crashLogPlaces(pid, cwd, options);
  client.say(`The JVM seems to have crashed (${signal}), but there is no log at ${place}.`);
}

/** False if that process has left no log. */
export async function tellOfCrashLog(
  client: Client,
  pid: number,
  cwd: string,
  options: readonly string[],
): Promise<boolean> {
  const { crashLogPlaces, readCrashLog } = await import('../../diagnostics/crashLog');
  const places = crashLogPlaces(pid, cwd, options);
  const crashes = await Promise.all(places.map((file) => readCrashLog(file, pid)));
  const at = crashes.findIndex(Boolean);
  const [crash, logFile] = [crashes[at], places[at]];
  if (!crash || !logFile) return false;

  const { cause, thread, problematicFrame, javaFrames, coreFile } = crash;
  const summary =
    `The JVM crashed${thread ? ` in thread "${thread}"` : ''}: ${cause}.` +
    (problematicFrame ? ` Problematic frame: ${problematicFrame}` : '');
  client.say([summary, ...javaFrames.slice(0, SHOWN_FRAMES).map((frame) => `  at ${frame}`)].join('\n'));
  client.say(`Its log is ${logFile}`, { path: logFile, line: 1 });
  if (coreFile) client.say(`If the system kept a core dump, attach with "coreFile" to open it: ${coreFile}`);
  client.crashed({ processId: pid, summary, logFile });
  return true;
}

/** In the order in which the JVM reads them. */
async function optionsOf({ cwd, vmArgs, env }: EndedJvm): Promise<string[]> {
  const { argumentsIn } = await import('../../target/local/commandLines');
  const variables = { ...process.env, ...env };
  const inVariable = (name: string): string[] => splitWords(variables[name] ?? '', name);
  const expand = async (arg: string): Promise<string[]> =>
    arg.startsWith('@') ? argumentsIn(path.resolve(cwd, arg.slice(1))) : [arg];
  const given = await Promise.all([...inVariable('JDK_JAVA_OPTIONS'), ...vmArgs].map(expand));
  return [...inVariable('JAVA_TOOL_OPTIONS'), ...given.flat(), ...inVariable('_JAVA_OPTIONS')];
}
