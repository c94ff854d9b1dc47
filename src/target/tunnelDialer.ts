import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Duplex } from 'node:stream';
import { HandshakeFailed } from '../jdwp/errors';
import { settlesWithin } from '../util/async';
import { messageOf, UserError } from '../util/errors';
import { ifSystemError, unexpected } from '../util/failures';
import { Vm } from '../vm/vm';
import { isHangUp, NotReady } from './dialer';
import { notAnAgent } from './socketDialer';

const KEPT_STDERR = 2000;
const EXIT_MS = 1000;
/** Anything else, such as a refused login, would fail again, and repeating it may lock the account. */
const MAY_PASS = /^\s*$|refused|reset|connect failed|open failed|forwarding failed|not running|restarting/i;

/** Runs a command, with no shell, whose stdin and stdout carry JDWP. `onLoss` gets what it says if it fails later. */
export async function dialTunnel(
  [command = '', ...args]: readonly string[],
  cwd: string | undefined,
  signal: AbortSignal,
  onLoss: (text: string) => void,
): Promise<Vm> {
  const child = spawn(command, args, { cwd, windowsHide: true });
  await once(child, 'spawn').catch((error: unknown) => {
    throw new UserError(
      `The "tunnel" command ${command} could not be started (${messageOf(error)}). It runs with no shell, so give each argument as its own string.`,
    );
  });
  let stderr = '';
  child.stderr.setEncoding('utf8').on('data', (text: string) => (stderr = (stderr + text).slice(-KEPT_STDERR)));
  const closed = new Promise((resolve) => child.on('error', ifSystemError).once('close', resolve));
  const end = async (): Promise<void> => {
    child.stdin.destroy();
    if (!(await settlesWithin(closed, signal.aborted ? 0 : EXIT_MS))) child.kill();
    if (!(await settlesWithin(closed, EXIT_MS))) child.kill('SIGKILL');
  };
  // The adapter may exit before the command has noticed the end of its input.
  const kill = (): void => void child.kill();
  process.once('exit', kill);
  child.once('close', () => process.off('exit', kill));

  try {
    const vm = await Vm.connect(Duplex.from({ readable: child.stdout, writable: child.stdin }), signal);
    vm.closed
      .then(end)
      .then(() => child.exitCode && stderr.trim() && onLoss(`The tunnel said: ${stderr.trim()}`))
      .catch(unexpected);
    return vm;
  } catch (error) {
    const wasSilent = signal.aborted;
    await end();
    if (error instanceof HandshakeFailed && error.received)
      throw notAnAgent('The other end of the tunnel', error.received);
    if (!wasSilent && !isHangUp(error)) throw error;
    const state = `The tunnel (${command}) ${wasSilent ? 'brought no answer from a debug agent' : `ended with code ${child.exitCode ?? child.signalCode}`}${stderr.trim() ? `: ${stderr.trim()}` : '.'}`;
    const advice = '\nRun the command in a terminal to check it. It cannot ask for a password here.';
    throw wasSilent || MAY_PASS.test(stderr) ? new NotReady(state, advice) : new UserError(state + advice);
  }
}
