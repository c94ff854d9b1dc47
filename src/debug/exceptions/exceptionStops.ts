import type { Instruction } from '../../java/classfile/bytecode';
import { handlerKind, handlersOf, reachable } from '../../java/classfile/flow';
import { escapeUnprintable } from '../../java/literals';
import { ifCannotRun } from '../../jdwp/errors';
import type { EventOf } from '../../jdwp/events';
import { ANY_TYPE, type Location, type ObjectId, type ThreadId } from '../../jdwp/ids';
import { asObject, type Reference } from '../../jdwp/values';
import { lazy } from '../../util/async';
import type { EventRequest } from '../../vm/events/eventRequests';
import type { StopCause } from '../../vm/events/stopCause';
import type { HeldThread } from '../../vm/threads/frame';
import { HISTORY_PACKAGE } from '../../vm/types/madeClasses';
import type { Vm } from '../../vm/vm';
import type { DebugContext } from '../context';
import { kindOf } from '../userCode';
import { causeChain } from '../values/causes';
import { Reader } from '../values/reader';
import { mayLeaveUserCode, plainlyHandledBy, predictCatch, type CatchPrediction } from './catchPrediction';
import { exceptionText } from './exceptionDetails';
import type { ExceptionFilters, FilterId } from './exceptionFilters';
import { failsTest, TEST_FAILED } from './testFrameworks';

/** The JDK probes for classes, methods and files by throwing, thousands of times while a framework starts. */
const NOISY_THROWERS = [
  'jdk.internal.loader.*',
  'java.lang.ClassLoader',
  'java.net.URLClassLoader',
  'java.lang.invoke.MethodHandleNatives',
];
/** A condition that fails may do so at every hit. */
const PROBES = 'jvmdebug.agent.*';
/** An exception is thrown on from there as it leaves each recorded frame. */
const UNWINDING = `${HISTORY_PACKAGE}Unwinding`;
/** These end a thread on purpose: one that the user killed, and the first main thread under Spring Boot's devtools. */
const SILENT_EXIT = /^java\.lang\.ThreadDeath$|\$SilentExitException$/;
/** Judging a throw holds its thread for a round trip or two. After this many that did not stop, a class is not watched. */
const WATCHED_THROWS = 50;
const MAX_REMEMBERED = 1000;

type ExceptionCause = NonNullable<StopCause['exception']>;
type BreakMode = ExceptionCause['breakMode'];
type Throw = Pick<EventOf<'exception'>, 'thread' | 'exception'> & { readonly catchLocation?: Location };

/** Stops at the throw of the exceptions that the filters ask for. */
export class ExceptionStops {
  private filters: ExceptionFilters = new Map();
  private uncaught: EventRequest | undefined;
  private caught: EventRequest | undefined;
  /** How many throws of each class have been judged without a stop. */
  private readonly passed = new Map<string, number>();
  private readonly unwatched = new Set<string>();
  /** The exception at which each thread last stopped, and the wrappers that it got on its way. Every `finally` throws it again. */
  private readonly reported = new Map<ThreadId, ObjectId[]>();
  /** Those for which that was a stack overflow. The recording's hooks overflow anew as the top frames end. */
  private readonly overflowed = new Set<ThreadId>();
  private readonly judging = new Set<ThreadId>();
  private watchesTests = false;

  constructor(
    private readonly vm: Vm,
    private readonly context: DebugContext,
  ) {}

  async setFilters(filters: ExceptionFilters): Promise<void> {
    const previous = this.uncaught;
    this.filters = filters;
    this.passed.clear();
    this.unwatched.clear();
    this.uncaught = this.request(false, []);
    if (filters.has('uncaught')) this.watchThreadEnds().catch(ifCannotRun);
    await Promise.all([this.uncaught?.ready, this.requestCaught()]).finally(() => previous?.clear());
  }

  /** Whatever the filters are, stops at the throw of what is about to fail a test. */
  watchTests(): Promise<void> {
    this.watchesTests = true;
    return this.setFilters(this.filters);
  }

