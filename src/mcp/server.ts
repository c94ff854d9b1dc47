// `jvm-debug mcp`: the tools, served over the Model Context Protocol on stdio.
import { Console } from 'node:console';
import { McpServer, type ServerContext, type StandardSchemaWithJSON } from '@modelcontextprotocol/server';
import { serveStdio } from '@modelcontextprotocol/server/stdio';
import manifest from '../../package.json';
import { lazy } from '../util/async';
import { UserError } from '../util/errors';
import { ifSystemError } from '../util/failures';
import { instructionsFor, toolsFor } from './offer/definitions';
import { inputSchemaOf } from './offer/schemas';
import type { Answer, Toolbox } from './toolbox';

/** Some clients give a call more time whenever they hear of it. */
const PROGRESS_MS = 2000;

export function serveMcp(args: readonly string[]): void {
  const isReadOnly = args.join(' ') === '--read-only';
  if (args.length > 0 && !isReadOnly)
    throw new UserError(`"${args.join(' ')}" is not understood. Use: jvm-debug mcp [--read-only]`);
  // A stray line on stdout would break the protocol.
  globalThis.console = new Console(process.stderr);

  let opened: Toolbox | undefined;
  // Clients start their servers whether or not a tool will be used.
  const toolbox = lazy(async () => {
    const [{ Toolbox }, { ownSessions }] = await Promise.all([
      import(/* webpackChunkName: "tools" */ './toolbox'),
      import(/* webpackChunkName: "tools" */ './ownSessions'),
    ]);
    return (opened = new Toolbox(ownSessions(isReadOnly)));
  });
  serveStdio(() => serverFor(isReadOnly, toolbox), { onerror: ({ message }) => console.error(message) });

  const exit = (): void => void Promise.resolve(opened?.close()).then(() => process.exit());
  for (const event of ['end', 'error', 'close']) process.stdin.on(event, exit);
  process.stdout.on('error', exit);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, exit);
  // A fault in one call must not take the user's program down with the server.
  process.on('unhandledRejection', (error) => console.error(error));
}

function serverFor(isReadOnly: boolean, toolbox: () => Promise<Toolbox>): McpServer {
  const server = new McpServer(
    { name: 'jvm-debug', title: manifest.displayName, version: manifest.version },
    { instructions: instructionsFor(isReadOnly), capabilities: { tools: { listChanged: false } } },
  );
  for (const tool of toolsFor(isReadOnly)) {
    const { name, title, description, hints: annotations } = tool;
    const inputSchema = unchecked(inputSchemaOf(tool));
    server.registerTool(name, { title, description, inputSchema, annotations }, async (given, context) => {
      const { text, isError } = await withProgress(context, async (report) =>
        (await toolbox()).call(name, given, { signal: context.mcpReq.signal, report }),
      );
      return { content: [{ type: 'text', text }], isError };
    });
  }
  return server;
}

/** The tools check their arguments themselves, in the same words wherever they are offered. */
function unchecked(schema: Record<string, unknown>): StandardSchemaWithJSON {
  const jsonSchema = { input: () => schema, output: () => schema };
  return { '~standard': { version: 1, vendor: 'jvm-debug', validate: (value) => ({ value }), jsonSchema } };
}

async function withProgress(
  { mcpReq }: ServerContext,
  work: (report: (text: string) => void) => Promise<Answer>,
): Promise<Answer> {
  const progressToken = mcpReq._meta?.progressToken;
  if (progressToken === undefined) return work(() => undefined);
  let [progress, message, isOver] = [0, 'Working', false];
  const report = (text = message): void => {
    if (isOver || mcpReq.signal.aborted) return;
    const params = { progressToken, progress: ++progress, message: (message = text) };
    mcpReq.notify({ method: 'notifications/progress', params }).catch(ifSystemError);
  };
  const timer = setInterval(report, PROGRESS_MS);
  return work(report).finally(() => {
    isOver = true;
    clearInterval(timer);
  });
}
