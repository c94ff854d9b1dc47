import { messageOf, UserError } from './util/errors';
import { cacheCompiledCode } from './util/codeCache';
import { tuneEngine } from './util/engineFlags';

async function main([first, ...rest]: string[]): Promise<void> {
  // Cached bytecode counts nothing.
  if (!process.env.NODE_V8_COVERAGE) cacheCompiledCode(__dirname);
  if (first === 'dap') return (await import('./dap/server')).serve(rest).then(tuneEngine);
  if (first === 'ps' && rest.length === 0) return (await import('./terminal/ps')).printJvms();
  process.exitCode = await (await import('./terminal/main')).runTerminal(first === undefined ? [] : [first, ...rest]);
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(error instanceof UserError ? `jvm-debug: ${messageOf(error)}` : error);
  process.exitCode = 2;
});
