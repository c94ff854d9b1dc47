// Starts jvm/test-runner, which reports over a socket, since its output may go to a terminal.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import type { Socket } from 'node:net';
import path from 'node:path';
import { createInterface } from 'node:readline';
import type { LaunchConfig } from '../../config/attributes';
import type { JavaEntry, LaunchPlan, TestRun } from '../../project/launch/launchPlan';
import { settlesWithin } from '../../util/async';
import { expecting } from '../../util/failures';
import { discard } from '../../util/files';
import { scratchFolder } from '../../util/scratch';
import { launch, type Launched, type LaunchHost } from '../launch';
import { ifDisconnected, listenOnLoopback } from '../sockets';
import type { TestResult } from './testResult';

/** A process that a test has started can hold the socket open. */
const DRAIN_MS = 1000;

type Report = ({ event: 'result' } & TestResult) | { event: 'unmatched'; test: string };

export async function launchTests(
  config: LaunchConfig,
  plan: LaunchPlan & { entry: JavaEntry },
  tests: TestRun,
  host: LaunchHost,
): Promise<Launched> {
  const token = randomBytes(16).toString('hex');
  const unmatched: string[] = [];
  const sockets: Socket[] = [];
  const onReport = ({ event, ...report }: Report): void =>
    event === 'result' ? host.onTestResult(asWritten(report as TestResult, tests)) : void unmatched.push(report.test);
  const folder = await scratchFolder('tests');
  const { server, port } = await listenOnLoopback((socket) => {
    sockets.push(socket);
    readReports(socket, token, onReport);
  });
  const cleanUp = async (): Promise<void> => {
    // What was sent just before the exit may not have been read yet.
    await settlesWithin(once(server.close(), 'close'), DRAIN_MS);
    for (const socket of sockets) socket.destroy();
    await discard(folder);
  };
  try {
    const request = path.join(folder, 'request');
    await writeFile(request, requestFor(tests, port, token));
    const launched = await launch({ ...config, args: [request] }, plan, host);
    const { program } = launched;
    return { ...launched, unmatched, program: { ...program, exited: program.exited.finally(cleanUp) } };
  } catch (error) {
    await cleanUp();
    throw error;
  }
}

function asWritten(result: TestResult, { internalSuffix }: TestRun): TestResult {
  if (!internalSuffix) return result;
  const plain = (text: string): string => text.replace(internalSuffix, '');
  return { ...result, test: plain(result.test), name: plain(result.name), methodName: plain(result.methodName) };
}

function requestFor({ selected, includeTags, excludeTags }: TestRun, port: number, token: string): string {
  const lines = [
    ['port', port],
    ['token', token],
    ...selected.map(({ text, className, method, invocation }) => [
      'select',
      text,
      className,
      method,
      invocation.join(),
    ]),
    ...includeTags.map((tag) => ['includeTag', tag]),
    ...excludeTags.map((tag) => ['excludeTag', tag]),
  ];
  return lines.map((line) => `${line.join('\t')}\n`).join('');
}

function readReports(socket: Socket, token: string, onReport: (report: Report) => void): void {
  let isTrusted = false;
  createInterface({ input: socket })
    .on('error', ifDisconnected)
    .on('line', (line) => {
      if (!isTrusted) return void ((isTrusted = line === token && !socket.destroyed) || socket.destroy());
      try {
        onReport(JSON.parse(line) as Report);
      } catch (error) {
        // A JVM that is killed leaves half a line.
        expecting(SyntaxError)(error);
      }
    });
}
