// Runs in the editor's terminal as the JVM's parent. An editor reports neither a process id nor an exit code, and its
// shell would need the arguments quoted, so they travel over a socket instead.
import { once } from 'node:events';
import { connect } from 'node:net';
import { messageOf } from '../util/errors';
import { channel, type FromLauncher, type ToLauncher } from './launcherProtocol';
import { showLine, startFreshScreen } from './launcherScreen';
import { controlOf, exitText, startWithInput, STOPPED, type Command, type Program } from './program';

const HOOKS_MS = 3000;

const [port, token] = process.argv.slice(2);
const socket = connect(Number(port), '127.0.0.1');
let control: Pick<Program, 'signal' | 'exited'> | undefined;
let isLetGo = false;
let isStopped = false;

const send = channel<ToLauncher, FromLauncher>(socket, ({ run: command, signal, letGo, show }) => {
  if (command) run(command).catch((error: unknown) => send({ error: messageOf(error) }));
  if (signal) control?.signal(signal);
  if (show !== undefined) showLine(show, () => send({ shown: true }));
  isStopped ||= signal !== undefined;
  isLetGo ||= letGo ?? false;
});

async function run(command: Command): Promise<void> {
  startFreshScreen(command.title);
  const child = startWithInput(command, 'inherit');
  control = controlOf(child, command);
  await once(child, 'spawn');
  send({ pid: child.pid });
  const exitCode = await control.exited;
  // The program's last line may be unfinished.
  showLine(`\n${isStopped ? STOPPED : exitText(exitCode)}`);
  process.exitCode = exitCode;
  send({ exitCode });
  socket.end();
}

function endProgram(): void {
  control?.signal('SIGTERM');
  setTimeout(() => control?.signal('SIGKILL'), HOOKS_MS).unref();
}

socket.on('close', () => isLetGo || endProgram());
// The JVM gets a Ctrl-C too, and its exit code is still to be reported.
process.on('SIGINT', () => (isStopped = true));
process.on('SIGHUP', endProgram).on('SIGTERM', endProgram);
send({ token });
