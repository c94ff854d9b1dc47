// Where the tools' sessions live: in this process for `jvm-debug mcp`, or on screen in an editor.
import path from 'node:path';
import type { RequestContext } from '../session/client';
import type { Session } from '../session/session';
import type { Journal } from './programs/journal';

/** A session, with the journal that has heard all that it told its client. */
export interface Watched {
  readonly name: string;
  readonly session: Session;
  readonly journal: Journal;
  /** Replaces the breakpoints that tools have set before, and resolves once the session has the new ones. */
  setBreakpoints(wanted: readonly WantedBreakpoint[]): Promise<void>;
  /** Ends a launched program, and leaves an attached one running. */
  end(): Promise<void>;
}

/** `file` is absolute. */
export type WantedBreakpoint = ({ readonly file: string; readonly line: number } | { readonly method: string }) & {
  readonly condition?: string;
  readonly hitCondition?: string;
  readonly logMessage?: string;
};

export interface Opening {
  readonly watched: Watched;
  /** Resolves when the JVM is connected and takes breakpoints. Rejects with why it is not. */
  readonly begun: Promise<void>;
  /** Lets a JVM that waits for its debugger run. */
  readonly proceed: () => void;
}

export interface Host {
  readonly isReadOnly: boolean;
  /** Where relative paths start. */
  readonly folder: string;
  /** `config` has launch.json's attributes. It resolves as soon as there is a session, long before there is a JVM. */
  open(request: 'launch' | 'attach', config: Record<string, unknown>): Promise<Opening>;
  /** The sessions that are open, whoever started them. The one that the user looks at comes last. */
  others?(): readonly Watched[];
  /** Writes an editor's changed files. That may itself replace their code. */
  saveEdits?(): Promise<void>;
}

export function sessionNameOf({
  name,
  test,
  mainClass,
  jar,
  goal,
  processId,
  coreFile,
  port,
}: Record<string, unknown>): string {
  const target =
    [name, test, mainClass, jar, goal, coreFile].find(Boolean) ??
    (processId ? ['process', processId] : port && ['port', port]);
  return [target ?? 'program']
    .flat()
    .map((word) => path.basename(`${word as string}`))
    .join(' ');
}

/** For an operation that has no answer to wait for. */
export function promptContext(journal: Journal): RequestContext {
  return {
    signal: new AbortController().signal,
    afterwards: (action) => action(),
    progress: (title) => journal.progress(title),
  };
}
