import { readdir } from 'node:fs/promises';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { commandsOf, findCommand, firstWord, namesOf } from '../commands/table';
import type { Debugger } from './debugger';
import { printable } from './screen';

/** The candidates, and the end of the line that they replace. The adapter knows all but commands and files. */
export async function complete(session: Debugger, line: string): Promise<[string[], string]> {
  const typed = /\S*$/.exec(line)?.[0] ?? '';
  const [word] = firstWord(line);
  if (line.trimStart() === typed) {
    const names = commandsOf('terminal').flatMap(namesOf);
    return [names.filter((name) => name.startsWith(typed)).map((name) => `${name} `), typed];
  }
  const kind = findCommand(word)?.takes?.[line.trimStart().split(/\s+/).length - 2];
  if (kind === 'command') return complete(session, line.trimStart().slice(word.length));
  if (kind === 'file') return [await filesStarting(typed), typed];

  const text = `:${line.trimStart().replace(/^:/, '')}`;
  const { targets } = await session.connection.request<Dap.CompletionsResponse>('completions', {
    text,
    column: text.length + 1,
    frameId: await session.frameIdIfStopped(),
  });
  const replaced = line.slice(line.length - (targets[0]?.length ?? 0));
  const texts = targets.map(({ label, text: whole = label, selectionStart }) =>
    printable(whole.slice(0, selectionStart)),
  );
  return [texts.filter((each) => each.startsWith(replaced)), replaced];
}

async function filesStarting(typed: string): Promise<string[]> {
  const folder = /^.*[\\/]/.exec(typed)?.[0] ?? '';
  return (await readdir(folder || '.', { withFileTypes: true }))
    .map((entry) => printable(folder + entry.name + (entry.isDirectory() ? '/' : '')))
    .filter((name) => name.startsWith(typed));
}
