import path from 'node:path';
import { UserError } from '../util/errors';

export const USAGE = `Usage:
  jvm-debug [options] CLASS-or-FILE [arguments]   debug a program in this terminal
  jvm-debug [options] -attach [HOST:]PORT         debug a JVM that listens for a debugger
  jvm-debug [options] --pid PID                   debug a local JVM that has a debug agent
  jvm-debug ps                                    list the local JVMs
  jvm-debug dap [--port N]                        serve the Debug Adapter Protocol on stdio or loopback TCP

Options:
  -classpath PATH    where the classes are (also -cp); by default, the sources here are compiled
  -sourcepath PATH   where the sources are
  -D…, -X…, -ea      options for the JVM
  -help, -version

Commands are typed or piped. Type "help" for the list.`;

/** jdb fails at once on a closed port. This leaves time for a slow link, and for a JVM that is just starting. */
const ATTACH_TIMEOUT_MS = 3000;

export type Invocation =
  | { readonly request: 'help' | 'version' }
  | { readonly request: 'launch' | 'attach'; readonly config: Record<string, unknown> };

export function parseArguments(args: readonly string[]): Invocation {
  const rest = [...args];
  const [config, vmArgs]: [Record<string, unknown>, string[]] = [{ cwd: process.cwd() }, []];
  while (rest[0]?.startsWith('-')) {
    const option = rest.shift() as string;
    const value = (): string => {
      if (rest.length === 0) throw new UserError(`${option} needs a value. Run jvm-debug -help.`);
      return rest.shift() as string;
    };
    const name = option.replace(/^--?/, '');
    if (name === 'h' || name === 'help' || name === 'version') return { request: name === 'version' ? name : 'help' };
    if (['classpath', 'cp', 'class-path'].includes(name)) config.classPaths = value().split(path.delimiter);
    else if (name === 'sourcepath') config.sourcePaths = value().split(path.delimiter);
    else if (name === 'attach') Object.assign(config, addressOf(value()));
    else if (name === 'pid') Object.assign(config, { processId: value(), timeout: ATTACH_TIMEOUT_MS });
    else if (/^-(D.|X.|ea|da|-enable-preview$)/.test(option)) vmArgs.push(option);
    else throw new UserError(`${option} is not an option. Run jvm-debug -help.`);
  }
  const [target, ...programArgs] = rest;
  if ('timeout' in config) {
    if (target)
      throw new UserError(
        `-attach and --pid debug a JVM that is already running, so ${target} cannot be started. Leave one of them out.`,
      );
    return { request: 'attach', config };
  }
  return target
    ? {
        request: 'launch',
        config: { ...config, [/\.jar$/i.test(target) ? 'jar' : 'mainClass']: target, args: programArgs, vmArgs },
      }
    : { request: 'help' };
}

function addressOf(address: string): object {
  const [, hostName, port] = /^(?:\[?(.*?)\]?:)?(\d+)$/.exec(address) ?? [];
  if (!port) throw new UserError(`"${address}" is not an address. Write PORT or HOST:PORT.`);
  return { hostName, port, timeout: ATTACH_TIMEOUT_MS };
}
