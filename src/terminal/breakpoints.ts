import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { UserError } from '../util/errors';
import type { Connection } from './connection';
import type { Sources } from './sources';

type Rules = Pick<Dap.SourceBreakpoint, 'condition' | 'logMessage' | 'mode'>;

interface Entry {
  /** As the user typed it. */
  readonly name: string;
  /** A source file, or undefined for a method or a class whose source is not found. */
  readonly file: string | undefined;
  readonly line?: number;
  readonly rules: Rules;
  id?: number;
}

/** jdb sets breakpoints one at a time and by class. DAP sets them a file at a time. */
export class Breakpoints {
  private entries: Entry[] = [];

  constructor(
    private readonly connection: Connection,
    private readonly sources: Sources,
    private readonly print: (text: string) => void,
  ) {
    connection.on('breakpoint', ({ breakpoint }: Dap.BreakpointEvent['body']) => {
      const entry = this.entries.find(({ id }) => id === breakpoint.id);
      if (entry && breakpoint.reason !== 'pending') print(statusOf(entry, breakpoint, 'deferred '));
    });
  }

  list(): string {
    const lines = this.entries.map(({ name }) => `\tbreakpoint ${name}`);
    return lines.length > 0 ? ['Breakpoints set:', ...lines].join('\n') : 'No breakpoints set.';
  }

  async add(name: string, rules: Rules): Promise<void> {
    const [, className, line] = /^(.+):(\d+)$/.exec(name) ?? [];
    const entry: Entry = { name, file: className && (await this.sources.fileOf(className)), line: Number(line), rules };
    const replaced = this.entries.find((other) => other.name === name);
    if (replaced) await this.drop(replaced);
    this.entries.push(entry);
    const breakpoint = (await this.send(entry.file)).at(-1) as Dap.Breakpoint;
    this.print(statusOf(entry, breakpoint, ''));
    if (breakpoint.reason === 'failed') await this.drop(entry);
  }

  async remove(name: string): Promise<string> {
    const entry = this.entries.find((each) => each.name === name);
    if (!entry) throw new UserError(`There is no breakpoint ${name}. Type "clear" for the list.`);
    await this.drop(entry);
    return `Removed: breakpoint ${name}`;
  }

  private async drop(entry: Entry): Promise<void> {
    this.entries = this.entries.filter((other) => other !== entry);
    await this.send(entry.file);
  }

  private async send(file: string | undefined): Promise<Dap.Breakpoint[]> {
    const entries = this.entries.filter((entry) => entry.file === file);
    const args = file
      ? { source: { path: file }, breakpoints: entries.map(({ line, rules }) => ({ line, ...rules })) }
      : { breakpoints: entries.map(({ name, rules }) => ({ name, ...rules })) };
    const { breakpoints } = await this.connection.request<Dap.SetBreakpointsResponse>(
      file ? 'setBreakpoints' : 'setFunctionBreakpoints',
      args,
    );
    entries.forEach((entry, position) => (entry.id = breakpoints[position]?.id));
    return breakpoints;
  }
}

function statusOf({ name, line }: Entry, breakpoint: Dap.Breakpoint, deferred: string): string {
  const { verified, reason, message, line: actual } = breakpoint;
  if (verified)
    return `Set ${deferred}breakpoint ${name}${actual && actual !== line ? ` (moved to line ${actual})` : ''}`;
  return reason === 'failed'
    ? `Unable to set breakpoint ${name}: ${message}`
    : `Deferring breakpoint ${name}. It will be set after the class is loaded.`;
}
