// `jvm-debug dap`: the adapter as a program of its own.
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import type { Readable, Writable } from 'node:stream';
import { ignore, messageOf, UserError } from '../util/errors';
import { encodeMessage, MessageSplitter } from './framing';
import { untilDrained } from './outputBrakes';
import { Session } from './session';

export async function serve(args: readonly string[]): Promise<void> {
  const port = /^--port[ =](\d+)$/.exec(args.join(' '))?.[1];
  if (args.length > 0 && !(Number(port) <= 65535))
    throw new UserError(`"${args.join(' ')}" is not understood. Use: jvm-debug dap [--port N]`);
  const sessions = new Set<Session>();
  const exit = (): void =>
    void Promise.allSettled([...sessions].map((session) => session.close())).then(() =>
      process.stdout.write('', () => process.exit()),
    );
  const open = (input: Readable, output: Writable, onEnd: (session: Session) => void): void => {
    const session = sessionOn(input, output);
    sessions.add(session);
    const ended = new Promise((resolve) => {
      session.on('disconnected', resolve);
      output.on('error', resolve);
      for (const event of ['end', 'error', 'close']) input.on(event, resolve);
    });
    void ended.then(() => onEnd(session));
  };
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, exit);
  // A fault in one request must not take the user's program down with the adapter.
  process.on('unhandledRejection', (error) => console.error(error));
  if (port === undefined) return open(process.stdin, process.stdout, exit);

  const server = createServer({ noDelay: true }, (socket) =>
    open(socket, socket, (session) => {
      session
        .close()
        .catch(ignore)
        .finally(() => sessions.delete(session) && socket.end());
    }),
  );
  await once(server.listen(Number(port), '127.0.0.1'), 'listening').catch((error: unknown) => {
    throw new UserError(`Cannot listen on port ${port} (${messageOf(error)}). Choose another, or 0 for any free one.`);
  });
  console.log(`JVM Debug is listening on 127.0.0.1:${(server.address() as AddressInfo).port}`);
}

function sessionOn(input: Readable, output: Writable): Session {
  const session = new Session(untilDrained(output));
  const splitter = new MessageSplitter();
  // Any web page can post to a loopback port, with requests in the body. So a socket must speak DAP from its first byte.
  let isTrusted = input === process.stdin;
  session.onDidSendMessage((message) => output.writable && output.write(encodeMessage(message)));
  input.on('data', (chunk: Buffer) => {
    for (const received of splitter.push(chunk)) {
      if ('fault' in received && !isTrusted) return void input.destroy();
      isTrusted = true;
      if ('fault' in received) session.ignoreMessage(received.fault);
      else session.handleMessage(received.message);
    }
  });
  return session;
}
