import manifest from '../../package.json';
import { messageOf, UserError } from '../util/errors';
import { parseArguments, USAGE } from './arguments';
import { runRepl } from './repl';
import { Debugger } from './debugger';
import { printable, Screen } from './screen';

/** Resolves with the exit code: 1 if the program could not be debugged. */
export async function runTerminal(args: readonly string[]): Promise<number> {
  const invocation = parseArguments(args);
  if (!('config' in invocation)) {
    console.log(invocation.request === 'help' ? USAGE : `jvm-debug ${manifest.version}`);
    return args.length === 0 ? 2 : 0;
  }
  const session = new Debugger(invocation.request, invocation.config, new Screen());
  try {
    await session.open();
    await runRepl(session);
    return 0;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    console.error(`jvm-debug: ${printable(messageOf(error))}`);
    return 1;
  } finally {
    await session.connection.request('disconnect');
  }
}
