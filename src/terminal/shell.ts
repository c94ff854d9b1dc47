import { existsSync } from 'node:fs';
import { readFile, realpath } from 'node:fs/promises';
import { homedir } from 'node:os';
import path from 'node:path';
import { helpText } from '../commands/help';
import {
  commandNamed,
  findCommand,
  firstWord,
  misuse,
  type CommandName,
  type SharedCommandName,
  type TerminalCommandName,
} from '../commands/table';
import { Deferred } from '../util/async';
import { messageOf, systemCode, UserError } from '../util/errors';
import { TERMINAL_ACTIONS } from './commands';
import { ifRefused, type Debugger } from './debugger';
import { runShared } from './sharedCommands';

/** In each folder, the first that exists is read. */
const START_UP_FILES = ['jdb.ini', '.jdbrc'];
/** What these set up lives in the JVM, so it is set up again in one that `run CLASS` starts. */
const SET_UP: readonly CommandName[] = ['watch', 'unwatch', 'trace', 'untrace', 'exclude'];
const TRAPS: readonly CommandName[] = ['stop', 'catch', 'watch', 'trace'];
const RESUMING: readonly CommandName[] = ['run', 'cont', 'step', 'stepi', 'next', 'reenter'];

/** jdb's language around the commands: repeats, monitors and files. */
export class Shell {
  private readonly finished = new Deferred();
  private readonly monitors = new Map<number, string>();
  private readonly reading = new Set<string>();
  private readonly setUp: [SharedCommandName, string][] = [];
  private lastMonitor = 0;
  private lastLine: string | undefined;
  private areMonitorsDue = false;
  private hasTraps = false;
  /** The last command that could do so has let the program run towards a stop. */
  private expectsStop = false;
  private interruptions = 0;
  isOver = false;
  readonly done = this.finished.promise;
  /** Called as a wait for the program begins. */
  onWait: () => void = () => undefined;

  constructor(private readonly session: Debugger) {}

  finish(): void {
    this.isOver = true;
    this.finished.resolve();
  }

  /** Ends the repeats, files and monitors that are under way. */
  interrupt(): void {
    this.interruptions++;
  }

  noteStop(): void {
    this.areMonitorsDue = true;
  }

  /** Runs a line of a script or of the keyboard, once the program has come to the stop that it was sent towards. */
  async execute(given: string, isEchoed: boolean): Promise<void> {
    const typed = given.trim();
    if (!typed || typed.startsWith('#')) return;
    const line = typed.startsWith('!!') && this.lastLine ? this.lastLine + typed.slice(2) : typed;
    const [, count, command = line] = /^(\d+)\s+(\S.*)$/.exec(line) ?? [];
    const { interruptions } = this;
    for (let round = 0; round < Number(count ?? 1); round++) {
      // A script's "suspend" is there to stop a program that runs.
      if (commandIn(command) !== 'suspend') await this.settle();
      if (this.isOver || interruptions !== this.interruptions) break;
      if (round === 0 && (isEchoed || line !== typed)) this.session.screen.print(this.session.prompt + line, 'faint');
      if (!(await this.perform(command))) break;
    }
    if (!line.startsWith('!!')) this.lastLine = line;
  }

  /** Waits for the stop that is expected, and runs the monitors there. They may resume the program in turn. */
  async settle(): Promise<void> {
    const { session, interruptions } = this;
    const halt = async (): Promise<void> => {
      await session.reported();
      if (!this.expectsStop || !session.isRunning) return;
      this.onWait();
      await session.untilHalted();
    };
    for (await halt(); this.areMonitorsDue; await halt()) {
      this.areMonitorsDue = false;
      for (const command of this.monitors.values()) {
        if (this.isOver || session.isRunning || interruptions !== this.interruptions) break;
        await this.perform(command);
      }
    }
  }

  /** Runs one command now. Resolves with whether it worked. */
  async perform(line: string): Promise<boolean> {
    const { session } = this;
    const [word, argument] = firstWord(line);
    try {
      const { name, isTerminalOnly } = commandNamed(word, 'terminal');
      this.hasTraps ||= TRAPS.includes(name) && argument !== '';
      if (RESUMING.includes(name)) this.expectsStop = true;
      // With nothing to stop them, one thread or an attached JVM would be waited for in vain.
      if (name === 'resume') this.expectsStop = this.hasTraps || (session.request === 'launch' && !argument);
      if (name === 'kill') this.expectsStop &&= session.isRunning;
      const text = await (name === 'help'
        ? helpText('terminal', argument)
        : isTerminalOnly
          ? TERMINAL_ACTIONS[name as TerminalCommandName](session, argument, this)
          : this.shared(name as SharedCommandName, argument));
      if (text) session.screen.print(text);
      return true;
    } catch (error) {
      ifRefused(error);
      if (!this.isOver) session.screen.print(messageOf(error), 'error');
      return false;
    }
  }

  async replaySetUp(): Promise<void> {
    for (const [name, argument] of this.setUp.splice(0)) await this.perform(`${name} ${argument}`);
  }

  monitor(command: string): string | undefined {
    if (!command)
      return [...this.monitors].map(([number, each]) => `${number}: ${each}`).join('\n') || 'No monitors set.';
    if (['monitor', 'read'].includes(commandNamed(firstWord(command)[0], 'terminal').name))
      throw new UserError('A monitor cannot add monitors or read files. Add each command with its own "monitor".');
    this.monitors.set(++this.lastMonitor, command);
    return undefined;
  }

  unmonitor(number: string): string {
    const command = this.monitors.get(Number(number));
    if (!command)
      throw number ? new UserError(`There is no monitor ${number}. "monitor" lists them.`) : misuse('unmonitor');
    this.monitors.delete(Number(number));
    return `Unmonitoring ${number}: ${command}`;
  }

  async read(file: string): Promise<void> {
    if (!file) throw misuse('read');
    const [identity, text] = await Promise.all([realpath(file), readFile(file, 'utf8')]).catch((error: unknown) => {
      throw new UserError(systemCode(error) === 'ENOENT' ? `${file} does not exist.` : `${file}: ${messageOf(error)}`);
    });
    if (this.reading.has(identity)) throw new UserError(`${file} reads itself. Remove that line.`);
    this.reading.add(identity);
    this.session.screen.print(`*** Reading commands from ${identity}`, 'faint');
    const { interruptions } = this;
    for (const line of text.split(/\r\n?|\n/)) if (interruptions === this.interruptions) await this.execute(line, true);
    this.reading.delete(identity);
  }

  /** As in jdb: one from the home folder, then one from the current folder. */
  async readStartUpFiles(): Promise<void> {
    for (const folder of new Set([homedir(), process.cwd()])) {
      const file = START_UP_FILES.map((name) => path.join(folder, name)).find((each) => existsSync(each));
      if (file) await this.perform(`read ${file}`);
    }
  }

  private async shared(name: SharedCommandName, argument: string): Promise<string | undefined> {
    const { session } = this;
    const isSetUp = !session.isStarted && SET_UP.includes(name) && (argument !== '' || name === 'untrace');
    if (!session.isConnected && !isSetUp) throw new UserError('No program has been named. Type: run CLASS [ARGS]');
    if (session.isConnected) await runShared(session, name, argument);
    if (isSetUp) this.setUp.push([name, argument]);
    if (name === 'resume' && !argument && !session.isStarted) await session.start();
    return session.isConnected ? undefined : `Deferring "${name} ${argument}" until the program starts.`;
  }
}

export function commandIn(line: string): CommandName | undefined {
  return findCommand(firstWord(line)[0])?.name;
}
