import { createInterface } from 'node:readline';
import manifest from '../../package.json';
import { Deferred, Queue } from '../util/async';
import { ignore, messageOf } from '../util/errors';
import { parseArguments, USAGE } from './arguments';
import { COMMANDS } from './commands';
import { Debugger } from './debugger';

/** Keeps a source file or a value from sending control sequences to the terminal. */
function printable(text: string): string {
  return text.replace(/(?![\t\n])\p{Cc}/gu, '\ufffd');
}

/** Resolves with the exit code: 1 if the program could not be debugged. */
export async function runTerminal(args: readonly string[]): Promise<number> {
  const invocation = parseArguments(args);
  if (!('config' in invocation)) {
    console.log(invocation.request === 'help' ? USAGE : `jvm-debug ${manifest.version}`);
    return args.length === 0 ? 2 : 0;
  }
  const print = (text: string): void => console.log(printable(text));
  const session = new Debugger(invocation.request, invocation.config, print, ({ category, output }) => {
    (category === 'stderr' ? process.stderr : process.stdout).write(
      category === 'stdout' || category === 'stderr' ? output : printable(output),
    );
  });
  try {
    await session.connect();
    await converse(session);
    return 0;
  } catch (error) {
    console.error(`jvm-debug: ${printable(messageOf(error))}`);
    return 1;
  } finally {
    await session.connection.request('disconnect');
  }
}

/** Typed lines go to the program while it runs. Piped ones are all commands, and each waits for the program to stop. */
async function converse(session: Debugger): Promise<void> {
  const { connection } = session;
  const isTyped = process.stdin.isTTY;
  const done = new Deferred();
  const queue = new Queue();
  let isOver = false;
  const finish = (): void => ((isOver = true), done.resolve());
  const reader = createInterface({ input: process.stdin, output: isTyped ? process.stdout : undefined });
  const prompt = (): void => {
    reader.setPrompt(session.isRunning ? '' : session.prompt);
    if (isTyped && !isOver && !session.hasEnded) reader.prompt(true);
  };
  const execute = async (line: string): Promise<void> => {
    const [, name = '', argument = ''] = /^(\S*)\s*(.*)$/.exec(line.trim()) ?? [];
    if (isOver || session.hasEnded || name === 'quit' || name === 'exit') return finish();
    if (!name || name.startsWith('#')) return prompt();
    if (!isTyped) session.print(session.prompt + line.trim());
    try {
      if (Object.hasOwn(COMMANDS, name)) await COMMANDS[name]?.run(session, argument);
      else session.print(`There is no command "${name}". Type "help" for the list.`);
    } catch (error) {
      session.print(messageOf(error));
    }
    prompt();
    await session.untilHalted();
    prompt();
  };

  if (!isTyped) connection.request('writeInput').catch(ignore);
  connection.on('terminated', finish);
  process.stdout.on('error', finish);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, finish);
  reader.on('line', (line) => {
    if (isTyped && session.isRunning && session.request === 'launch')
      connection.request('writeInput', { text: `${line}\n` }).catch(ignore);
    else if (isTyped && session.isRunning) void execute(line);
    else void queue.run(() => execute(line));
  });
  reader.on('close', () => (isTyped ? finish() : void queue.run(() => Promise.resolve(finish()))));
  reader.on('SIGINT', () => {
    if (connection.cancelAll()) return;
    if (session.isRunning) connection.request('pauseAll').catch(ignore);
    else finish();
  });
  prompt();
  await done.promise;
  reader.close();
  process.stdin.destroy();
}
