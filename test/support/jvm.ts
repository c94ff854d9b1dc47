import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { afterTest } from './cleanUp';
import { fixtureClasses, fixtureFolders, fixtureSource } from './jdks';
import { QUICK_START, Session } from './session';

/** A process that the test starts, with what it has printed. */
export class Process {
  output = '';

  constructor(command, args, options = {}) {
    this.child = spawn(command, args, options);
    this.pid = this.child.pid;
    this.exited = once(this.child, 'close').then(([code, signal]) => code ?? signal);
    this.child.stdin.on('error', () => {});
    for (const stream of [this.child.stdout, this.child.stderr]) {
      stream.setEncoding('utf8').on('data', (text) => this.child.emit('output', (this.output += text)));
    }
    afterTest(() => {
      this.child.kill('SIGKILL');
      return this.exited;
    });
  }

  async untilOutput(pattern) {
    while (!pattern.test(this.output)) {
      const hasEnded = await Promise.race([once(this.child, 'output').then(() => false), this.exited.then(() => true)]);
      if (hasEnded && !pattern.test(this.output)) throw new Error(`ended without printing ${pattern}:\n${this.output}`);
    }
    return pattern.exec(this.output);
  }

  type(line) {
    this.child.stdin.write(`${line}\n`);
  }
}

export function agent(options) {
  return `-agentlib:jdwp=transport=dt_socket,${options}`;
}

export function runFixture(jdk, mainClass, vmArgs, { args = [], classes = fixtureClasses(jdk), ...options } = {}) {
  return new Process(jdk.java, [...QUICK_START, ...vmArgs, '-cp', classes, mainClass, ...args], options);
}

/**
 * A fixture that listens for a debugger on a fixed loopback port. One that `outlastsKills` listens again whatever a
 * killed adapter has left behind, with the option that docs/safety.md names.
 */
export async function listeningFixture(
  jdk,
  mainClass,
  { suspend = 'n', port, vmArgs = [], args, classes, outlastsKills } = {},
) {
  port ??= await freePort();
  const more = outlastsKills && jdk.version >= 21 ? ',includevirtualthreads=y' : '';
  const listening = agent(`server=y,suspend=${suspend},address=127.0.0.1:${port}${more}`);
  const jvm = runFixture(jdk, mainClass, [listening, ...vmArgs], { args, classes });
  await jvm.untilOutput(/Listening for transport/);
  return Object.assign(jvm, { port });
}

export async function attach(jdk, mainClass, { breakAt, filters, before, ...config }) {
  return (await Session.open()).start(
    'attach',
    { cwd: fixtureFolders(jdk)[0], ...config },
    { file: fixtureSource(jdk, mainClass), breakAt, filters, before },
  );
}

/** A loopback server for one test. */
export async function serve(onConnection, host = '127.0.0.1', port = 0) {
  const sockets = [];
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.push(socket.on('error', () => {}));
    onConnection(socket);
  }).listen(port, host);
  await once(server, 'listening');
  afterTest(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return Object.assign(server, { port: server.address().port });
}

/** A forwarded port, behind which no process of this machine can be seen. */
export async function forwarded(port) {
  const links = [];
  const server = await serve((socket) => {
    const far = connect({ port, host: '127.0.0.1', noDelay: true }).on('error', () => socket.destroy());
    links.push(socket, far);
    socket.pipe(far).pipe(socket);
  });
  return { port: server.port, cut: () => links.forEach((link) => link.resetAndDestroy()) };
}

/** Below the range from which the system gives out ports, so that no other socket takes it in the meantime. */
export async function freePort() {
  for (;;) {
    const port = 20_000 + Math.floor(Math.random() * 10_000);
    const server = await serve(() => {}, '127.0.0.1', port).catch(() => undefined);
    if (server) return once(server.close(), 'close').then(() => port);
  }
}

export function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Checks that a debugger can stop app.Server at a request, and that the request is answered afterwards. */
export async function expectRoundTrip(session, jvm, word = 'hello') {
  jvm.type(word);
  await session.expectStop('answer', { request: `"${word}"` });
  await session.continue();
  await jvm.untilOutput(new RegExp(`^${word.toUpperCase()}$`, 'm'));
}
