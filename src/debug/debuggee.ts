import type { VmEvent } from '../jdwp/events';
import { Deferred, settlesWithin } from '../util/async';
import { Cancelled, ignore } from '../util/errors';
import type { Verdict } from '../vm/events/eventRequests';
import type { HeapReads } from '../vm/heap/heap';
import type { HeldThread } from '../vm/threads/heldThread';
import { invoke } from '../vm/calls/invoke';
import type { Vm } from '../vm/vm';
import { Binding } from './breakpoints/binding';
import type { Breakpoint, BreakpointStatus } from './breakpoints/breakpoint';
import { ClassWatch } from './classWatch';
import { ExceptionStops } from './exceptions/exceptionStops';
import { stopAtOnThrow } from './exceptions/onThrow';
import { Expressions } from './expressions';
import type { DebugContext } from './context';
import { Prefetch } from './prefetch';
import { Router } from './router';
import { Stepper } from './stepping/stepper';
import { Stops } from './stops';
import { ThreadList } from './threadList';
import { Previews } from './values/previews';
import { Reader } from './values/reader';

/** How long a call that the debugger made gets to end before the debugger leaves. */
const UNWIND_MS = 3000;
const HOOKS_ALONE_MS = 1000;

/** One JVM under debugging, for as long as the connection to it lasts. */
export class Debuggee {
  private readonly configured = new Deferred();
  private readonly router: Router;
  readonly classes: ClassWatch;
  readonly stepper = new Stepper(this);
  readonly exceptions = new ExceptionStops(this);
  readonly stops: Stops;
  readonly threads: ThreadList;
  readonly expressions: Expressions;
  readonly prefetch: Prefetch;

  constructor(
    readonly vm: Vm,
    readonly context: DebugContext,
  ) {
    context.sources.follow(() => vm.classPathEntries());
    this.prefetch = new Prefetch(this);
    this.classes = new ClassWatch(vm, (type) => this.prefetch.shapeOf(type));
    this.stops = new Stops(vm, context.listener, {
      halting: (thread) => this.stepper.cancel(thread),
      stopped: (thread) => this.prefetch.stopOf(thread),
    });
    this.threads = new ThreadList(vm, this.stops, context.listener);
    this.expressions = new Expressions(this);
    this.router = new Router(vm, this.stops, context.listener, (event, thread) => this.unasked(event, thread));
    vm.onEvents((events) => void this.router.route(events));
    void vm.closed.then(() => this.stops.resumeAll());
  }

  /** Lets a JVM that waits for its debugger run. The breakpoints must be in place. */
  start(): void {
    this.configured.resolve();
  }

  bind(breakpoint: Breakpoint, onStatus: (status: BreakpointStatus) => void): Binding {
    return new Binding(this, breakpoint, onStatus);
  }

  previews(hex?: boolean, heap?: HeapReads): Previews {
    const { showHex, showQualifiedNames, showLogicalViews } = this.context.settings();
    return new Previews(new Reader(this.vm, heap), {
      hex: hex ?? showHex,
      isQualified: showQualifiedNames,
      isLogical: showLogicalViews,
    });
  }

  /** Leaves the JVM running as if it had never been debugged. */
  async detach(): Promise<void> {
    await this.quiesce();
    await this.vm.detach();
  }

  /** Readies the JVM for its shutdown hooks: they must find it running, and stop nowhere. Stopped threads stay stopped. */
  async prepareShutdown(): Promise<void> {
    await this.quiesce();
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
        invoke(thread, { method, args: [] }, new AbortController().signal).catch(ignore),
      );
    await this.vm.halt(code);
  }

  private async quiesce(): Promise<void> {
    await settlesWithin(this.expressions.close(new Cancelled('Debugging has ended.')), UNWIND_MS);
    this.router.isMuted = true;
  }

  private async unasked(event: VmEvent, thread: HeldThread | undefined): Promise<Verdict> {
    if (event.kind === 'vmDeath') return undefined;
    await this.configured.promise;
    return event.kind === 'exception' ? stopAtOnThrow(this, event, thread) : undefined;
  }
}
