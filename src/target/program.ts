import type { ChildProcess } from 'node:child_process';
import { constants } from 'node:os';
import type { EnvChanges } from '../project/launch/environment';
import { UserError } from '../util/errors';
import { unexpected } from '../util/failures';
import { ProcessTree } from '../util/processTree';
import { withoutDebugAgent, withUnicodeLocale } from '../util/processes';

export interface Command {
  readonly executable: string;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env: EnvChanges;
  readonly isDebugged: boolean;
  /** A build tool, whose descendants are the program. */
  readonly isTool?: boolean;
}

/** A JVM or a build tool that the debugger started. It ends when the adapter does, unless it was let go. */
export interface Program {
  readonly pid: number;
  /** The exit code, once all output has been delivered. */
  readonly exited: Promise<number>;
  /** The start of what the JVM printed, which explains a failed start. Empty if it went to a terminal. */
  firstWords(): string;
  signal(name: 'SIGTERM' | 'SIGKILL'): void;
  /** Undefined if the program reads from a terminal. An undefined text ends the input. */
  readonly writeInput?: (text: string | undefined) => void;
  letGo(): void;
}

export function environmentFor({ env, isDebugged }: Command): NodeJS.ProcessEnv {
  // The variable that turns VS Code's binary into Node must not reach an editor that the program starts.
  const merged = Object.entries<string | null | undefined>({
    ...process.env,
    ELECTRON_RUN_AS_NODE: null,
    ...env,
  }).filter(([, value]) => value !== null);
  const result = withUnicodeLocale(Object.fromEntries(merged) as NodeJS.ProcessEnv);
  return isDebugged ? withoutDebugAgent(result) : result;
}

export function notStarted({ executable }: Command, why: string): UserError {
  return new UserError(`${executable} could not be started (${why}). Check "javaExec" and "shortenCommandLine".`);
}

/** The ways to end a started command, and to know that it has ended. */
export function controlOf(child: ChildProcess, { isTool }: Command): Pick<Program, 'signal' | 'exited'> {
  if (!isTool) return { signal: (name) => void child.kill(name), exited: exitCodeOf(child) };
  const tree = new ProcessTree(child);
  return {
    signal: (name) => void tree.signal(name).catch(unexpected),
    exited: exitCodeOf(child).finally(() => tree.gone()),
  };
}

/** As a shell reports it: 128 plus the number of a fatal signal. */
function exitCodeOf(child: ChildProcess): Promise<number> {
  return new Promise((resolve) =>
    child.on('exit', (code, signal) => resolve(code ?? 128 + (signal ? constants.signals[signal] : 0))),
  );
}
