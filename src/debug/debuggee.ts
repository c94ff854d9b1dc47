import { ifGone, isVmGone } from '../jdwp/errors';
import type { VmEvent } from '../jdwp/events';
import type { LocalJvm } from '../target/local/localJvms';
import { Deferred, lazy, settlesWithin } from '../util/async';
import { Cancelled } from '../util/errors';
import { expecting, unexpected } from '../util/failures';
import { Thrown } from '../vm/calls/calls';
import { invoke } from '../vm/calls/invoke';
import type { Verdict } from '../vm/events/eventRequests';
import type { HeldThread } from '../vm/threads/frame';
import type { Vm } from '../vm/vm';
import { ClassWatch } from './classWatch';
import type { DebugContext } from './context';
import { CoroutineRuntime } from './coroutines/runtime';
import { ExceptionStops } from './exceptions/exceptionStops';
import { stopAtOnThrow } from './exceptions/onThrow';
import { Expressions } from './expressions';
import { History } from './history/history';
import { AsyncStacks } from './hops/scheduling/asyncStacks';
import { Prefetch } from './prefetch';
import { Probes } from './probes/probes';
import { followInstrumentation } from './redefinition/instrumentation';
import { Redefinitions } from './redefinition/redefinitions';
import { UnusedClasses } from './redefinition/unusedClasses';
import { Stepper } from './stepping/stepper';
import { Carriers } from './threads/carriers';
import { Router } from './threads/router';
import { Stops } from './threads/stops';
import { ThreadList } from './threads/threadList';
import { previewsFor, type Previews } from './values/previews';

/** How long a call that the debugger made gets to end before the debugger leaves. */
const [UNWIND_MS, UNWIND_TRIPS] = [6000, 100];
const HOOKS_ALONE_MS = 1000;

/** One JVM under debugging, for as long as the connection to it lasts. */
export class Debuggee {
  private readonly configured = new Deferred();
  readonly expressions: Expressions = new Expressions(this.vm, this.context);
  readonly asyncStacks = new AsyncStacks(this.vm, this.context, this.expressions);
  readonly exceptions = new ExceptionStops(this.vm, this.context);
  readonly coroutines = new CoroutineRuntime(this.vm);
  readonly stops: Stops = new Stops(this.vm, this.context.listener, {
    pausing: () => this.probes.findLeftovers().catch(ifGone),
    paused: () => this.stepper.giveUpWaiting('Pause ends the step.'),
    running: () => this.history.close(),
    halting: (thread) => this.stepper.cancel(thread),
    stopped: (thread) => {
      this.prefetch.stopOf(thread);
      this.asyncStacks.readAhead(thread);
      if (this.vm.agent.has('virtualThreads'))
        this.carriers.afterStop(thread.id, this.stepper.hasStepped(thread.id)).catch(ifGone);
    },
    isStepping: (thread) => this.stepper.isStepping(thread),
  });
  readonly history: History = new History(this.vm, this.context, this.expressions, this.stops);
  readonly carriers = new Carriers(this.vm, this.stops, this.context.listener);
  readonly threads: ThreadList = new ThreadList(this.vm, this.stops, this.context.listener, (thread) =>
    this.stepper.cancel(thread),
  );
  readonly prefetch = new Prefetch(this.vm, this.context, this.threads);
  readonly redefinitions: Redefinitions = new Redefinitions(
    this.vm,
    () => this.router.idle(),
    (types) => this.probes.hasSitesIn(types),
  );
  readonly probes: Probes = new Probes(this.vm, this.context, this.expressions, this.redefinitions, (guard) =>
    this.history.knowProbesBy(guard),
  );
  readonly stepper: Stepper = new Stepper(
    this.vm,
    this.context,
    this.stops,
    this.redefinitions,
    this.prefetch,
    this.probes,
    this.coroutines,
    this.asyncStacks,
  );
  private readonly router = new Router(
    this.vm,
    this.stops,
    this.context.listener,
    this.probes,
    this.stepper,
    (...args) => this.unasked(...args),
  );
  readonly classes = new ClassWatch(this.vm, this.prefetch, new UnusedClasses(this.vm, this.redefinitions));

