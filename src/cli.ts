import { setFlagsFromString } from 'node:v8';
import { cacheCompiledCode } from './util/codeCache';
import { messageOf, UserError } from './util/errors';

async function main([first, ...rest]: string[]): Promise<void> {
  // Our garbage is short-lived, and V8 would take 20 MB more for it and keep them.
  setFlagsFromString('--semi-space-growth-factor=1');
  // Optimizing code that is merely warm takes a core from the JVM. Only Node 20's V8 has this flag.
  if (process.versions.v8.startsWith('11.3.')) setFlagsFromString('--interrupt-budget=1000000');
  // Cached bytecode counts nothing.
  if (!process.env.NODE_V8_COVERAGE) cacheCompiledCode(__dirname);
  if (first === 'dap') return (await import('./dap/transport/server')).serve(rest);
  if (first === 'mcp') return (await import('./mcp/server')).serveMcp(rest);
  if (first === 'ps' && rest.length === 0) return (await import('./terminal/ps')).printJvms();
  process.exitCode = await (await import('./terminal/main')).runTerminal(first === undefined ? [] : [first, ...rest]);
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(error instanceof UserError ? `jvm-debug: ${messageOf(error)}` : error);
  process.exitCode = 2;
});
