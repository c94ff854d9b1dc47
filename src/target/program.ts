import type { ChildProcess, SpawnOptions } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { constants } from 'node:os';
import type { EnvChanges } from '../project/launch/environment';
import { UserError } from '../util/errors';
import { unexpected } from '../util/failures';
import { ProcessTree } from '../util/processTree';
import { start, withoutDebugAgent, withUnicodeLocale } from '../util/processes';

export const STOPPED = 'The program was stopped.';

export function exitText(exitCode: number): string {
  return `The program exited with code ${exitCode}.`;
}

export interface Command {
  /** What the user knows it by. */
  readonly title: string;
  readonly executable: string;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env: EnvChanges;
  readonly isDebugged: boolean;
  /** A build tool, whose descendants are the program. */
  readonly isTool?: boolean;
  /** An argument that marks the JVMs which the tool has its daemon start. */
  readonly mark?: string;
  /** The file that it reads as its input. */
  readonly stdin?: string;
}

/** A JVM or a build tool that the debugger started. It ends when the adapter does, unless it was let go. */
export interface Program {
  readonly pid: number;
  /** The exit code, once all output has been delivered. */
  readonly exited: Promise<number>;
  /** The start of what the JVM printed, which explains a failed start. Empty if it went to a terminal. */
  firstWords(): string;
  signal(name: 'SIGTERM' | 'SIGKILL'): void;
  /** Undefined if the program reads from a terminal or a file. An undefined text ends the input. */
  readonly writeInput?: (text: string | undefined) => void;
  /** Puts a line into its terminal, if it has one, and resolves when it is there. */
  readonly show?: (text: string) => Promise<void>;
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

/** Starts the command with its input file open, if it has one. `stdio` is for the streams that it has no file for. */
export function startWithInput(command: Command, stdio: 'pipe' | 'inherit', options: SpawnOptions = {}): ChildProcess {
  const { executable, args, cwd, stdin } = command;
  const input = stdin === undefined ? stdio : openSync(stdin, 'r');
  try {
    return start(executable, args, { cwd, env: environmentFor(command), stdio: [input, stdio, stdio], ...options });
  } finally {
    if (typeof input === 'number') closeSync(input);
  }
}

export function notStarted({ executable }: Command, why: string): UserError {
  return new UserError(`${executable} could not be started (${why}). Check "javaExec" and "shortenCommandLine".`);
}

/** The ways to end a started command, and to know that it has ended. */
export function controlOf(child: ChildProcess, { isTool, mark }: Command): Pick<Program, 'signal' | 'exited'> {
  if (!isTool) return { signal: (name) => void child.kill(name), exited: exitCodeOf(child) };
  const tree = new ProcessTree(child, mark);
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