  constructor(
    readonly vm: Vm,
    readonly context: DebugContext,
  ) {
    context.sources.follow(() => vm.classPathEntries());
    vm.calls.audience = {
      isStopped: (thread) => this.stops.isStopped(thread),
      isAnyStopped: (except) => this.stops.isAnyStopped(except),
      message: (text) => context.listener.message(text),
    };
    followInstrumentation(vm, this.redefinitions);
    vm.onEvents((events) => void this.router.route(events).catch(unexpected));
    void vm.closed.then(() => (this.stepper.giveUpWaiting('The JVM has gone.'), this.stops.resumeAll()));
  }

  /** Lets a JVM that waits for its debugger run. The breakpoints must be in place. */
  start(): void {
    this.configured.resolve();
  }

  /** Undefined for a JVM on another machine, also behind a port that is forwarded from here. */
  readonly localJvm = lazy(async (): Promise<LocalJvm | undefined> => {
    const { localPort } = this;
    if (!localPort) return undefined;
    return (await import('../target/local/localJvms')).jvmConnectedOn(localPort, await this.context.pid);
  });

  /** The port at the link's other end, if that is one of this machine's. */
  get localPort(): number | undefined {
    const { localAddress, remoteAddress, remotePort } = this.vm.agent.connection.ends;
    return localAddress === remoteAddress || remoteAddress?.startsWith('127.') ? remotePort : undefined;
  }

  previews(): Previews {
    return previewsFor(this.vm, this.context.settings());
  }

  /** Leaves the JVM running as if it had never been debugged. */
  async detach(): Promise<void> {
    await this.probes.leave();
    await this.history.leave();
    await this.asyncStacks.leave();
    // A call may be waiting for a stopped thread.
    await this.quiesce(() => this.stops.resumeAll());
    await this.vm.detach();
  }

  /** Readies the JVM for its shutdown hooks: they must find it running, and stop nowhere. Stopped threads stay stopped. */
  async prepareShutdown(): Promise<void> {
    await this.quiesce(() => this.stops.thaw());
    this.stops.thaw();
  }

  /** A shutdown hook may be waiting for a stopped thread. */
  resumeIfShutdownStalls(exited: Promise<unknown>): void {
    void settlesWithin(exited, HOOKS_ALONE_MS).then((hasExited) => hasExited || this.stops.resumeAll());
  }

  /** Runs the shutdown hooks, then ends a JVM that cannot be sent a signal. `System.exit` would wait for its own call. */
  async exit(code: number): Promise<void> {
    // The class is loaded by the first hook.
    const [shutdown] = await this.vm.types.named('Ljava/lang/Shutdown;');
    const method = await shutdown?.findMethod('shutdown', '()V');
    if (method)
      await this.vm.spare.borrow((thread) =>
        invoke(this.vm, thread, { method, args: [] }, new AbortController().signal, true).catch(
          // The hooks may end the program's last thread, and that ends the call as it is about to return.
          expecting(isVmGone, Thrown, Cancelled),
        ),
      );
    await this.vm.halt(code);
  }

  private async quiesce(makeWay: () => void): Promise<void> {
    const reason = new Cancelled('Debugging has ended.');
    this.router.isMuted = true;
    this.history.close();
    this.stepper.giveUpWaiting('Debugging has ended.');
    this.expressions.close(reason);
    const over = Promise.all([this.vm.calls.endAll(reason), this.vm.spare.whenNoneStarts()]);
    if (await settlesWithin(over, 0)) return;
    makeWay();
    await settlesWithin(over, this.vm.agent.allowing(UNWIND_MS, UNWIND_TRIPS));
  }

  private async unasked(event: VmEvent, thread: HeldThread | undefined): Promise<Verdict> {
    if (event.kind === 'vmDeath') return this.stepper.giveUpWaiting('The program has ended.');
    await this.configured.promise;
    return event.kind === 'exception' ? stopAtOnThrow(this, event, thread) : undefined;
  }
}
