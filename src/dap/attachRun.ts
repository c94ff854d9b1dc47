import path from 'node:path';
import { readAttach, type AttachConfig } from '../config/attributes';
import { HotSwap } from '../debug/hotSwap/hotSwap';
import { findJdk } from '../project/jdk';
import { sourceFoldersOf } from '../project/launchPlan';
import { SourceFinder } from '../sources/sourceFinder';
import { attach } from '../target/attach';
import { settlesWithin } from '../util/async';
import { ignore } from '../util/errors';
import type { Vm } from '../vm/vm';
import type { Adapter } from './adapter';
import type { RequestContext } from './handler';
import { Run } from './run';

const HOOKS_ALONE_MS = 1000;
const HOOKS_MS = 3000;
const TERMINATED = 143;

export class AttachRun extends Run {
  private isTerminating = false;

  constructor(
    adapter: Adapter,
    given: object,
    private readonly config: AttachConfig = readAttach(given),
  ) {
    super(adapter, 'attach', given, config);
  }

  async start({ seq, signal }: RequestContext): Promise<void> {
    this.sources = new SourceFinder(await sourceFoldersOf(this.config));
    await this.connect(this.sources, this.config, AbortSignal.any([signal, this.ending.signal]), seq);
  }

  async terminate(): Promise<void> {
    this.abandonStart();
    const { debuggee } = this;
    if (!debuggee) return this.terminated();
    if (this.isTerminating) return debuggee.vm.halt(TERMINATED);
    this.isTerminating = true;
    await debuggee.prepareShutdown();
    debuggee.exit(TERMINATED).catch(() => debuggee.vm.halt(TERMINATED));
    void settlesWithin(debuggee.vm.closed, HOOKS_ALONE_MS).then((hasExited) => hasExited || debuggee.stops.resumeAll());
  }

  async end(terminateDebuggee = this.isTerminating): Promise<void> {
    this.abandonStart();
    const { debuggee } = this;
    if (terminateDebuggee && debuggee) {
      await this.terminate();
      if (!(await settlesWithin(debuggee.vm.closed, HOOKS_MS))) await debuggee.vm.halt(TERMINATED);
    } else await debuggee?.detach();
    this.terminated();
  }

  private async connect(sources: SourceFinder, config: AttachConfig, signal: AbortSignal, seq?: number): Promise<void> {
    const { client } = this.adapter;
    let endProgress = ignore as () => void;
    const onWaiting = (message: string): void => {
      client.say(message);
      if (seq !== undefined) endProgress = client.progress(`${seq}`, message, seq);
    };
    const vm = await attach(config, { signal, onWaiting }).finally(() => endProgress());
    void vm.closed.then((reason) => this.lost(reason));
    const debuggee = await this.debug(vm, sources);
    this.hotSwap = new HotSwap(debuggee, this.adapter.breakpoints, {
      jdk: () => findJdk({ javaHome: this.adapter.settings.javaHome, cwd: path.resolve(config.cwd ?? '.') }),
      paths: () => classPathOf(vm),
      options: [],
      overlay: undefined,
    });
  }

  private lost(reason: Error): void {
    if (!this.ending.signal.aborted) this.adapter.client.say(reason.message);
    this.terminated();
  }
}

async function classPathOf(vm: Vm): Promise<string[]> {
  const paths = await vm.classPath();
  return paths?.classPaths.map((entry) => path.resolve(paths.baseDir, entry)) ?? [];
}
