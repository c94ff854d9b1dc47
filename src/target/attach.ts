import { setTimeout as sleep } from 'node:timers/promises';
import type { AttachConfig } from '../config/attributes';
import { lazy } from '../util/async';
import { UserError } from '../util/errors';
import { expecting } from '../util/failures';
import type { Vm } from '../vm/vm';
import { NoAgent, NotReady, type AttachHost, type Dialer } from './dialer';
import { listeningDialer } from './listener';
import { dialSocket } from './socketDialer';

const DEFAULT_TIMEOUT_MS = 30_000;
/** Even `"timeout": 0` gets one fair try. */
const SHORTEST_TRY_MS = 1500;
/** The pause grows, since each refused try may add a line to the JVM's log, or cost a login. */
const [FIRST_PAUSE_MS, LONGEST_PAUSE_MS] = [50, 500];

/** The way to the JVM that a configuration names. Throws if it names none, or several. */
export function dialerFor(config: AttachConfig, host: AttachHost): Dialer {
  const { port, processId, coreFile, listen, allow, tunnel, cwd } = config;
  const hostName = config.hostName.replace(/^\[(.*)\]$/, '$1');
  const ways = Object.entries({ processId, coreFile, listen, tunnel })
    .filter(([, value]) => value)
    .map(([name]) => `"${name}"`);
  if (ways.length > 1)
    throw new UserError(`${ways.join(' and ')} are different ways to reach a JVM. Keep one of them.`);
  if (allow && !listen)
    throw new UserError('"allow" limits who may connect to the debugger, so it needs "listen": true.');
  if (tunnel?.length === 0)
    throw new UserError('"tunnel" is empty. Give a command, such as ["ssh", "-W", "localhost:5005", "host"].');
  if (coreFile) return () => Promise.reject(new NoAgent('A core dump has no debug agent.'));
  if (processId) {
    const dialer = lazy(async () => (await import('./local/processDialer')).processDialer(processId, host));
    return async (signal) => (await dialer())(signal);
  }
  if (tunnel)
    return async (signal) => (await import('./tunnelDialer')).dialTunnel(tunnel, cwd, signal, (text) => host.say(text));
  if (listen) return listeningDialer(hostName, port ?? 0, allow, host);
  if (!port) throw new UserError('Say which JVM to attach to: set "port", "processId", "tunnel" or "listen".');
  return (signal) => dialSocket(hostName, port, signal);
}

export function timeoutOf({ timeout, listen }: AttachConfig): number {
  return timeout ?? (listen ? Infinity : DEFAULT_TIMEOUT_MS);
}

/** Tries until the JVM answers, a failure is one that waiting cannot cure, or the time is up. */
export async function attach(dial: Dialer, timeout: number, cancel: AbortSignal, host: AttachHost): Promise<Vm> {
  const deadline = Date.now() + timeout;
  for (let [pause, state] = [FIRST_PAUSE_MS, '']; ; pause = Math.min(pause * 1.5, LONGEST_PAUSE_MS)) {
    const limit = new AbortController();
    const abort = (): void => limit.abort(new NotReady('The JVM did not answer in time.'));
    const timer = Number.isFinite(timeout)
      ? setTimeout(abort, Math.max(SHORTEST_TRY_MS, deadline - Date.now()))
      : undefined;
    cancel.addEventListener('abort', abort);
    try {
      cancel.throwIfAborted();
      return await dial(limit.signal);
    } catch (error) {
      cancel.throwIfAborted();
      if (!(error instanceof NotReady)) throw error;
      if (Date.now() >= deadline)
        throw new UserError(`${error.state} Gave up after ${timeout / 1000} s. ${error.advice}`.trim());
      if (error.state !== state) host.onWaiting(`${(state = error.state)} Waiting for the JVM.`);
    } finally {
      clearTimeout(timer);
      cancel.removeEventListener('abort', abort);
    }
    const wait = Math.min(pause, Math.max(0, deadline - Date.now()));
    await sleep(wait, undefined, { signal: cancel }).catch(expecting('ABORT_ERR'));
  }
}
