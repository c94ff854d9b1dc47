// `jvm-debug dap`: the adapter as a program of its own.
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { ignore, messageOf, UserError } from '../util/errors';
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
  const open = (
    input: NodeJS.ReadableStream,
    output: NodeJS.WritableStream,
    onEnd: (session: Session) => void,
  ): void => {
    const session = new Session();
    sessions.add(session);
    session.on('error', ({ body }: { body?: unknown }) => console.error(body)).on('disconnected', () => onEnd(session));
    session.start(input, output);
    input.on('end', () => onEnd(session)).on('error', () => onEnd(session));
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
