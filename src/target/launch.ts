import type { Socket } from 'node:net';
import { isCaptured, type LaunchConfig } from '../config/attributes';
import { placesIn } from '../project/build/model';
import { titleOf, type JavaEntry, type LaunchPlan } from '../project/launch/launchPlan';
import { abortable, Deferred } from '../util/async';
import { UserError } from '../util/errors';
import { expecting, isSystemError } from '../util/failures';
import { discard } from '../util/files';
import { runTool } from '../util/processes';
import { scratchFolder } from '../util/scratch';
import { Vm } from '../vm/vm';
import { startCaptured, type OutputSink } from './capturedProgram';
import { javaArguments } from './javaArguments';
import { isHangUp } from './dialer';
import { listenOnLoopback } from './sockets';
import type { PinnedClasses } from './pinnedClasses';
import type { Command, Program } from './program';
import { recorderOption } from './recorderOption';
import type { RunInTerminal } from './terminalProgram';
import type { TestResult } from './tests/testResult';

export interface LaunchHost {
  readonly signal: AbortSignal;
  readonly recordsAsyncStacks: boolean;
  readonly output: OutputSink;
  readonly runInTerminal: RunInTerminal;
  readonly onTestResult: (result: TestResult) => void;
  /** The process runs, and has not dialled yet. */
  readonly onStarted: () => unknown;
}

export interface Launched {
  readonly program: Program;
  /** Undefined when running without debugging. */
  readonly vm: Vm | undefined;
  /** A private folder at the head of the class path. */
  readonly overlay: string | undefined;
  /** Puts the launch's own version of these class files there, if they have been rewritten. */
  readonly pin?: (files: readonly string[]) => Promise<void>;
  /** A build may start one JVM after another. Gives undefined when it has ended. */
  readonly nextVm?: () => Promise<Vm | undefined>;
  /** What the runner has found no test for. It is complete once the program has exited. */
  readonly unmatched?: readonly string[];
  /** The process id of the build's JVM, where it can be told. */
  readonly forkedPid?: () => Promise<number | undefined>;
}

/** Starts the JVM, suspended, and waits for it to dial a listener that takes this one connection. */
export async function launch(
  config: LaunchConfig,
  plan: LaunchPlan & { entry: JavaEntry },
  host: LaunchHost,
): Promise<Launched> {
  const dialled = new Deferred<Socket>();
  const listener = config.noDebug
    ? undefined
    : await listenOnLoopback((socket) => {
        listener?.server.close();
        dialled.resolve(socket);
      });
  const folders: string[] = [];
  const scratch = async (): Promise<string> => folders[folders.push(await scratchFolder('run')) - 1] as string;
  let pinned: PinnedClasses | undefined;
  const cleanUp = async (): Promise<unknown> => (await pinned?.close(), Promise.all(folders.map(discard)));
  let program: Program | undefined;
  try {
    const outputs = plan.build ? placesIn(plan.build.model).flatMap(({ set }) => set.outputs) : [];
    const isOfBuild = (entry: string): boolean => outputs.includes(entry);
    // A patch reaches only one of a project's modules.
    const isBuiltHere = plan.compiled !== undefined || (plan.build !== undefined && !plan.modulePath.some(isOfBuild));
    const overlay = listener && isBuiltHere ? await scratch() : undefined;
    // Devtools is there to load what has been rewritten.
    const isPinned = overlay && plan.build && !plan.classPath.some((entry) => entry.includes('spring-boot-devtools'));
    if (isPinned)
      pinned = new (await import('./pinnedClasses')).PinnedClasses(plan.classPath.filter(isOfBuild), overlay);
    const recorder = host.recordsAsyncStacks ? await recorderOption(config, plan) : [];
    const args = await javaArguments(config, plan, { port: listener?.port, recorder, overlay, scratch });
    const { cwd, env, stdin } = plan;
    const command = {
      title: titleOf(plan),
      executable: plan.jdk.java,
      args,
      cwd,
      env,
      stdin,
      isDebugged: !config.noDebug,
    };
    const started = await startProgram(command, config, host);
    program = { ...started, exited: started.exited.finally(cleanUp) };
    if (!listener) return { program, vm: undefined, overlay };

    const { exited } = program;
    // A JVM that rejects its options hangs up, and has said why once it has exited.
    const connected = dialled.promise
      .then((socket) => Vm.connect(socket, host.signal))
      .catch((error: Error) => (isHangUp(error) ? exited : Promise.reject(error)));
    const vm = await abortable(Promise.race([connected, exited]), host.signal);
    if (vm instanceof Vm) return { program, vm, overlay, pin: pinned?.pin };
    throw await failedStart(program, config, plan);
  } catch (error) {
    program?.signal('SIGKILL');
    await (program?.exited ?? cleanUp());
    throw error;
  } finally {
    listener?.server.close();
  }
}

export async function startProgram(command: Command, config: LaunchConfig, host: LaunchHost): Promise<Program> {
  const program = await (isCaptured(config)
    ? startCaptured(command, config.encoding, host.output)
    : (await import('./terminalProgram')).startInTerminal(command, host.runInTerminal, host.signal));
  host.onStarted();
  return program;
}

async function failedStart(program: Program, config: LaunchConfig, plan: LaunchPlan): Promise<UserError> {
  // What went to a terminal cannot be read back, but the JVM says the same about its options when asked for its version.
  const askAgain = async (): Promise<string> => {
    const result = await runTool(plan.jdk.java, [...config.vmArgs, '-version'], {
      cwd: plan.cwd,
      signal: AbortSignal.timeout(5000),
    }).catch(expecting(isSystemError, DOMException));
    return result?.code ? result.output : 'The terminal shows why.';
  };
  const words = isCaptured(config) ? program.firstWords() : await askAgain();
  return new UserError(
    `The JVM exited with code ${await program.exited} before it could be debugged. Check "vmArgs".\n${words.trim()}`,
  );
}
