// An editor with one debug terminal and no screen. It serves DAP on a port, and tells its parent of each JVM.
import { serve } from '../../src/dap/transport/server';
import { DebugTerminal } from '../../src/target/debugTerminal/debugTerminal';

const options = JSON.parse(process.argv[2]);
const starts = [];

async function main() {
  const terminal = await DebugTerminal.open(options, {
    folderFor: () => undefined,
    warn: (warning) => process.send({ warning }),
    debug: (configuration) => new Promise((resolve) => process.send({ configuration, id: starts.push(resolve) - 1 })),
  });
  process.on('message', ({ settled }) => starts[settled]());
  process.on('disconnect', () => process.kill(process.pid, 'SIGTERM'));
  process.on('exit', () => terminal.close());
  // Before the port's line, since a JVM's first answer must not wait for the adapter to be compiled.
  await import('../../src/session/runs/attachReports');
  process.send({ env: await terminal.environment((name) => options.usersVariables?.[name]) });
  await serve(['--port', '0']);
}

main();
