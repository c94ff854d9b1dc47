import { spawn } from 'node:child_process';

export interface ToolResult {
  readonly code: number | null;
  /** stdout and stderr, in the order written. */
  readonly output: string;
}

/** Runs a program to its end, with no shell. */
export function runTool(
  command: string,
  args: readonly string[],
  options: { cwd?: string; signal?: AbortSignal } = {},
): Promise<ToolResult> {
  // A debug agent meant for the user's programs would make the tool wait for a debugger, or fight for the port.
  const env = withUnicodeLocale(withoutDebugAgent(process.env));
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    const child = spawn(command, args, { ...options, env, stdio: ['ignore', 'pipe', 'pipe'], windowsHide: true });
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk: Buffer) => chunks.push(chunk));
    child.on('error', (error) => reject(options.signal?.aborted ? (options.signal.reason as Error) : error));
    child.on('close', (code) => resolve({ code, output: Buffer.concat(chunks).toString() }));
  });
}

export const DEBUG_AGENT_OPTION = /(?<=^|\s)(?:-agentlib:jdwp|-Xrunjdwp)\S*/g;

/** A JVM refuses to start with two debug agents. */
export function withoutDebugAgent(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const cleaned = { ...env };
  for (const name of ['JAVA_TOOL_OPTIONS', 'JDK_JAVA_OPTIONS', '_JAVA_OPTIONS']) {
    const rest = env[name]?.replace(DEBUG_AGENT_OPTION, '').trim();
    if (rest) cleaned[name] = rest;
    else delete cleaned[name];
  }
  return cleaned;
}

/** The text of an @argfile, as java and javac read it. */
export function argumentFile(args: readonly string[]): string {
  const quoted = (arg: string): string =>
    `"${arg.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n').replaceAll('\r', '\\r')}"\n`;
  return args.map(quoted).join('');
}

/** Java 17 and older read and write paths in the locale's encoding, and cannot name other files in the C locale. */
export function withUnicodeLocale(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const isUnset = process.platform === 'linux' && !env.LC_ALL && !env.LC_CTYPE && !env.LANG;
  return isUnset ? { ...env, LC_CTYPE: 'C.UTF-8' } : env;
}
