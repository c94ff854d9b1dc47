import { once } from 'node:events';
import { createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import { expecting, isSystemError } from '../util/failures';

/** Trying several addresses gives an AggregateError, and writing after the peer's end an EPIPE of Node's own. */
export const ifDisconnected = expecting(isSystemError, AggregateError, 'EPIPE');

/** Listens on a free port that only this machine can reach. */
export async function listenOnLoopback(
  onConnection: (socket: Socket) => void,
): Promise<{ server: Server; port: number }> {
  const server = createServer({ noDelay: true }, (socket) => onConnection(socket.on('error', ifDisconnected)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { server, port: (server.address() as AddressInfo).port };
}
