import { isCaptured, readLaunch, type LaunchConfig } from '../../config/attributes';
import type { ClassQuery } from '../../debug/classWatch';
import { stopAtEntry } from '../../debug/entry';
import { codeFor } from '../../debug/failureText';
import { HotSwap } from '../../debug/redefinition/hotSwap';
import { ifCannotRun, ifVmGone } from '../../jdwp/errors';
import { titleOf, type LaunchPlan } from '../../project/launch/launchPlan';
import { sourcesOf } from '../../project/sourceFolders';
import { SourceFinder } from '../../sources/sourceFinder';
import type { Launched, LaunchHost } from '../../target/launch';
import { STOPPED } from '../../target/program';
import { awaitedLater, settlesWithin } from '../../util/async';
import { messageOf, required } from '../../util/errors';
import { unexpected } from '../../util/failures';
import type { Vm } from '../../vm/vm';
import type { RequestContext } from '../client';
import type { SessionState } from '../state';
import { reportingCompileErrors } from './compileErrors';
import { reportCrash } from './crashReport';
import { HOOKS_MS, Run, TERMINATED } from './run';
import { launchedToolchain } from './toolchains';
import { Verdict } from './verdict';

export class LaunchRun extends Run {
  private prepared: Promise<SourceFinder> | undefined;
  private finished: Promise<unknown> = Promise.resolve();
  private isTerminating = false;
  /** The plans that are still to run, and what those before them came to. */
  private later: LaunchPlan[] = [];
  private readonly verdict = new Verdict();

  constructor(
    state: SessionState,
    given: object,
    private readonly config: LaunchConfig = readLaunch(given),
  ) {
    super(state, 'launch', given, config);
  }

  async terminate(): Promise<void> {
    await this.abandonStart();
    const { program, debuggee } = this;
    if (!program) return this.terminated();
    if (this.isTerminating) return program.signal('SIGKILL');
    this.isTerminating = true;
    await debuggee?.prepareShutdown();
    // Windows has no signal that a process can handle.
    if (process.platform === 'win32' && debuggee)
      debuggee.exit(TERMINATED).catch((error: unknown) => ifCannotRun(error) ?? program.signal('SIGKILL'));
    else program.signal('SIGTERM');
    debuggee?.start();
    debuggee?.resumeIfShutdownStalls(program.exited);
  }

  async end(endsProgram = true): Promise<void> {
    if (!endsProgram && this.program && !this.isTerminating) {
      this.program.letGo();
      await this.debuggee?.detach();
      this.program = undefined;
      return this.terminated();
    }
    await this.terminate();
    if (!(await settlesWithin(this.finished, HOOKS_MS))) this.program?.signal('SIGKILL');
    await settlesWithin(this.finished, HOOKS_MS);
  }

  protected async open({ progress }: RequestContext, signal: AbortSignal): Promise<void> {
    const { client } = this.state;

    const hasTerminal = client.hasTerminal || isCaptured(this.config);
    if (!hasTerminal) client.say('This editor cannot run programs in a terminal, so the output appears here.');
    const config = hasTerminal ? this.config : { ...this.config, console: undefined };

    let endProgress: (() => void) | undefined;
    const showProgress = (title: string): void => {
      endProgress?.();
      endProgress = progress(title);
    };
    const started = this.plan(config, signal, showProgress).then(async (plan) => {
      this.later = [...(plan.later ?? [])];
      return { plan, launched: await this.startProgram(config, plan, signal, showProgress) };
    });
    const { plan, launched } = await reportingCompileErrors(client, started).finally(() => endProgress?.());
    await this.follow(config, plan, launched);
    if (plan.build && plan.entry.kind !== 'goal')
      import('../../project/build/warmUp').then(({ warmUpFor }) => warmUpFor(plan)).catch(unexpected);
  }

  private async follow(config: LaunchConfig, plan: LaunchPlan, launched: Launched): Promise<void> {
    const { client } = this.state;
    const { program, vm } = launched;
    this.program = program;
    this.finished = program.exited.then((exitCode) => this.exited(config, plan, launched, exitCode));
    const announce = (pid: number | undefined): void => client.process(titleOf(plan), pid);
    // A client would aim its heap dumps and the like at the build tool.
    const ownPid = plan.entry.kind === 'goal' ? undefined : program.pid;
    if (!launched.forkedPid) announce(ownPid);
    if (!vm) return;

    const sources = await this.prepare(plan);
    const debugOne = async (next: Vm): Promise<void> => {
      if (launched.nextVm) void next.closed.then(() => this.debugNext(launched, debugOne));
      const forked = launched.forkedPid?.().then((pid) => (announce(pid), pid), ifVmGone);
      const [debuggee] = await Promise.all([this.debug(next, sources, true, forked ?? ownPid), forked]);
      this.hotSwap = new HotSwap(debuggee, launchedToolchain(config, plan, next, launched, client));
      const runner = plan.tests ? 'own' : plan.entry.kind === 'goal' && 'build';
      if (runner && config.stopOnTestFailure) await debuggee.exceptions.watchTests();
      if (runner && (config.stopOnTestFailure || debuggee.history.isOn))
        await (await import('../../debug/exceptions/testFailures')).stopAtTestFailures(debuggee, runner);
      if (config.stopOnEntry && !plan.tests) await stopAtEntry(debuggee, await entryClasses(plan));
    };
    await debugOne(vm);
  }

