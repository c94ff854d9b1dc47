import path from 'node:path';
import { UserError } from '../util/errors';

export const USAGE = `Usage:
  jvm-debug [options] CLASS-or-FILE [arguments]   debug a program in this terminal
  jvm-debug [options] -attach [HOST:]PORT         debug a JVM that listens for a debugger
  jvm-debug [options] -listen [HOST:]PORT         wait for a JVM to connect (-listenany: on a free port)
  jvm-debug [options] --pid PID                   debug a local JVM, or show a snapshot if it has no agent
  jvm-debug [options] --core FILE                 show the threads in a core dump
  jvm-debug ps                                    list the local JVMs
  jvm-debug dap [--port N]                        serve the Debug Adapter Protocol on stdio or loopback TCP
  jvm-debug mcp [--read-only]                     serve tools to a coding agent, over the Model Context Protocol

Options:
  -classpath PATH    where the classes are (also -cp); by default, the sources here are compiled
  -sourcepath PATH   where the sources are
  --record           record the program, for "back", "rcont" and "lastwrite"
  -connect NAME:ARGS jdb's SocketAttach, SocketListen or ProcessAttach connector
  -D…, -X…, -ea, -verbose, --add-opens …
                     options for the JVM; -ROPTION passes any other
  -help, -version

Commands are typed or piped. Type "help" for the list.`;

/** jdb fails at once on a closed port. This leaves time for a slow link, and for a JVM that is just starting. */
const ATTACH_TIMEOUT_MS = 3000;
const VM_OPTION = /^-(D.|X.|[ed]s?a\b|(en|dis)able\w*assertions|verbose|(java)?agent\w*:|-enable-|-add-\w+=)/;
const VM_OPTION_WITH_VALUE = /^--add-(modules|opens|exports|reads)$/;
/** These tune jdb itself, or ask for what happens anyway. */
const WITHOUT_EFFECT = /^-(launch|tclient|tserver|trackallthreads|J.+)$/;

export type Config = Record<string, unknown>;
export type Invocation =
  { readonly request: 'help' | 'version' } | { readonly request: 'launch' | 'attach'; readonly config: Config };

export function parseArguments(args: readonly string[]): Invocation {
  const rest = [...args];
  const [config, vmArgs]: [Config, string[]] = [{ cwd: process.cwd() }, []];
  let jvm: Config | undefined;
  while (rest[0]?.startsWith('-')) {
    const option = rest.shift() as string;
    const value = (): string => {
      if (rest.length === 0) throw new UserError(`${option} needs a value. Run jvm-debug -help.`);
      return rest.shift() as string;
    };
    const name = option.replace(/^--?/, '');
    if (name === 'h' || name === 'help' || name === 'version') return { request: name === 'version' ? name : 'help' };
    if (['classpath', 'cp', 'class-path'].includes(name)) config.classPaths = value().split(path.delimiter);
    else if (name === 'module-path') config.modulePaths = value().split(path.delimiter);
    else if (name === 'sourcepath') config.sourcePaths = value().split(path.delimiter);
    else if (name === 'record') config.record = true;
    else if (name === 'attach') jvm = { ...addressOf(value()), timeout: ATTACH_TIMEOUT_MS };
    else if (name === 'listen') jvm = { ...addressOf(value()), listen: true };
    else if (name === 'listenany') jvm = { port: 0, listen: true };
    else if (name === 'pid') jvm = { processId: value(), timeout: ATTACH_TIMEOUT_MS };
    else if (name === 'core') jvm = { coreFile: path.resolve(value()) };
    else if (name === 'connect') jvm = connectorOf(value());
    else if (VM_OPTION_WITH_VALUE.test(option)) vmArgs.push(`${option}=${value()}`);
    else if (VM_OPTION.test(option)) vmArgs.push(option);
    else if (/^-R./.test(option)) vmArgs.push(option.slice(2));
    else if (!WITHOUT_EFFECT.test(option)) throw new UserError(`${option} is not an option. Run jvm-debug -help.`);
  }
  if (jvm && rest[0])
    throw new UserError(
      `-attach, -listen and --pid debug a JVM that something else starts, so ${rest[0]} cannot be started. Leave one of them out.`,
    );
  if (jvm) return { request: 'attach', config: { ...config, ...jvm } };
  return args.length === 0
    ? { request: 'help' }
    : { request: 'launch', config: withProgram({ ...config, vmArgs }, rest) };
}

/** Takes a class, source file or jar, then its arguments. */
export function withProgram(config: Config, [target, ...args]: readonly string[]): Config {
  if (!target) return config;
  const isJar = /\.jar$/i.test(target);
  const inherited = isJar || target.endsWith('.java') ? undefined : process.env.CLASSPATH || undefined;
  return {
    classPaths: inherited?.split(path.delimiter),
    ...config,
    jar: isJar ? target : undefined,
    mainClass: isJar ? undefined : target,
    args,
  };
}

function addressOf(address: string): Config {
  const [, hostName, port] = /^(?:\[?(.*?)\]?:)?(\d+)$/.exec(address) ?? [];
  if (!port) throw new UserError(`"${address}" is not an address. Write PORT or HOST:PORT.`);
  return { hostName, port };
}

/** Such as `com.sun.jdi.SocketAttach:hostname=h,port=5005`, which is how jdb reaches a socket on Windows. */
function connectorOf(text: string): Config {
  const [, name, list = ''] = /^com\.sun\.jdi\.(\w+)(?::(.*))?$/.exec(text) ?? [];
  const get = (key: string): string | undefined => new RegExp(`(?:^|,)${key}=([^,]+)`).exec(list)?.[1];
  const timeout = get('timeout') ?? ATTACH_TIMEOUT_MS;
  if (name === 'SocketAttach') return { hostName: get('hostname'), port: get('port'), timeout };
  if (name === 'SocketListen') return { hostName: get('localAddress'), port: get('port') ?? 0, listen: true };
  if (name === 'ProcessAttach') return { processId: get('pid'), timeout };
  throw new UserError(`There is no connector "${text}". Use com.sun.jdi.SocketAttach, SocketListen or ProcessAttach.`);
}
