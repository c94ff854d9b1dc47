// The commands for which an editor has controls of its own. Each is made of standard DAP requests.
import path from 'node:path';
import { misuse, type TerminalCommandName } from '../commands/table';
import { stringLiteral } from '../java/literals';
import { declarationLine } from '../java/source/sourceHeader';
import { UserError } from '../util/errors';
import type { Debugger } from './debugger';
import { runShared } from './sharedCommands';

/** What commands need of the shell that runs them. */
interface ShellControls {
  replaySetUp(): Promise<void>;
  monitor(command: string): string | undefined;
  unmonitor(number: string): string;
  read(file: string): Promise<void>;
  finish(): void;
}

/** A text that it returns is printed. */
type Action = (session: Debugger, argument: string, shell: ShellControls) => Promise<string | void> | string | void;

const [LISTED_BEFORE, LISTED_AFTER] = [4, 5];
const STOP = /^(?:(go|thread)\s+)?(?:("[^"]*"|\S+)\s+)??(at|in)\s+(.+?)(?:\s+if\s+(.+))?$/;
const THREAD_NAME = 'Thread.currentThread().getName()';

async function stop(session: Debugger, argument: string): Promise<string | void> {
  if (!argument) return session.breakpoints.list();
  const [, mode, thread, preposition, place, test] = STOP.exec(argument) ?? [];
  if (!place || (preposition === 'at' && !/.:\d+$/.test(place))) throw misuse('stop');
  const inThread = thread && `${THREAD_NAME}.equals(${stringLiteral((await session.findThread(thread)).name)})`;
  await session.breakpoints.add(place, {
    condition: inThread && test ? `${inThread} && (${test})` : (inThread ?? test),
    mode: mode === 'thread' ? mode : undefined,
    logMessage: mode === 'go' ? `Breakpoint hit: "thread={${THREAD_NAME}}", ${place}` : undefined,
  });
}

async function move(session: Debugger, command: 'up' | 'down', argument: string): Promise<void> {
  if (!/^\d*$/.test(argument)) throw misuse(command);
  const direction = command === 'up' ? 1 : -1;
  let { row, number } = session.chosen;
  for (const wanted = number + Number(argument || 1) * direction; number !== wanted;) {
    row += direction;
    const [frame] = row < 0 ? [] : await session.stack(session.threadId, row, 1);
    if (!frame) throw new UserError('End of stack.');
    if (frame.presentationHint !== 'label') number += direction;
  }
  session.chosen = { row, number };
}

async function list(session: Debugger, argument: string): Promise<void> {
  const frame = await session.frame();
  if (frame.presentationHint === 'label') throw new UserError(`There is no source to show. ${frame.name}.`);
  const info = await session.infoOf(frame);
  const lines = await session.sources.linesOf(frame, info, 'list');
  if (!lines) throw new UserError(`The source of ${frame.name} was not found. Give its folder with "use PATH".`);
  const current = info?.line ?? frame.line;
  const middle = /^-?\d*$/.test(argument) ? Number(argument || current) : declarationLine(lines.join('\n'), argument);
  if (middle === undefined)
    throw new UserError(`This file declares no method ${argument}. Give a method or a line number.`);
  if (!(middle >= 1 && middle <= lines.length)) throw new UserError(`Give a line from 1 to ${lines.length}.`);
  for (let line = Math.max(1, middle - LISTED_BEFORE); line <= Math.min(lines.length, middle + LISTED_AFTER); line++)
    session.screen.print(
      `${line} ${line === current ? '=>' : '  '} ${lines[line - 1]}`,
      line === current ? 'current' : undefined,
    );
}

export const TERMINAL_ACTIONS: Record<TerminalCommandName, Action> = {
  async run(session, argument, shell) {
    const words = (argument.match(/"[^"]*"|'[^']*'|\S+/g) ?? []).map((word) => word.replace(/^(["'])(.*)\1$/, '$2'));
    if (words.length > 0 && !session.isStarted) {
      await session.load(words);
      await shell.replaySetUp();
    }
    await session.start();
  },
  cont: (session) => session.resume('continue'),
  next: (session) => session.resume('next'),
  step(session, argument) {
    if (argument === 'back') return runShared(session, 'back', '');
    if (argument && argument !== 'up') throw misuse('step');
    return session.resume(argument ? 'stepOut' : 'stepIn');
  },
  stepi: (session) => session.resume('stepIn', { granularity: 'instruction' }),
  reenter: async (session) => session.resume('restartFrame', { frameId: (await session.frame()).id }),

  stop,
  clear: ({ breakpoints }, argument) =>
    argument ? breakpoints.remove(argument.replace(/^(at|in)\s+/, '')) : breakpoints.list(),
  catch: ({ exceptions }, argument) => (argument ? exceptions.add(argument) : exceptions.list()),
  ignore: ({ exceptions }, argument) => (argument ? exceptions.remove(argument) : exceptions.list()),

  async thread(session, argument) {
    if (!argument) throw misuse('thread');
    const thread = await session.findThread(argument);
    return (await session.select(thread)) ? undefined : `${thread.name} is running. "suspend" stops it.`;
  },
  up: (session, argument) => move(session, 'up', argument),
  down: (session, argument) => move(session, 'down', argument),

  list,
  use: ({ sources }, argument) =>
    argument ? sources.use(argument.split(path.delimiter)) : sources.folders.join(path.delimiter) || '.',

  monitor: (_, argument, shell) => shell.monitor(argument),
  unmonitor: (_, argument, shell) => shell.unmonitor(argument),
  read: (_, argument, shell) => shell.read(argument),
  // The shell has already replaced it if there was a command before.
  '!!': () => 'There is no command to repeat.',
  exit: (_session, _argument, shell) => shell.finish(),
};
