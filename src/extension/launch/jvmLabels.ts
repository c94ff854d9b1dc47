// How a local JVM is told from the others.
import { homedir } from 'node:os';
import path from 'node:path';
import { escapeUnprintable } from '../../java/literals';
import { isTicket } from '../../target/debugTerminal/variables';
import { mainIn } from '../../target/local/commandLines';
import type { DebugState, LocalJvm } from '../../target/local/localJvms';
import { isInside } from '../../util/files';

const ARGUMENT_CHARACTERS = 300;
const AGES = [
  ['d', 86_400],
  ['h', 3600],
  ['min', 60],
] as const;

export const STATE_ICONS: Record<DebugState, string> = {
  listening: 'plug',
  dormant: 'plug',
  waiting: 'watch',
  busy: 'debug',
  'no agent': 'eye',
  foreign: 'lock',
};

/** A jar by its file name. */
export function nameOf({ main, pid }: LocalJvm): string {
  return /\.[jw]ar$/.test(main) ? path.basename(main) : main || `JVM ${pid}`;
}

export function labelOf(jvm: LocalJvm): string {
  return `${nameOf(jvm)} (${jvm.pid})`;
}

/** The program's own, then its system properties, by which two copies of a service often differ. */
export function argumentsOf({ command, options }: LocalJvm): string {
  const main = mainIn(command);
  const all = [
    command.slice(command.indexOf(main) + main.length),
    ...options.filter((each) => each.startsWith('-D') && !isTicket(each)),
  ];
  return escapeUnprintable(all.join(' ').trim().slice(0, ARGUMENT_CHARACTERS));
}

export function folderOf({ cwd }: LocalJvm): string | undefined {
  return cwd && escapeUnprintable(isInside(homedir(), cwd) ? path.join('~', path.relative(homedir(), cwd)) : cwd);
}

export function ageOf({ startedAt }: LocalJvm): string | undefined {
  if (startedAt === undefined) return undefined;
  const seconds = Math.max(0, (Date.now() - startedAt) / 1000);
  const [unit, length] = AGES.find(([, each]) => seconds >= each) ?? ['s', 1];
  return `started ${Math.floor(seconds / length)} ${unit} ago`;
}
