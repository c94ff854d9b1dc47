import type { Debuggee } from '../debug/debuggee';
import type { HotSwap } from '../debug/redefinition/hotSwap';
import type { Stop } from '../debug/threads/stop';
import type { Children } from '../debug/values/rows';
import type { ThreadId } from '../jdwp/ids';
import type { Value } from '../jdwp/values';
import type { Notice } from '../util/async';
import type { Frame } from '../vm/threads/frame';

export interface Position {
  readonly stop: Stop;
  readonly frame: Frame;
}

/** What a command needs of the session in which it runs. */
export interface Host {
  readonly debuggee: Debuggee;
  readonly hotSwap: HotSwap | undefined;
  readonly threads: { numberOf(id: ThreadId): number; find(number: number): ThreadId | undefined };
  /** Where relative paths start. */
  readonly cwd: string;
  readonly signal: AbortSignal;
  /** The current frame. Undefined while the program runs. */
  readonly position: Position | undefined;
  /** Set while the past is shown. */
  readonly pastStop: Stop | undefined;
  /** Shows a notice from which the command can be cancelled. */
  progress(title: string): Notice;
  /** Resolves with what the profile shows. */
  profile(seconds: number, file: string | undefined): Promise<string>;
  /** Moves through the recording. Each leads to a stop once the command is answered. */
  readonly past: {
    stepBack(thread: number): Promise<void>;
    reverseContinue(thread: number): Promise<void>;
    lastWrite(expression: string): Promise<void>;
    leave(): Promise<void>;
  };
  updateSettings(settings: object): void;
  /** Runs `action` once the command is answered, since the events that it causes must not come first. */
  afterwards(action: () => void): void;
}

/** Text, and what it expands to. Names and values in the text are already escaped. */
export interface Outcome {
  readonly text: string;
  readonly children?: Children;
  /** It expands to this value's children. */
  readonly value?: Value;
  /** What it expands to is of the present, though the past is shown. */
  readonly isOfPresent?: boolean;
}

export type Action = (host: Host, argument: string) => Promise<Outcome | string> | Outcome | string;

/** State that lasts as long as the connection to one JVM. */
export function perJvm<T>(create: (debuggee: Debuggee) => T): (host: Pick<Host, 'debuggee'>) => T {
  const states = new WeakMap<Debuggee, T>();
  return ({ debuggee }) => {
    const state = states.get(debuggee) ?? create(debuggee);
    states.set(debuggee, state);
    return state;
  };
}
