import path from 'node:path';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { sourceOfClass, sourcesIn } from '../project/plainFolder';
import { SourceFile } from '../sources/sourceFile';
import { SourceFinder } from '../sources/sourceFinder';
import { ignore, UserError } from '../util/errors';
import type { Connection } from './connection';

interface Entry {
  /** As the user typed it. */
  readonly name: string;
  /** A source file, or undefined for a method or a class whose source is not found. */
  readonly file: string | undefined;
  readonly line?: number;
  id?: number;
}

/** jdb sets breakpoints one at a time and by class. DAP sets them a file at a time. */
export class Breakpoints {
  private entries: Entry[] = [];

  constructor(
    private readonly connection: Connection,
    private readonly folders: readonly string[],
    private readonly mainFile: string | undefined,
    private readonly print: (text: string) => void,
  ) {
    connection.on('breakpoint', ({ breakpoint }: Dap.BreakpointEvent['body']) => {
      const entry = this.entries.find(({ id }) => id === breakpoint.id);
      if (entry && breakpoint.reason !== 'pending') this.report(entry, breakpoint, 'deferred ');
    });
  }

  list(): void {
    this.print(
      this.entries.length > 0
        ? ['Breakpoints set:', ...this.entries.map(({ name }) => `\tbreakpoint ${name}`)].join('\n')
        : 'No breakpoints set.',
    );
  }

  async add(name: string): Promise<void> {
    const [, className, line] = /^(.+):(\d+)$/.exec(name) ?? [];
    const entry: Entry = { name, file: className && (await this.sourceOf(className)), line: Number(line) };
    this.entries = [...this.entries.filter((other) => other.name !== name), entry];
    const breakpoint = (await this.send(entry.file)).at(-1) as Dap.Breakpoint;
    this.report(entry, breakpoint, '');
    if (breakpoint.reason === 'failed') await this.drop(entry);
  }

  async remove(name: string): Promise<void> {
    const entry = this.entries.find((each) => each.name === name);
    if (!entry) throw new UserError(`There is no breakpoint ${name}. Type "clear" for the list.`);
    await this.drop(entry);
    this.print(`Removed: breakpoint ${name}`);
  }

  private async drop(entry: Entry): Promise<void> {
    this.entries = this.entries.filter((other) => other !== entry);
    await this.send(entry.file);
  }

  private async send(file: string | undefined): Promise<Dap.Breakpoint[]> {
    const entries = this.entries.filter((entry) => entry.file === file);
    const args = file
      ? { source: { path: file }, breakpoints: entries.map(({ line }) => ({ line })) }
      : { breakpoints: entries.map(({ name }) => ({ name })) };
    const { breakpoints } = await this.connection.request<Dap.SetBreakpointsResponse>(
      file ? 'setBreakpoints' : 'setFunctionBreakpoints',
      args,
    );
    entries.forEach((entry, position) => (entry.id = breakpoints[position]?.id));
    return breakpoints;
  }

  private report(
    { name, line }: Entry,
    { verified, reason, message, line: actual }: Dap.Breakpoint,
    deferred: string,
  ): void {
    if (verified)
      this.print(`Set ${deferred}breakpoint ${name}${actual && actual !== line ? ` (moved to line ${actual})` : ''}`);
    else
      this.print(
        reason === 'failed'
          ? `Unable to set breakpoint ${name}: ${message}`
          : `Deferring breakpoint ${name}. It will be set after the class is loaded.`,
      );
  }

  private async sourceOf(className: string): Promise<string | undefined> {
    const given = className.endsWith('.java')
      ? className
      : this.mainFile?.endsWith('.java')
        ? this.mainFile
        : undefined;
    const file = given ? await SourceFile.read(path.resolve(given)).catch(ignore) : undefined;
    if (file && (given === className || sourceOfClass([file], className))) return file.path;
    const folders = [...this.folders.toReversed(), ...(file ? [file.root] : [])].map((folder) => path.resolve(folder));
    const simpleName = className.replace(/\.java$/, '').replace(/^.*\.|(?<=.)\$.*/g, '');
    const direct = await new SourceFinder(folders).find(className, `${simpleName}.java`);
    const sources = direct ? [] : await sourcesIn(folders);
    return (
      direct ??
      (sourceOfClass(sources, className) ?? sources.find(({ typeNames }) => typeNames.includes(simpleName)))?.path
    );
  }
}
