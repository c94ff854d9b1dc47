import { readLaunch, type LaunchConfig } from '../config/attributes';
import type { ClassQuery } from '../debug/classWatch';
import { stopAtEntry } from '../debug/entry';
import { HotSwap } from '../debug/hotSwap/hotSwap';
import { mainClassOfJar } from '../project/jars';
import { compilerOptions, planLaunch, sourceFoldersOf, type LaunchPlan } from '../project/launchPlan';
import { SourceFinder } from '../sources/sourceFinder';
import { isCaptured } from '../target/commandLine';
import { launch } from '../target/launch';
import type { Program } from '../target/program';
import { settlesWithin } from '../util/async';
import { ignore } from '../util/errors';
import type { Adapter } from './adapter';
import { reportingCompileErrors } from './compileErrors';
import type { RequestContext } from './handler';
import { HOOKS_MS, Run, TERMINATED } from './run';

export class LaunchRun extends Run {
  private finished: Promise<unknown> = Promise.resolve();
  private isTerminating = false;

  constructor(
    adapter: Adapter,
    given: object,
    private readonly config: LaunchConfig = readLaunch(given),
  ) {
    super(adapter, 'launch', given, config);
  }

  async terminate(): Promise<void> {
    await this.abandonStart();
    const { program, debuggee } = this;
    if (!program) return this.terminated();
    if (this.isTerminating) return program.signal('SIGKILL');
    this.isTerminating = true;
    await debuggee?.prepareShutdown();
    // Windows has no signal that a process can handle.
    if (process.platform === 'win32' && debuggee) debuggee.exit(TERMINATED).catch(() => program.signal('SIGKILL'));
    else program.signal('SIGTERM');
    debuggee?.start();
    debuggee?.resumeIfShutdownStalls(program.exited);
  }

  async end(terminateDebuggee = true): Promise<void> {
    if (!terminateDebuggee && this.program && !this.isTerminating) {
      this.program.letGo();
      await this.debuggee?.detach();
      this.program = undefined;
      return this.terminated();
    }
    await this.terminate();
    if (!(await settlesWithin(this.finished, HOOKS_MS))) this.program?.signal('SIGKILL');
    await settlesWithin(this.finished, HOOKS_MS);
  }

  protected async open({ seq }: RequestContext, signal: AbortSignal): Promise<void> {
    const { client } = this.adapter;

    const hasTerminal = client.traits.supportsRunInTerminalRequest || isCaptured(this.config);
    if (!hasTerminal) client.say('This editor cannot run programs in a terminal, so the output appears here.');
    const config = hasTerminal ? this.config : { ...this.config, console: undefined };

    let endProgress = ignore as () => void;
    const onCompile = (): void => void (endProgress = client.progress('Compiling', seq));
    const plan = await reportingCompileErrors(
      client,
      planLaunch(config, { signal, onCompile, say: (note) => client.say(note) }),
    ).finally(() => endProgress());
    const { program, vm, overlay } = await launch(config, plan, {
      signal,
      output: (text, stream) => client.output(text, stream),
      runInTerminal: async (request) => {
        await client.wire.request('runInTerminal', {
          ...request,
          kind: config.console === 'externalTerminal' ? 'external' : 'integrated',
          title: 'JVM Debug',
        });
      },
    });
    this.program = program;
    this.finished = program.exited.then((exitCode) => this.exited(program, exitCode));
    const name = plan.entry.kind === 'class' ? plan.entry.className : plan.entry.file;
    client.wire.event('process', { name, systemProcessId: program.pid, isLocalProcess: true, startMethod: 'launch' });
    if (!vm) return;

    const sources = (this.sources = new SourceFinder(await sourceFoldersOf(config)));
    if (plan.mainSource) sources.learn(plan.mainSource);
    const debuggee = await this.debug(vm, sources);
    this.hotSwap = new HotSwap(debuggee, this.adapter.breakpoints, {
      jdk: () => Promise.resolve(plan.jdk),
      paths: () =>
        Promise.resolve([
          ...plan.modulePath,
          ...plan.classPath,
          ...(plan.entry.kind === 'jar' ? [plan.entry.file] : []),
        ]),
      options: compilerOptions(config.vmArgs, plan.jdk),
      overlay,
    });
    if (config.stopOnEntry) await stopAtEntry(debuggee, await entryClasses(plan));
  }

  private exited(program: Program, exitCode: number): void {
    if (this.program !== program) return;
    const { client } = this.adapter;
    const missing = /Could not find or load main class (\S+)/.exec(program.firstWords())?.[1];
    if (missing && exitCode !== 0)
      client.output(
        `The main class ${missing} was not found. Build it, or correct "mainClass" or "classPaths".\n`,
        'important',
      );
    this.program = undefined;
    if (!this.isReplaced) client.wire.event('exited', { exitCode });
    this.terminated();
  }
}

async function entryClasses({ entry, mainSource }: LaunchPlan): Promise<ClassQuery> {
  const names =
    entry.kind === 'class'
      ? [entry.className]
      : entry.kind === 'jar'
        ? [(await mainClassOfJar(entry.file).catch(ignore)) ?? '']
        : (mainSource?.typeNames.map((name) => mainSource.qualify(name)) ?? []);
  return {
    key: `entry ${names.join()}`,
    patterns: names.filter(Boolean).map((name) => ({ name })),
    mayBe: (className) => names.includes(className),
  };
}
