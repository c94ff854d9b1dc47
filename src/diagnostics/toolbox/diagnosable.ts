import { hasEnded, type LocalJvm } from '../../target/local/localJvms';
import { deliver, type Destination } from './delivery';
import { slowJcmd } from './reports';

/** A JVM that takes jcmd's commands, by whichever way. */
export interface Diagnosable {
  /** Such as `JVM 1234`. */
  readonly title: string;
  readonly local?: LocalJvm;
  command(text: string, signal: AbortSignal, limitMs: number): Promise<string>;
  /** `write` has the JVM write to the path that it is given, quoted for a command, and returns what the JVM said. */
  collect(destination: Destination, write: (quotedPath: string) => Promise<string>): Promise<void>;
  isOver(): Promise<boolean>;
}

export function byJcmd(jvm: LocalJvm): Diagnosable {
  return {
    title: `JVM ${jvm.pid}`,
    local: jvm,
    command: (text, signal, limitMs) => slowJcmd(jvm, text, signal, limitMs),
    collect: (destination, write) => deliver(jvm, destination, write),
    isOver: () => hasEnded(jvm.pid),
  };
}
