import { UserError } from '../util/errors';
import { classActions } from './classes';
import { helpText } from './help';
import type { Action, Host, Outcome } from './host';
import { lockActions } from './locks';
import { markActions } from './marks';
import { memoryActions } from './memory';
import { pastActions, runInPast } from './past';
import { profile } from './profile';
import { roots } from './roots';
import { commandNamed, firstWord, type SharedCommandName } from './table';
import { threadActions } from './threads';
import { traceActions } from './tracing';
import { valueActions } from './values';
import { watchActions } from './watches';

const ACTIONS: Record<SharedCommandName, Action> = {
  ...threadActions,
  ...pastActions,
  ...valueActions,
  ...lockActions,
  ...memoryActions,
  roots,
  coroutines: async (host, argument) => (await import('./coroutines')).coroutines(host, argument),
  profile,
  ...markActions,
  ...classActions,
  ...watchActions,
  ...traceActions,
  help: (_, topic) => helpText('console', topic),
};

/** `line` starts with a colon. */
export async function runCommand(host: Host, line: string): Promise<Outcome> {
  const [word, argument] = firstWord(line.trim().slice(1));
  const { name, isTerminalOnly } = commandNamed(word || 'help', 'console');
  if (isTerminalOnly)
    throw new UserError(`"${name}" is a command of the terminal debugger. Here, use the editor's own controls for it.`);
  const run = async (): Promise<Outcome> => {
    const outcome = await ACTIONS[name as SharedCommandName](host, argument);
    return typeof outcome === 'string' ? { text: outcome } : outcome;
  };
  return host.pastStop ? runInPast(host, name as SharedCommandName, argument, run) : run();
}