  async stopAt(event: Throw, breakMode: BreakMode, metAt?: ExceptionCause['metAt']): Promise<StopCause> {
    const { thread, exception: object, catchLocation } = event;
    if (this.reported.size >= MAX_REMEMBERED) this.reported.clear();
    this.reported.set(thread, [object.value]);
    const [text, isOverflow] = await Promise.all([exceptionText(this.vm, object), this.isRecordedOverflow(object)]);
    if (isOverflow) this.overflowed.add(thread);
    else this.overflowed.delete(thread);
    return {
      reason: 'exception',
      description: 'Paused on exception',
      text,
      exception: { object, breakMode, metAt },
      handler: catchLocation?.type === 0n ? undefined : catchLocation,
      suspendAll: this.context.settings().suspend === 'all',
    };
  }

  /** Whether the thread's last stop for an exception was for one of these. */
  hasStoppedAt(thread: ThreadId, chain: readonly Reference[]): boolean {
    return chain.some(({ value }) => this.reported.get(thread)?.includes(value));
  }

  /** Meets an uncaught exception whose throws were not watched. To the JVM, each that ends a virtual thread is caught. */
  private readonly watchThreadEnds = lazy(async () => {
    const dispatch = await this.vm.types.coreMethod('Thread', 'dispatchUncaughtException', '(Ljava/lang/Throwable;)V');
    await this.vm.requests.addOnEntry(dispatch, { handle: (_, thread) => this.judgeThreadEnd(thread) }).ready;
  });

  private async judgeThreadEnd(thread: HeldThread): Promise<StopCause | undefined> {
    const frame = await thread.frame(0);
    const [argument] = await frame.variables();
    const exception = argument && asObject(await frame.get(argument));
    if (!exception || !(await this.filtersFor(exception)).includes('uncaught')) return undefined;
    const chain = await causeChain(new Reader(this.vm), exception);
    if (this.hasStoppedAt(thread.id, chain) || (await this.overflowsAgain(thread.id, exception))) return undefined;
    return this.stopAt({ thread: thread.id, exception }, 'unhandled', 'thread end');
  }

  /** Even `uncaught` needs these, since the JVM calls an exception caught when only a `finally` waits for it. */
  private async requestCaught(): Promise<void> {
    const previous = this.caught;
    this.caught = this.request(true, [
      PROBES,
      ...(this.filters.has('caught') ? [] : [...NOISY_THROWERS, ...this.unwatched]),
    ]);
    // The old request ends only now, so that no event on its way is lost.
    await Promise.resolve(this.caught?.ready).finally(() => previous?.clear());
  }

  private request(caught: boolean, excluded: readonly string[]): EventRequest | undefined {
    if (this.filters.size === 0 && !this.watchesTests) return undefined;
    return this.vm.requests.add({
      kind: 'exception',
      modifiers: [
        { kind: 'exceptionOnly', type: ANY_TYPE, caught, uncaught: !caught },
        ...[...excluded, UNWINDING].map((pattern) => ({ kind: 'classExclude', pattern }) as const),
      ],
      inHooks: true,
      handle: (event, thread) => {
        // While requests overlap, one throw comes as two events.
        if (this.judging.has(thread.id)) return undefined;
        this.judging.add(thread.id);
        return this.judge(event, thread).finally(() => this.judging.delete(thread.id));
      },
    });
  }

  private async filtersFor(exception: Reference): Promise<FilterId[]> {
    const lineage = await new Reader(this.vm).lineageOf(exception);
    if (SILENT_EXIT.test(lineage[0] ?? '')) return [];
    return [...this.filters].filter(([, test]) => test(lineage)).map(([id]) => id);
  }

  private async judge(thrown: EventOf<'exception'>, thread: HeldThread): Promise<StopCause | undefined> {
    const { context, filters } = this;
    const event = await asInProgram(thrown, thread);
    if (!event) return undefined;
    const handledBy = filters.has('caught') ? undefined : await plainlyHandledBy(event, thread, context);
    const mayBeUserUnhandled = async (): Promise<boolean> =>
      handledBy !== 'user' &&
      (this.watchesTests || filters.has('userUnhandled')) &&
      mayLeaveUserCode(event, thread, context);
    if (handledBy && !(await mayBeUserUnhandled())) return this.pass(event);
    const asked = await this.filtersFor(event.exception);
    const isWanted = (asked.length > 0 || this.watchesTests) && !(await this.wasReported(event));
    if (!isWanted) return this.pass(event);
    const prediction = await predictCatch(event, thread, context);
    const lineage = this.watchesTests && (await new Reader(this.vm).lineageOf(event.exception));
    const isFailure = lineage && (await failsTest(prediction, lineage, context.sources));
    const mode = isFailure ? 'userUnhandled' : breakModeFor(prediction, asked);
    if (!mode) return this.pass(event);
    const method = this.vm.types.methodAt(event.location);
    const [code, index] = await Promise.all([method.instructions(), method.settled(event.location.index)]);
    const rethrowers = handlersOf(code).filter((handler) => handlerKind(code, handler) === 'rethrows');
    const isRethrow = leadsTo(code, rethrowers, index) && !leadsTo(code, [{ index: 0 }], index);
    const cause = await this.stopAt(event, mode, isRethrow ? 'rethrow' : undefined);
    return isFailure ? { ...cause, description: TEST_FAILED } : cause;
  }

