import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { misuse } from '../commands/table';
import { UserError } from '../util/errors';
import type { Connection } from './connection';

const FORM = /^(?:(uncaught|caught|all)\s+)?([\p{ID_Continue}$.*]+)$/u;

interface Catch {
  readonly mode: string;
  readonly pattern: string;
}

/** jdb's `catch` and `ignore`, as the conditions of DAP's exception filters. */
export class ExceptionBreakpoints {
  private entries: readonly Catch[] = [{ mode: 'uncaught', pattern: 'java.lang.Throwable' }];

  constructor(private readonly connection: Connection) {}

  list(): string {
    const lines = this.entries.map(({ mode, pattern }) => `\t${mode} ${pattern}`);
    return lines.length > 0 ? ['Exceptions caught:', ...lines].join('\n') : 'No exceptions caught.';
  }

  async add(argument: string): Promise<string> {
    const [, mode = 'all', pattern] = FORM.exec(argument) ?? [];
    if (!pattern) throw misuse('catch');
    await this.send([
      ...this.entries.filter((each) => each.mode !== mode || each.pattern !== pattern),
      { mode, pattern },
    ]);
    return `Set ${mode} ${pattern}`;
  }

  async remove(argument: string): Promise<string> {
    const [, mode = 'all', pattern] = FORM.exec(argument) ?? [];
    if (!pattern) throw misuse('ignore');
    const named = this.entries.filter(
      (each) => each.pattern === pattern && (mode === 'all' || each.mode !== opposite(mode)),
    );
    if (named.length === 0) throw new UserError(`Not found: ${mode} ${pattern}. Type "catch" for the list.`);
    const halves =
      mode !== 'all' && named.some((each) => each.mode === 'all') ? [{ mode: opposite(mode), pattern }] : [];
    await this.send([...this.entries.filter((each) => !named.includes(each)), ...halves]);
    return `Removed: ${mode} ${pattern}`;
  }

  private async send(entries: readonly Catch[]): Promise<void> {
    const filterOptions = ['uncaught', 'caught'].flatMap((filterId): Dap.ExceptionFilterOptions[] => {
      const patterns = entries.filter(({ mode }) => mode !== opposite(filterId)).map(({ pattern }) => pattern);
      return patterns.length > 0 ? [{ filterId, condition: patterns.join(',') }] : [];
    });
    await this.connection.request('setExceptionBreakpoints', { filters: [], filterOptions });
    this.entries = entries;
  }
}

function opposite(mode: string): string {
  return mode === 'caught' ? 'uncaught' : 'caught';
}
