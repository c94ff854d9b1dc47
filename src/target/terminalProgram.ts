// A JVM in the editor's terminal, started through launcherMain.ts.
import { randomBytes } from 'node:crypto';
import path from 'node:path';
import { abortable, Deferred, withinTime } from '../util/async';
import { UserError } from '../util/errors';
import { channel, type FromLauncher, type ToLauncher } from './launcherProtocol';
import { listenOnLoopback } from './sockets';
import { notStarted, type Command, type Program } from './program';

const SHELL_START_MS = 60_000;
const NOT_STARTED =
  'The terminal did not start the program. Look at what it shows, or set "console" to "internalConsole".';
const KILLED = 137;

export type RunInTerminal = (request: { args: string[]; cwd: string; env: Record<string, string> }) => Promise<void>;

export async function startInTerminal(
  command: Command,
  runInTerminal: RunInTerminal,
  signal: AbortSignal,
): Promise<Program> {
  const token = randomBytes(8).toString('hex');
  const started = new Deferred<Program>();
  const exited = new Deferred<number>();
  const { server, port } = await listenOnLoopback((socket) => {
    let isTrusted = false;
    const showing: (() => void)[] = [];
    const send = channel<FromLauncher, ToLauncher>(socket, ({ token: given, pid, error, exitCode, shown }) => {
      if (!isTrusted) {
        // The command holds the environment, which is not for whoever finds the port.
        if (given !== token || signal.aborted) return void socket.destroy();
        isTrusted = true;
        socket.on('close', () => {
          started.reject(new UserError('The terminal was closed before the program started. Start it again.'));
          exited.resolve(KILLED);
          for (const resolve of showing.splice(0)) resolve();
        });
        server.close();
        send({ run: command });
      }
      if (shown) showing.shift()?.();
      if (exitCode !== undefined) exited.resolve(exitCode);
      if (error !== undefined) {
        started.reject(notStarted(command, error));
        socket.destroy();
      }
      if (pid === undefined) return;
      if (signal.aborted) send({ signal: 'SIGKILL' });
      started.resolve({
        pid,
        exited: exited.promise,
        firstWords: () => '',
        signal: (name) => send({ signal: name }),
        show: (text) =>
          new Promise((resolve) => (socket.writable ? (showing.push(resolve), send({ show: text })) : resolve())),
        letGo: () => send({ letGo: true }),
      });
    });
  });
  try {
    const launcher = [process.execPath, path.join(__dirname, 'launcher.js'), `${port}`, token];
    // PowerShell would not wait for VS Code's binary, which is a windowed program.
    const args = process.platform === 'win32' && process.versions.electron ? ['cmd', '/c', ...launcher] : launcher;
    runInTerminal({
      args,
      cwd: command.cwd,
      env: process.versions.electron ? { ELECTRON_RUN_AS_NODE: '1' } : {},
    }).catch(started.reject);
    return await abortable(started.promise, withinTime(signal, SHELL_START_MS, NOT_STARTED));
  } finally {
    server.close();
  }
}