  private async overflowsAgain(thread: ThreadId, exception: Reference): Promise<boolean> {
    return this.overflowed.has(thread) && this.isRecordedOverflow(exception);
  }

  private async isRecordedOverflow(exception: Reference): Promise<boolean> {
    const { types } = this.vm;
    return types.hasRecordedCode && (await (await types.of(exception)).name()) === 'java.lang.StackOverflowError';
  }

  private async wasReported({ exception, location, thread }: EventOf<'exception'>): Promise<boolean> {
    const reported = this.reported.get(thread);
    if (reported === undefined) return false;
    const method = this.vm.types.methodAt(location);
    const isOwnCode = async (): Promise<boolean> => (await kindOf(method, this.context)) === 'user';
    // A program may also throw one object again and again, but not from inside a handler.
    if (reported.includes(exception.value) || (await this.overflowsAgain(thread, exception)))
      return (
        !leadsTo(await method.instructions(), [{ index: 0 }], await method.settled(location.index)) ||
        !(await isOwnCode())
      );
    const reader = new Reader(this.vm);
    const [[className], [, cause]] = await Promise.all([reader.lineageOf(exception), causeChain(reader, exception)]);
    const isWrapper = cause !== undefined && reported.includes(cause.value);
    const isReported = isWrapper && (className === 'java.lang.ExceptionInInitializerError' || !(await isOwnCode()));
    if (isReported) reported.push(exception.value);
    return isReported;
  }

  /** The one throttle. It spares the classes that a filter is about: all under Caught, the user's under User-Unhandled. */
  private async pass({ location }: EventOf<'exception'>): Promise<undefined> {
    const { filters, context } = this;
    const { owner } = this.vm.types.methodAt(location);
    const [name, path] = await Promise.all([owner.name(), context.sources.pathOf(owner)]);
    if (filters.has('caught') || (filters.has('userUnhandled') && path !== undefined)) return;
    const count = (this.passed.get(name) ?? 0) + 1;
    this.passed.set(name, count);
    if (count !== WATCHED_THROWS) return;
    if (filters.has('userUnhandled'))
      context.listener.message(
        `${escapeUnprintable(name)} has thrown ${count} exceptions that were handled, so User-Unhandled no longer watches it. Change a filter to start anew.`,
      );
    if (filters.has('uncaught')) await this.watchThreadEnds().catch(ifCannotRun);
    this.unwatched.add(name);
    await this.requestCaught();
  }
}

/** The stack may overflow in one of the recording's hooks. Undefined for an exception that does not get out of it. */
async function asInProgram(event: EventOf<'exception'>, thread: HeldThread): Promise<EventOf<'exception'> | undefined> {
  const hook = await thread.hookFrames();
  if (hook.length === 0) return event;
  if (hook.some(({ type }) => type === event.catchLocation.type)) return undefined;
  return { ...event, location: (await thread.frame(0)).location };
}

function leadsTo(code: readonly Instruction[], starts: readonly { index: number }[], index: number): boolean {
  const offsets = starts.map((start) => start.index);
  return [...reachable(code, offsets)].some((instruction) => instruction.index === index);
}

export function breakModeFor(
  { handledBy, leaves }: CatchPrediction,
  asked: readonly FilterId[],
): BreakMode | undefined {
  if (!handledBy && asked.includes('uncaught')) return 'unhandled';
  if (handledBy !== 'user' && leaves.includes('user') && asked.includes('userUnhandled')) return 'userUnhandled';
  const isInternal = [handledBy, ...leaves].every((kind) => kind === 'jdk' || kind === 'glue');
  return handledBy && !isInternal && asked.includes('caught') ? 'always' : undefined;
}
