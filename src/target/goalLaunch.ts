// A launch through the build. The tool runs as it would in a terminal, and each JVM that it forks dials the debugger.
import type { Socket } from 'node:net';
import path from 'node:path';
import { isCaptured, type LaunchConfig } from '../config/attributes';
import { built, type ProjectBuild } from '../project/build/builds';
import type { LaunchPlan } from '../project/launch/launchPlan';
import { commandFor, failureOf } from '../project/build/toolRun';
import { abortable, Deferred, filterAsync } from '../util/async';
import { UserError } from '../util/errors';
import { discard, stampBeforeNow } from '../util/files';
import { scratchFolder } from '../util/scratch';
import { Vm } from '../vm/vm';
import { Epilogue } from './epilogue';
import { debugArguments, streamEncodings } from './javaArguments';
import { ifNotAnAgent } from './dialer';
import { startProgram, type Launched, type LaunchHost } from './launch';
import { commandLineOf } from './local/commandLines';
import { perfDataFiles } from './local/perfData';
import { listenOnLoopback } from './sockets';
import type { Program } from './program';
import { recorderOption } from './recorderOption';

/** A failed build says why at its end. */
const KEPT_OUTPUT = 200_000;

export async function launchGoal(
  config: LaunchConfig,
  plan: LaunchPlan,
  words: readonly string[],
  build: ProjectBuild,
  host: LaunchHost,
): Promise<Launched> {
  const folder = await scratchFolder('goal');
  const callers = new Callers();
  const listener = config.noDebug ? undefined : await listenOnLoopback((socket) => callers.add(socket));
  const cleanUp = async (): Promise<void> => {
    listener?.server.close();
    callers.close();
    await discard(folder);
  };
  let printed = '';
  const epilogues = { stdout: new Epilogue(), stderr: new Epilogue() };
  const startedAt = stampBeforeNow();
  const reportTests = async (): Promise<void> => {
    if (build.set === 'main') return;
    const { resultsOfBuild } = await import('./tests/buildResults');
    for (const result of await resultsOfBuild(build.model, startedAt)) host.onTestResult(result);
  };
  const show: LaunchHost['output'] = (text, stream) => (text ? host.output(text, stream) : undefined);
  const showRest = (): void => {
    for (const stream of ['stdout', 'stderr'] as const) void show(epilogues[stream].rest(), stream);
  };
  const output: LaunchHost['output'] = (text, stream) => {
    if (!callers.hasHadAny) printed = (printed + text).slice(-KEPT_OUTPUT);
    return show(epilogues[stream].without(text), stream);
  };
  let program: Program | undefined;
  try {
    const { agent, vmArgs } = debugArguments(config, listener?.port);
    const isGradle = build.builder.project.tool === 'gradle';
    const mark = isGradle ? `-Djvmdebug.launch=${path.basename(folder)}` : undefined;
    // Gradle reads the output of a JVM itself, and tells it how to write.
    const encodings = isGradle ? [] : streamEncodings(config, build.builder.jdk.version);
    const recorder = host.recordsAsyncStacks ? await recorderOption(config, plan) : [];
    const goal = {
      words,
      test: plan.test,
      env: plan.env,
      stdin: plan.stdin,
      encoding: config.encoding,
      vmArgs: [...recorder, ...agent, mark ?? [], ...encodings, ...plan.vmArgs, ...vmArgs].flat(),
      args: config.args,
      isInteractive: !isCaptured(config),
    };
    const tool = await commandFor(build.builder, { kind: 'goal', goal, model: build.model }, folder);
    const env = { ...tool.env, ...plan.env };
    const command = {
      ...tool,
      title: words.join(' '),
      env,
      isDebugged: !config.noDebug,
      isTool: true,
      mark,
      stdin: isGradle ? undefined : plan.stdin,
    };
    const started = await startProgram(command, { ...config, encoding: tool.encoding }, { ...host, output });
    program = {
      ...started,
      exited: started.exited.finally(showRest).finally(() => Promise.all([reportTests(), cleanUp()])),
      signal: (name) => {
        for (const epilogue of Object.values(epilogues)) epilogue.expect();
        started.signal(name);
      },
    };
    if (!listener) return { program, vm: undefined, overlay: undefined };

    const vm = await abortable(callers.next(), host.signal);
    const forkedPid = (): Promise<number | undefined> => pidWith(agent.join(' '));
    if (vm) return { program, vm, overlay: undefined, nextVm: () => callers.next(), forkedPid };
    const code = await program.exited;
    if (code !== 0 && isCaptured(config)) throw await failureOf(build.builder, printed);
    // What went to a terminal cannot be read back, but a build finds the same compile errors.
    if (code !== 0) await built(build.builder, build.set, { signal: host.signal, onBuild: () => undefined });
    throw new UserError(
      code === 0
        ? `"${words.join(' ')}" ended without starting a JVM that can be debugged. Use a goal that forks one, such as test, spring-boot:run or run, or set "mainClass" instead.`
        : `"${words.join(' ')}" failed with code ${code} before it started a JVM. The terminal shows why.`,
    );
  } catch (error) {
    program?.signal('SIGKILL');
    await (program?.exited ?? cleanUp());
    throw error;
  }
}

/**
 * The one local JVM that has this option. The tool has it too, but only as the value of a property. A JVM that waits for
 * its debugger has not published its options yet, so this needs a system that shows command lines.
 */
async function pidWith(option: string): Promise<number | undefined> {
  const hasOption = async (pid: number): Promise<boolean> => (await commandLineOf(pid)).options.includes(option);
  const [only, second] = await filterAsync([...(await perfDataFiles()).keys()], hasOption);
  return second ? undefined : only;
}

/** The JVMs that have dialled. Each waits before its first instruction until it is its turn. */
class Callers {
  private readonly waiting: Socket[] = [];
  private changed = new Deferred();
  private isClosed = false;
  hasHadAny = false;

  add(socket: Socket): void {
    this.hasHadAny = true;
    this.waiting.push(socket);
    this.changed.resolve();
  }

  close(): void {
    this.isClosed = true;
    for (const socket of this.waiting.splice(0)) socket.destroy();
    this.changed.resolve();
  }

  /** Undefined once the tool has ended. */
  async next(): Promise<Vm | undefined> {
    while (!this.isClosed) {
      const socket = this.waiting.shift();
      if (!socket) await (this.changed = new Deferred()).promise;
      // A JVM that rejects its options has gone again by now.
      const vm = socket && (await Vm.connect(socket).catch(ifNotAnAgent));
      if (vm) return vm;
    }
    return undefined;
  }
}
