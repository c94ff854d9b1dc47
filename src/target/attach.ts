import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { AttachConfig } from '../config/attributes';
import { HandshakeFailed } from '../jdwp/errors';
import { messageOf, systemCode, UserError } from '../util/errors';
import { Vm } from '../vm/vm';

const RETRY_MS = 200;
/** Even `"timeout": 0` gets one fair try. */
const SHORTEST_TRY_MS = 1000;

export interface AttachHost {
  readonly signal: AbortSignal;
  /** Told once, when the first try has failed. */
  onWaiting(message: string): void;
}

export async function attach({ hostName, port, timeout }: AttachConfig, host: AttachHost): Promise<Vm> {
  if (!port) throw new UserError('Set "port" to the port of the JVM\'s debug agent.');
  const address = `${hostName}:${port}`;
  const deadline = Date.now() + timeout;
  for (let attempt = 0; ; attempt++) {
    const signal = AbortSignal.any([
      host.signal,
      AbortSignal.timeout(Math.max(SHORTEST_TRY_MS, deadline - Date.now())),
    ]);
    const socket = connect({ host: hostName, port, noDelay: true, autoSelectFamily: true });
    try {
      await once(socket, 'connect', { signal });
      return await Vm.connect(socket, signal);
    } catch (error) {
      socket.destroy();
      host.signal.throwIfAborted();
      if (systemCode(error) === 'ENOTFOUND') throw new UserError(`The host ${hostName} is unknown. Check "hostName".`);
      if (error instanceof HandshakeFailed && error.received)
        throw new UserError(`${address} is not a Java debug agent. Use the port of -agentlib:jdwp.`);
      if (Date.now() + RETRY_MS >= deadline) {
        throw new UserError(
          systemCode(error) === 'ECONNREFUSED'
            ? `Nothing is listening on ${address} after ${timeout / 1000} s. Start the JVM with -agentlib:jdwp=transport=dt_socket,server=y,suspend=n,address=${port}, or check that no other debugger is attached.`
            : `No debug agent answered on ${address} (${messageOf(error)}).`,
        );
      }
    }
    if (attempt === 0) host.onWaiting(`Nothing is listening on ${address} yet. Waiting for the JVM.`);
    await sleep(RETRY_MS);
  }
}
