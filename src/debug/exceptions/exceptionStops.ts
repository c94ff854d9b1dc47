import { reachable } from '../../java/classfile/flow';
import { escapeUnprintable } from '../../java/literals';
import type { EventOf, Modifier } from '../../jdwp/events';
import { ANY_TYPE, type Location, type ObjectId, type ThreadId } from '../../jdwp/ids';
import { asObject, type Reference } from '../../jdwp/values';
import { lazy } from '../../util/async';
import { ignore } from '../../util/errors';
import type { EventRequest } from '../../vm/events/eventRequests';
import type { HeldThread } from '../../vm/threads/heldThread';
import type { StopCause } from '../../vm/events/stopCause';
import type { Debuggee } from '../debuggee';
import { kindOf } from '../userCode';
import { Reader } from '../values/reader';
import type { ExceptionFilters, FilterId } from './exceptionFilters';
import { predictCatch, mayLeaveUserCode, plainlyHandledBy, type CatchPrediction } from './catchPrediction';
import { StormWatch } from './stormWatch';
import { watchThreadEnds } from './threadEnds';
import { ThrowBudget } from './throwBudget';

/** The JDK probes for classes, methods and files by throwing, thousands of times while a framework starts. */
const NOISY_THROWERS = [
  'jdk.internal.loader.*',
  'java.lang.ClassLoader',
  'java.net.URLClassLoader',
  'java.lang.invoke.MethodHandleNatives',
];
/** These end a thread on purpose: one that the user killed, and the first main thread under Spring Boot's devtools. */
const SILENT_EXIT = /^java\.lang\.ThreadDeath$|\$SilentExitException$/;
/** How long threads may be held in one burst of throws: by default, and for a filter that the user has turned on. */
const [DEFAULT_BURST_MS, ASKED_BURST_MS] = [40, 300];
/** Stands for the code with no source in the workspace, whose throws share one budget. */
const ALL_LIBRARIES = '*';
const MAX_REMEMBERED = 1000;
const MESSAGE_LIMIT = 500;

type BreakMode = NonNullable<StopCause['exception']>['breakMode'];

/** Stops at the throw of the exceptions that the filters ask for. */
export class ExceptionStops {
  private filters: ExceptionFilters = new Map();
  private uncaught: EventRequest | undefined;
  private caught: EventRequest[] = [];
  private budget = new ThrowBudget(DEFAULT_BURST_MS);
  private hasToldOfIgnoring = false;
  private storms: StormWatch | undefined;
  private isInStorm = false;
  private readonly ignored = new Set<string>();
  /** The exception at which each thread last stopped, and the wrappers that it got on its way. Every `finally` throws it again. */
  private readonly reported = new Map<ThreadId, ObjectId[]>();
  private readonly judging = new Set<ThreadId>();

  constructor(private readonly debuggee: Debuggee) {}

  async setFilters(filters: ExceptionFilters): Promise<void> {
    this.filters = filters;
    this.ignored.clear();
    this.budget = new ThrowBudget(filters.has('userUnhandled') ? ASKED_BURST_MS : DEFAULT_BURST_MS);
    this.storms?.end();
    this.isInStorm = false;
    const isDefault = filters.size === 1 && filters.has('uncaught');
    this.storms = isDefault ? new StormWatch(this.debuggee, (isStorm) => this.weather(isStorm)) : undefined;
    await this.requestAll();
  }

  /** In a storm of throws none are asked for, so an uncaught one of the storm's own kind is met only at its thread's end. */
  private async weather(isStorm: boolean): Promise<void> {
    const { storms } = this;
    await this.watchesThreadEnds();
    if (storms !== this.storms || isStorm === this.isInStorm) return;
    this.isInStorm = isStorm;
    await this.requestAll();
  }

