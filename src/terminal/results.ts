// Runs in the adapter the commands that the terminal shares with the Debug Console, and prints what they give.
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { SharedCommandName } from '../commands/table';
import type { Debugger } from './debugger';

/** The text of any other command is complete without its children. */
const LISTS_CHILDREN: readonly SharedCommandName[] = ['dump', 'instances', 'referrers'];
const MAX_ROWS = 200;

export async function runShared(session: Debugger, name: SharedCommandName, argument: string): Promise<void> {
  const { connection, screen } = session;
  const frameId = await session.frameIdIfStopped();
  const outcome = await connection
    .request<Dap.EvaluateResponse>('evaluate', {
      expression: `:${name} ${argument}`.trimEnd(),
      frameId,
      context: 'repl',
    })
    .catch(async (error: unknown) => {
      if (name !== 'where' || argument || !frameId) throw error;
      return { result: await plainStack(session), variablesReference: 0, indexedVariables: 0 };
    });
  await session.reported();
  screen.print(outcome.result.trimEnd());

  const { variablesReference, indexedVariables = 0 } = outcome;
  if (!variablesReference || !(LISTS_CHILDREN.includes(name) || (name === 'mark' && !argument))) return;
  const page = indexedVariables > 0 ? { filter: 'indexed', start: 0, count: MAX_ROWS } : {};
  const { variables } = await connection.request<Dap.VariablesResponse>('variables', { variablesReference, ...page });
  for (const row of variables.filter(({ value }) => value !== '')) screen.print(`    ${row.name} = ${row.value}`);
  if (indexedVariables > MAX_ROWS) screen.print(`    … and ${indexedVariables - MAX_ROWS} more`, 'faint');
}

/** A read-only target has stacks, but not the command. */
async function plainStack(session: Debugger): Promise<string> {
  const frames = await session.stack(session.threadId, session.depth);
  return frames
    .map(
      ({ name, source, line }, at) =>
        `  [${session.depth + at + 1}] ${name}${source ? ` (${source.name}:${line})` : ''}`,
    )
    .join('\n');
}
