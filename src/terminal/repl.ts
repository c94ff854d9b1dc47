import { createInterface, type CompleterResult } from 'node:readline';
import { findCommand, firstWord } from '../commands/table';
import { Queue } from '../util/async';
import { UserError } from '../util/errors';
import { expecting, ifSystemError, isSystemError, unexpected } from '../util/failures';
import { complete } from './completion';
import { ifRefused, type Debugger } from './debugger';
import { HISTORY_SIZE, loadHistory, remember } from './history';
import { commandIn, Shell } from './shell';

/** Reads commands until the user or the program ends the session. */
export async function runRepl(session: Debugger): Promise<void> {
  const { connection, screen } = session;
  const isTyped = process.stdin.isTTY;
  const shell = new Shell(session);
  const [queue, immediate] = [new Queue(), new Queue()];
  /** The commands that have been read and are not done, and whether the last one has left the program running. */
  let [pending, isWaiting] = [0, false];
  const ownsKeyboard = (): boolean => isTyped && session.request === 'launch' && session.isRunning;
  const isInput = (line: string): boolean => ownsKeyboard() && !(line.startsWith(':') && commandIn(line));

  const reader = createInterface({
    input: process.stdin,
    output: isTyped ? process.stdout : undefined,
    history: isTyped ? loadHistory() : [],
    historySize: HISTORY_SIZE,
    completer(line: string, answer: (error: null, result: CompleterResult) => void) {
      const none: CompleterResult = [[], line];
      void (isInput(line) ? Promise.resolve(none) : complete(session, line))
        .catch(expecting(UserError, isSystemError))
        .then((result) => answer(null, result ?? none));
    },
  });
  const prompt = (): void => {
    if (isTyped && !shell.isOver)
      screen.prompt(reader, ownsKeyboard() ? '' : session.isRunning ? '> ' : session.prompt);
  };
  const enqueue = (task: () => Promise<unknown> | void): void => {
    pending++;
    queue
      .run(async () => {
        await task();
        // The next command does its own waiting, if it needs to.
        if (--pending > 0) return;
        await session.reported();
        prompt();
        settleLater();
      })
      .catch(unexpected);
  };
  // Outside the queue, since "suspend" must not wait behind it.
  let settling: Promise<void> = Promise.resolve();
  const settleLater = (): void => {
    settling = settling
      .then(() => shell.settle())
      .then(() => (pending === 0 ? prompt() : undefined))
      .catch(unexpected);
  };
  const run = (line: string): void =>
    enqueue(async () => {
      await immediate.run(() => Promise.resolve());
      if (commandIn(line) !== 'suspend') await settling;
      isWaiting = false;
      await shell.execute(line, !isTyped);
    });

  shell.onWait = () => {
    isWaiting = true;
    prompt();
  };
  session.onStop = () => {
    shell.noteStop();
    if (pending === 0) settleLater();
  };
  connection.on('terminated', () => shell.finish());
  process.stdout.on('error', ifSystemError).on('error', () => shell.finish());
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => shell.finish());

  // What the program is told may be a password.
  reader.on('history', (history) => void (isInput(history[0] ?? '') && history.shift()));
  reader.on('line', (line) => {
    if (isTyped) screen.leavePrompt();
    if (isInput(line)) return void connection.request('writeInput', { text: `${line}\n` }).catch(ifRefused);
    if (isTyped && line.trim()) remember(line.trim());
    // A script that was written in one go waits for each stop. One that reacts to the output must not.
    const isLive = isTyped || (pending === 0 && isWaiting && findCommand(firstWord(line)[0])?.worksWhileRunning);
    if (!session.isRunning || !isLive) return run(line);
    if (!isTyped) screen.print(session.prompt + line.trim(), 'faint');
    immediate
      .run(async () => (line.trim() ? shell.perform(line) : undefined))
      .then(prompt)
      .catch(unexpected);
  });
  reader.on('close', () => {
    if (isTyped) return shell.finish();
    enqueue(() =>
      Promise.all([immediate.run(() => Promise.resolve()), settling])
        .then(() => shell.settle())
        .then(() => shell.finish()),
    );
  });
  reader.on('SIGINT', () => {
    shell.interrupt();
    if (connection.cancelAll()) return;
    if (session.isRunning) connection.request('pauseAll').catch(ifRefused);
    else if (reader.line) for (const name of ['e', 'u']) reader.write(null, { ctrl: true, name });
    else if (pending === 0) shell.finish();
  });

  enqueue(() => shell.readStartUpFiles());
  await shell.done;
  screen.leavePrompt();
  reader.close();
  process.stdin.destroy();
}