  /** What can be done while the JVM boots. */
  private prepare(plan: LaunchPlan): Promise<SourceFinder> {
    return (this.prepared ??= sourcesOf(this.config, plan.build).then(({ folders }) => {
      const sources = (this.sources = new SourceFinder(folders));
      if (plan.mainSource) sources.learn(plan.mainSource);
      sources.indexed().catch(unexpected);
      return sources;
    }));
  }

  private async plan(
    config: LaunchConfig,
    signal: AbortSignal,
    showProgress: (title: string) => void,
  ): Promise<LaunchPlan> {
    const { client } = this.state;
    const { planLaunch } = await import(/* webpackChunkName: "launch" */ '../../project/launch/programPlanner');
    return planLaunch(config, {
      signal,
      onBuild: showProgress,
      onOutput: (text) => client.buildOutput(text),
      say: (note) => client.say(note),
    });
  }

  private async startProgram(
    config: LaunchConfig,
    plan: LaunchPlan,
    signal: AbortSignal,
    showProgress?: (title: string) => void,
  ): Promise<Launched> {
    const { client } = this.state;
    this.state.trace.hide(plan.env);
    const host: LaunchHost = {
      signal,
      recordsAsyncStacks: this.recordsAsyncStacks && !config.noDebug,
      onStarted: () => config.noDebug || awaitedLater(this.prepare(plan)),
      output: (text, stream) => client.programOutput(text, stream),
      runInTerminal: (request) => client.runInTerminal(request, config.console === 'externalTerminal'),
      onTestResult: (result) => {
        this.verdict.note(result);
        client.testResult(result);
      },
    };
    const { entry, build, tests } = plan;
    if (entry.kind === 'goal') {
      showProgress?.(`Starting ${titleOf(plan)}`);
      const { launchGoal } = await import('../../target/goalLaunch');
      return launchGoal(config, plan, entry.words, required(build, 'build'), host);
    }
    if (tests)
      return (await import('../../target/tests/testLaunch')).launchTests(config, { ...plan, entry }, tests, host);
    const { launch } = await import(/* webpackChunkName: "launch" */ '../../target/launch');
    return launch(config, { ...plan, entry }, host);
  }

  /** The tests of the next module. False if they could not be started. */
  private async runNext(config: LaunchConfig, plan: LaunchPlan): Promise<boolean> {
    let launched: Launched | undefined;
    try {
      await this.debuggee?.vm.closed;
      await this.state.breakpoints.bindTo(undefined);
      this.sources?.close();
      this.prepared = undefined;
      launched = await this.startProgram(config, plan, this.ending.signal);
      if (this.isEnding) launched.program.signal('SIGKILL');
      await this.follow(config, plan, launched);
      await this.proceed();
    } catch (error) {
      if (!this.isEnding && codeFor(error) !== 'vmGone') this.state.client.warn(messageOf(error));
    }
    return launched !== undefined;
  }

  /** A build that runs tests may start a JVM for each module, or for each class. */
  private async debugNext({ nextVm }: Launched, debugOne: (vm: Vm) => Promise<void>): Promise<void> {
    const { client, breakpoints } = this.state;
    // On Windows, Stop has ended only the JVM so far.
    if (this.isTerminating) return process.platform === 'win32' ? this.program?.signal('SIGTERM') : undefined;
    try {
      const vm = await nextVm?.();
      if (!vm || this.ending.signal.aborted || !this.program) return await vm?.detach();
      await breakpoints.bindTo(undefined);
      await debugOne(vm);
      await this.proceed();
    } catch (error) {
      if (codeFor(error) !== 'vmGone') client.say(messageOf(error));
    }
  }

  private async exited(config: LaunchConfig, plan: LaunchPlan, launched: Launched, exitCode: number): Promise<void> {
    const { program } = launched;
    if (this.program !== program) return;
    const { client } = this.state;
    const missing = /Could not find or load main class (\S+)/.exec(program.firstWords())?.[1];
    if (missing && exitCode !== 0)
      client.warn(`The main class ${missing} was not found. Build it, or correct "mainClass" or "classPaths".`);
    this.program = undefined;
    const { cwd, env, entry } = plan;
    if (entry.kind !== 'goal')
      await reportCrash(client, { pid: program.pid, cwd, exitCode, vmArgs: this.config.vmArgs, env });
    // A tool that was killed has left its JVM behind.
    else await this.debuggee?.vm.halt(TERMINATED);
    await this.state.finishProfile();
    this.verdict.add(plan, launched.unmatched ?? [], exitCode);
    const next = this.isEnding ? undefined : this.later.shift();
    if (next && (await this.runNext(config, next))) return;
    if (entry.kind === 'goal' && this.isTerminating && isCaptured(config)) client.say(STOPPED);
    for (const text of this.isEnding ? [] : this.verdict.unmatched)
      client.warn(`No test matches "${text}". Correct "test".`);
    if (!this.isReplaced) client.exited(this.verdict.exitCode || (next ? 1 : 0));
    this.terminated();
  }
}

async function entryClasses({ entry, mainSource }: LaunchPlan): Promise<ClassQuery> {
  const names =
    entry.kind === 'class'
      ? [entry.className, ...(mainSource?.isKotlin ? [`${entry.className}$Companion`] : [])]
      : entry.kind === 'jar'
        ? [(await (await import('../../project/jars')).mainClassOfJar(entry.file)) ?? '']
        : (mainSource?.typeNames.map((name) => mainSource.qualify(name)) ?? []);
  return {
    key: `entry ${names.join()}`,
    patterns: names.filter(Boolean).map((name) => ({ name })),
    mayBe: (className) => names.includes(className),
  };
}
