import { once } from 'node:events';
import { createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import { abortable, Deferred } from '../util/async';
import { messageOf, systemCode, UserError } from '../util/errors';
import { ifSystemError } from '../util/failures';
import { Vm } from '../vm/vm';
import { parseAllowList } from './allowList';
import { addressText, ifNotAnAgent, NotReady, type AttachHost, type Dialer } from './dialer';
import { ifDisconnected } from './sockets';

/** Waits for a JVM that was started with server=n. After a reconnect, the port is the one that was chosen first. */
export function listeningDialer(
  host: string,
  askedPort: number,
  allow: readonly string[] | undefined,
  client: AttachHost,
): Dialer {
  const isAllowed = allow ? parseAllowList(allow) : () => true;
  let port = askedPort;
  return async (signal) => {
    const arrived = new Deferred<Vm>();
    const [servers, sockets] = [[] as Server[], new Set<Socket>()];
    // A refused or silent peer must not keep the JVM out.
    const accept = (socket: Socket): void => {
      const peer = socket.on('error', ifDisconnected).remoteAddress?.replace(/^::ffff:(?=.*\.)/, '') ?? '';
      if (!isAllowed(peer))
        return void (client.say(`Refused a connection from ${peer}, which "allow" does not list.`), socket.destroy());
      sockets.add(socket);
      Vm.connect(socket).then(
        (vm) => (sockets.delete(socket) ? (closeAll(), arrived.resolve(vm)) : socket.destroy()),
        (error: unknown) => (sockets.delete(socket), ifNotAnAgent(error)),
      );
    };
    const closeAll = (): void => {
      for (const server of servers.splice(0)) server.close();
      for (const socket of sockets) socket.destroy();
      sockets.clear();
    };
    const listen = async (address: string | undefined): Promise<void> => {
      const server = createServer({ noDelay: true, keepAlive: true }, accept).listen(port, address);
      await once(server, 'listening');
      servers.push(server);
      port = (server.address() as AddressInfo).port;
    };
    try {
      await listen(host === 'localhost' ? '127.0.0.1' : host === '*' ? undefined : host).catch((error: unknown) => {
        const cause = systemCode(error) === 'EADDRINUSE' ? 'the port is in use' : messageOf(error);
        throw new UserError(
          `Cannot listen on ${addressText(host, port)}: ${cause}. Choose another "port", or check "hostName".`,
        );
      });
      if (host === 'localhost') await listen('::1').catch(ifSystemError);
      const flag = `-agentlib:jdwp=transport=dt_socket,server=n,address=${addressText(host === '*' ? 'THIS-HOST' : host, port)}`;
      if (!allow && !/^(localhost|127\..*|::1)$/.test(host))
        client.say('Any machine that can reach this port can pose as the JVM. Set "allow" to limit that.');
      client.onWaiting(`Listening on ${addressText(host, port)}. Start the JVM with ${flag}`);
      return await abortable(arrived.promise, signal).catch((error: unknown) => {
        throw signal.aborted
          ? new NotReady(`No JVM connected to ${addressText(host, port)}.`, `Start it with ${flag}`)
          : error;
      });
    } finally {
      closeAll();
    }
  };
}
