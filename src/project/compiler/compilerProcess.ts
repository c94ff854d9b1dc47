// The resident javac of jvm/compiler: one for each JDK, shared by all of a user's adapters.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { stat } from 'node:fs/promises';
import { connect, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { jvmFile } from '../../java/jvmFiles';
import { hasTrait } from '../../java/releases';
import { abortable, PromiseCache, settlesWithin } from '../../util/async';
import { cacheFolder } from '../../util/cacheFolder';
import { messageOf, UserError } from '../../util/errors';
import { expecting, isSystemError } from '../../util/failures';
import { textAt, writeWhole } from '../../util/files';
import { quickHash } from '../../util/hashes';
import { withoutDebugAgent, withUnicodeLocale } from '../../util/processes';
import { executable, toolOf, type Jdk } from '../jdk';

const IDLE_MS = 30 * 60_000;
/** Another program may have the port of a compiler that has ended. */
const LEASE_MS = 3000;
/** The editor or shell that started this process, read while it is sure to be the parent. */
const HEIR = process.ppid;
/** The optimizing compiler would take a core from the program, and the heap is given back between compilations. */
const JVM_OPTIONS = [
  '-XX:+IgnoreUnrecognizedVMOptions',
  '-XX:TieredStopAtLevel=1',
  '-XX:+UseSerialGC',
  '-XX:MaxHeapFreeRatio=50',
  '-XX:-UsePerfData',
  '-Xshare:auto',
  '-Duser.language=en',
];
/** Annotation processors reach into javac. */
const OPENED = ['api', 'code', 'comp', 'file', 'jvm', 'main', 'model', 'parser', 'processing', 'tree', 'util'];

export type Request = readonly (readonly [key: string, value: string])[];

export interface Answer {
  readonly outcome: string;
  readonly output: string;
  /** Each value of any other key. */
  readonly all: (key: string) => string[];
}

interface Address {
  readonly port: number;
  readonly token: string;
}

const leased = new PromiseCache<string, Address>();
const ifGone = expecting(isSystemError, 'EPIPE');

/** A compiler that dies meanwhile is replaced, once. */
export async function askCompiler(jdk: Jdk, request: Request, signal?: AbortSignal): Promise<Answer> {
  const { mtimeMs, size } = await stat(jvmFile('compiler.jar'));
  const locale = [process.env.LC_ALL, process.env.LC_CTYPE, process.env.LANG];
  const identity = [jdk.home, jdk.release, jvmFile('compiler.jar'), mtimeMs, size, locale];
  const file = cacheFolder('compilers', `${quickHash(JSON.stringify(identity)).toString(36)}`);
  for (let tries = 0; tries < 2; tries++) {
    const address = await abortable(
      leased.get(file, () => leaseOne(jdk, file)),
      signal,
    );
    const { socket, answer } = send(address, request);
    const answered = await abortable(answer, signal).finally(() => socket.destroy());
    if (answered) return answered;
    leased.delete(file);
  }
  throw new UserError(
    `The compiler of ${jdk.home} ended twice without an answer. It may lack memory, or an annotation processor ends it. Try the build in a terminal.`,
  );
}

/** `file` names the compiler that was started last. */
async function leaseOne(jdk: Jdk, file: string): Promise<Address> {
  const known = addressIn(await textAt(file));
  if (known && (await lease(known, file, LEASE_MS))) return known;
  const { address, release } = await startCompiler(jdk);
  await lease(address, file).finally(release);
  await writeWhole(file, `listening ${address.port} ${address.token}\n`, 0o600).catch(ifGone);
  return address;
}

function addressIn(text: string): Address | undefined {
  const [, port, token] = /^listening (\d+) (\S+)\r?\n/m.exec(text) ?? [];
  return token && Number(port) <= 65535 ? { port: Number(port), token } : undefined;
}

/** The compiler ends with this process, unless that ends in good order: then it waits for the editor's next adapter. */
async function lease(address: Address, file: string, patienceMs?: number): Promise<boolean> {
  const { socket, answer } = send(address, [['task', 'lease']]);
  if ((patienceMs && !(await settlesWithin(answer, patienceMs))) || (await answer)?.outcome !== 'leased') {
    socket.destroy();
    return false;
  }
  const bequeath = (): void => void socket.write(encode([['heir', `${HEIR}`]]));
  process.once('exit', bequeath);
  socket.unref().on('close', () => {
    process.off('exit', bequeath);
    leased.delete(file);
  });
  return true;
}

/** The answer is undefined if the compiler has gone. */
function send({ port, token }: Address, request: Request): { socket: Socket; answer: Promise<Answer | undefined> } {
  const socket = connect({ port, host: '127.0.0.1', noDelay: true }).setEncoding('utf8').on('error', ifGone);
  socket.write(`${token}\n${encode(request)}`);
  let text = '';
  const all = (key: string): string[] =>
    text
      .split('\n')
      .filter((line) => line.startsWith(`${key}\t`))
      .map((line) => line.slice(key.length + 1).replaceAll('\0', '\n'));
  const valueOf = (key: string): string => all(key)[0] ?? '';
  const answer = new Promise<Answer | undefined>((resolve) => {
    socket.on('close', () => resolve(undefined));
    socket.on('data', (more: string) => {
      if ((text += more).endsWith('\n\n')) resolve({ outcome: valueOf('outcome'), output: valueOf('output'), all });
    });
  });
  return { socket, answer };
}

function encode(request: Request): string {
  return `${request.map(([key, value]) => `${key}\t${value.replace(/\r\n?|\n/g, '\0')}\n`).join('')}\n`;
}

/** Until `release`, it lives by the pipe to its input. */
async function startCompiler(jdk: Jdk): Promise<{ address: Address; release: () => void }> {
  const javac = await toolOf(jdk, 'javac');
  if (!javac)
    throw new UserError(
      `${jdk.home} has no javac, so it cannot compile sources. Install a full JDK, and set JAVA_HOME or jvmDebug.javaHome to it.`,
    );
  const java = path.join(path.dirname(javac), executable('java'));
  const isModular = hasTrait(jdk.version, 'modules');
  const classPath = [jvmFile('compiler.jar'), ...(isModular ? [] : [path.join(javac, '../../lib/tools.jar')])];
  const opens = isModular
    ? OPENED.map((name) => `--add-opens=jdk.compiler/com.sun.tools.javac.${name}=ALL-UNNAMED`)
    : [];
  const args = [
    ...JVM_OPTIONS,
    ...opens,
    '-cp',
    classPath.join(path.delimiter),
    'jvmdebug.compiler.Main',
    `${IDLE_MS}`,
  ];
  const env = withUnicodeLocale(withoutDebugAgent(process.env));
  // A collector that is named there would clash with ours.
  const isChosen = /-XX:\+Use\w+GC\b/.test([env.JAVA_TOOL_OPTIONS, env.JDK_JAVA_OPTIONS, env._JAVA_OPTIONS].join());
  const child = spawn(java, isChosen ? args.filter((arg) => arg !== '-XX:+UseSerialGC') : args, {
    // Windows could not remove a folder that it runs in.
    cwd: tmpdir(),
    env,
    detached: true,
    windowsHide: true,
  });
  let said = '';
  const address = await new Promise<Address | undefined>((resolve) => {
    for (const stream of [child.stdout, child.stderr])
      stream.setEncoding('utf8').on('data', (text: string) => {
        const found = addressIn((said += text));
        if (found) resolve(found);
      });
    once(child, 'close').then(
      () => resolve(undefined),
      (error: unknown) => resolve(void (said = messageOf(error))),
    );
  });
  if (!address)
    throw new UserError(`${java} could not start the compiler. Check that it runs. It said: ${said.trim()}`);
  child.unref();
  return { address, release: () => [child.stdin, child.stdout, child.stderr].forEach((stream) => stream.destroy()) };
}
