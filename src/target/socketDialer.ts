import { once } from 'node:events';
import { connect, type LookupFunction, type Socket } from 'node:net';
import { HandshakeFailed } from '../jdwp/errors';
import { escapeUnprintable } from '../java/literals';
import { Deferred } from '../util/async';
import { messageOf, systemCode, UserError } from '../util/errors';
import { Vm } from '../vm/vm';
import { addressText, isHangUp, NotReady } from './dialer';
import { listeningFlag } from './local/agentOptions';
import { ifDisconnected } from './sockets';

/** An agent answers at once. After this long, the peer may be an HTTP server that waits for the rest of a request. */
const SILENCE_MS = 700;

/** The hosts file often gives only one of the two, and the JVM may have bound the other. */
const bothLoopbacks: LookupFunction = (_host, _options, done) =>
  done(null, [
    { address: '127.0.0.1', family: 4 },
    { address: '::1', family: 6 },
  ]);

function open(host: string, port: number): Socket {
  return connect({
    host,
    port,
    noDelay: true,
    keepAlive: true,
    autoSelectFamily: true,
    lookup: host === 'localhost' ? bothLoopbacks : undefined,
  }).on('error', ifDisconnected);
}

export async function dialSocket(host: string, port: number, signal: AbortSignal): Promise<Vm> {
  const address = addressText(host, port);
  const socket = open(host, port);
  try {
    await once(socket, 'connect', { signal });
  } catch (error) {
    socket.destroy();
    const code = systemCode(error);
    if (code === 'ENOTFOUND' || code === 'EAI_AGAIN')
      throw new UserError(`The host ${host} is unknown. Check "hostName".`);
    if (code === 'ECONNREFUSED')
      throw new NotReady(
        `Nothing is listening on ${address}.`,
        `Start the JVM with ${listeningFlag(port)}, or check that no other debugger is attached.`,
      );
    throw new NotReady(
      `${address} cannot be reached${signal.aborted ? '' : ` (${code ?? messageOf(error)})`}.`,
      'Check the host and any firewall, or use a "tunnel".',
    );
  }

  // Asked on a connection of its own: leaving an agent that is merely slow would let a suspended JVM run off.
  const reply = new Deferred<never>();
  let question: Socket | undefined;
  const ask = (): void => {
    if (socket.bytesRead > 0) return;
    question = open(host, port).once('data', (data) => reply.reject(new HandshakeFailed(data.toString('latin1'))));
    question.write('?\r\n\r\n');
  };
  const timer = setTimeout(ask, SILENCE_MS);
  const ownAddress = socket.localAddress;
  try {
    return await Promise.race([Vm.connect(socket, signal), reply.promise]);
  } catch (error) {
    socket.destroy();
    if (error instanceof HandshakeFailed && error.received) throw notAnAgent(address, error.received);
    if (signal.aborted)
      throw new NotReady(
        `${address} accepts connections, but does not answer as a debug agent.`,
        "It may be the application's own port, such as its HTTP port. Use the address= of -agentlib:jdwp.",
      );
    if (!isHangUp(error)) throw error;
    throw new NotReady(
      `${address} closed the connection without a handshake.`,
      `If the agent has an allow= list, it refused this machine: add ${ownAddress}. If the port is forwarded, no JVM listens behind it yet.`,
    );
  } finally {
    clearTimeout(timer);
    question?.destroy();
  }
}

export function notAnAgent(address: string, received: string): UserError {
  const what = received.startsWith('HTTP/')
    ? "is an HTTP server, probably the application's own port"
    : `answered "${escapeUnprintable(received.slice(0, 40))}", so it is not a debug agent`;
  return new UserError(`${address} ${what}. Use the port in the address= of -agentlib:jdwp.`);
}