  private readonly watchesThreadEnds = lazy(() =>
    watchThreadEnds(this.debuggee.vm, async (exception, thread) => {
      const lineage = await new Reader(thread.vm).lineageOf(exception);
      const wasReported = this.reported.get(thread.id)?.includes(exception.value);
      if (wasReported || SILENT_EXIT.test(lineage[0] ?? '') || !this.filters.get('uncaught')?.(lineage))
        return undefined;
      this.debuggee.context.listener.message(
        'The program was throwing such exceptions very often, so this one was met only after it had left its frames. To stop at its throw, turn on User-Unhandled Exceptions.',
      );
      const cause = await this.causeFor({ exception }, 'unhandled');
      return { ...cause, exception: { object: exception, breakMode: 'unhandled', isUnwound: true } };
    }),
  );

  private get isAsking(): boolean {
    return this.filters.size > 0 && !this.isInStorm;
  }

  private async requestAll(): Promise<void> {
    const previous = this.uncaught;
    this.uncaught = this.isAsking
      ? this.request([{ kind: 'exceptionOnly', type: ANY_TYPE, caught: false, uncaught: true }])
      : undefined;
    await Promise.all([this.uncaught?.ready, this.requestCaught()]).finally(() => previous?.clear());
  }

  async causeFor(
    { exception: object, catchLocation }: { exception: Reference; catchLocation?: Location },
    breakMode: BreakMode,
  ): Promise<StopCause> {
    const reader = new Reader(this.debuggee.vm);
    const [[className = ''], message] = await Promise.all([
      reader.lineageOf(object),
      reader.snapshot(object).then((it) => asObject(it.find('detailMessage'))),
    ]);
    const text = escapeUnprintable(message ? `${className}: ${await reader.text(message, MESSAGE_LIMIT)}` : className);
    return {
      reason: 'exception',
      description: 'Paused on exception',
      text,
      exception: { object, breakMode },
      handler: catchLocation?.type === 0n ? undefined : catchLocation,
      suspendAll: this.debuggee.context.settings().suspend === 'all',
    };
  }

  /** Even `uncaught` needs these, since the JVM calls an exception caught when only a `finally` waits for it. */
  private async requestCaught(): Promise<void> {
    const previous = this.caught;
    const excluded = [...(this.filters.has('caught') ? [] : NOISY_THROWERS), ...this.ignored].filter(
      (each) => each !== ALL_LIBRARIES,
    );
    const modifiers: Modifier[] = [
      { kind: 'exceptionOnly', type: ANY_TYPE, caught: true, uncaught: false },
      ...excluded.map((pattern) => ({ kind: 'classExclude', pattern }) as const),
    ];
    const { knownClasses } = this.debuggee.context.sources;
    const narrowings: Modifier[][] = this.ignored.has(ALL_LIBRARIES)
      ? knownClasses.map((pattern) => [{ kind: 'classMatch', pattern }])
      : [[]];
    this.caught = this.isAsking ? narrowings.map((narrowing) => this.request([...modifiers, ...narrowing])) : [];
    // The old request ends only now, so that no event on its way is lost.
    await Promise.all(this.caught.map(({ ready }) => ready)).finally(() =>
      previous.forEach((request) => request.clear()),
    );
  }

  private request(modifiers: Modifier[]): EventRequest {
    return this.debuggee.vm.requests.add({
      kind: 'exception',
      modifiers,
      handle: (event, thread) => {
        // While requests overlap, one throw comes as two events.
        if (this.judging.has(thread.id)) return undefined;
        this.judging.add(thread.id);
        return this.judge(event, thread).finally(() => this.judging.delete(thread.id));
      },
    });
  }

