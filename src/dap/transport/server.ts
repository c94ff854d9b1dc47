// `jvm-debug dap`: the adapter as a program of its own.
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import type { Readable, Writable } from 'node:stream';
import { ifVmGone } from '../../jdwp/errors';
import { messageOf, UserError } from '../../util/errors';
import { DapConnection } from '../connection';
import { encodeMessage, MessageSplitter } from './framing';
import { untilDrained } from './outputBrakes';

export async function serve(args: readonly string[]): Promise<void> {
  const port = /^--port[ =](\d+)$/.exec(args.join(' '))?.[1];
  if (args.length > 0 && !(Number(port) <= 65535))
    throw new UserError(`"${args.join(' ')}" is not understood. Use: jvm-debug dap [--port N]`);
  const connections = new Set<DapConnection>();
  const exit = (): void =>
    void Promise.all([...connections].map((connection) => connection.close().catch(ifVmGone))).then(() =>
      process.stdout.write('', () => process.exit()),
    );
  const open = (input: Readable, output: Writable, onEnd: (connection: DapConnection) => void): void => {
    const connection = connectionOn(input, output);
    connections.add(connection);
    const ended = new Promise((resolve) => {
      connection.on('disconnected', resolve);
      output.on('error', resolve);
      for (const event of ['end', 'error', 'close']) input.on(event, resolve);
    });
    void ended.then(() => onEnd(connection));
  };
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, exit);
  // A fault in one request must not take the user's program down with the adapter.
  process.on('unhandledRejection', (error) => console.error(error));
  if (port === undefined) return open(process.stdin, process.stdout, exit);

  const server = createServer({ noDelay: true }, (socket) =>
    open(socket, socket, (connection) => {
      connection
        .close()
        .catch(ifVmGone)
        .finally(() => connections.delete(connection) && socket.end());
    }),
  );
  await once(server.listen(Number(port), '127.0.0.1'), 'listening').catch((error: unknown) => {
    throw new UserError(`Cannot listen on port ${port} (${messageOf(error)}). Choose another, or 0 for any free one.`);
  });
  console.log(`JVM Debug is listening on 127.0.0.1:${(server.address() as AddressInfo).port}`);
}

function connectionOn(input: Readable, output: Writable): DapConnection {
  const connection = new DapConnection(untilDrained(output));
  const splitter = new MessageSplitter();
  // Any web page can post to a loopback port, with requests in the body. So a socket must speak DAP from its first byte.
  let isTrusted = input === process.stdin;
  connection.onDidSendMessage((message) => output.writable && output.write(encodeMessage(message)));
  input.on('data', (chunk: Buffer) => {
    for (const received of splitter.push(chunk)) {
      if ('fault' in received && !isTrusted) return void input.destroy();
      isTrusted = true;
      if ('fault' in received) connection.ignoreMessage(received.fault);
      else connection.handleMessage(received.message);
    }
  });
  return connection;
}