  private async judge(event: EventOf<'exception'>, thread: HeldThread): Promise<StopCause | undefined> {
    const started = performance.now();
    const { exception } = event;
    const handledBy = this.filters.has('caught')
      ? undefined
      : await plainlyHandledBy(event, thread, this.debuggee.context);
    const mayBeUserUnhandled = async (): Promise<boolean> =>
      handledBy !== 'user' &&
      this.filters.has('userUnhandled') &&
      mayLeaveUserCode(event, thread, this.debuggee.context);
    if (handledBy && !(await mayBeUserUnhandled())) return this.charge(event, performance.now() - started);
    const lineage = await new Reader(thread.vm).lineageOf(exception);
    const asked = [...this.filters].filter(([, test]) => test(lineage)).map(([id]) => id);
    const isWanted =
      asked.length > 0 && !SILENT_EXIT.test(lineage[0] ?? '') && !(await this.isRethrow(event, lineage[0], thread));
    const mode = isWanted ? breakModeFor(await predictCatch(event, thread, this.debuggee.context), asked) : undefined;
    if (!mode) return this.charge(event, performance.now() - started);
    if (this.reported.size >= MAX_REMEMBERED) this.reported.clear();
    this.reported.set(thread.id, [exception.value]);
    return this.causeFor(event, mode);
  }

  private async isRethrow(
    { exception, location }: EventOf<'exception'>,
    className: string | undefined,
    thread: HeldThread,
  ): Promise<boolean> {
    const reported = this.reported.get(thread.id);
    if (reported === undefined) return false;
    const method = thread.vm.types.methodAt(location);
    if (reported.includes(exception.value)) {
      // A program may also throw one object again and again, but not from inside a handler.
      const isInHandler = ![...reachable(await method.instructions(), [0])].some(
        ({ index }) => index === location.index,
      );
      return isInHandler || (await kindOf(method, this.debuggee.context)) !== 'user';
    }
    const wrapper = await new Reader(thread.vm).snapshot(exception);
    const isWrapper = ['cause', 'target', 'exception'].some((name) =>
      reported.some((id) => id === wrapper.find(name)?.value),
    );
    const isReported =
      isWrapper &&
      ((await kindOf(method, this.debuggee.context)) !== 'user' ||
        className === 'java.lang.ExceptionInInitializerError');
    if (isReported) reported.push(exception.value);
    return isReported;
  }

  /** Where the user has not asked to see caught exceptions, a class that throws very often is ignored for a while. */
  private async charge({ location }: EventOf<'exception'>, ms: number): Promise<undefined> {
    const method = this.debuggee.vm.types.methodAt(location);
    const [name, path] = await Promise.all([method.owner.name(), this.debuggee.context.sources.pathOf(method.owner)]);
    const isExact = this.filters.has('caught') || (this.filters.has('userUnhandled') && path !== undefined);
    // A framework that is starting throws a few times in each of many classes.
    const thrower = path || this.filters.has('userUnhandled') ? name : ALL_LIBRARIES;
    const pause =
      isExact || this.ignored.has(thrower)
        ? 0
        : this.budget.charge(thrower, ms + this.debuggee.vm.agent.roundTripMs, performance.now());
    if (pause === 0) return;
    this.ignored.add(thrower);
    if (this.filters.has('userUnhandled') && !this.hasToldOfIgnoring) {
      this.hasToldOfIgnoring = true;
      this.debuggee.context.listener.message(
        `The caught exceptions of library classes that throw very often, such as ${thrower}, are ignored for ${Math.round(pause / 1000)} s at a time.`,
      );
    }
    this.requestCaught().catch(ignore);
    setTimeout(() => this.ignored.delete(thrower) && void this.requestCaught().catch(ignore), pause).unref();
  }
}

function breakModeFor({ handledBy, leaves }: CatchPrediction, asked: readonly FilterId[]): BreakMode | undefined {
  if (!handledBy && asked.includes('uncaught')) return 'unhandled';
  if (handledBy !== 'user' && leaves.includes('user') && asked.includes('userUnhandled')) return 'userUnhandled';
  const isInternal = [handledBy, ...leaves].every((kind) => kind === 'jdk' || kind === 'glue');
  return handledBy && !isInternal && asked.includes('caught') ? 'always' : undefined;
}
