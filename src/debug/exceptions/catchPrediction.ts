// Who will really handle an exception. The JVM names only the first handler, and counts a `finally` as one.
import type { Instruction } from '../../java/classfile/bytecode';
import { handlerKind, handlersOf, type HandlerKind } from '../../java/classfile/flow';
import type { Guard } from '../../java/classfile/recordedCode';
import { typeName, withoutPackage } from '../../java/descriptors';
import type { EventOf } from '../../jdwp/events';
import type { Location } from '../../jdwp/ids';
import { holdsLine } from '../../sources/spans';
import { PromiseCache } from '../../util/async';
import { unexpected } from '../../util/failures';
import type { Frame, HeldThread } from '../../vm/threads/frame';
import { lineIn, type MethodMirror } from '../../vm/types/methodMirror';
import type { MethodInfo } from '../../vm/types/typeMirror';
import type { DebugContext } from '../context';
import { kindOf, type CodeKind } from '../userCode';

/** These catch everything only to end the thread or the program with it. */
const LAST_RESORTS =
  /^(java\.lang\.(VirtualThread\.run|Thread\.run)|com\.sun\.tools\.javac\.launcher\.|jdk\.internal\.vm\.Continuation\.)/;
const REFLECTION = /^(jdk\.internal|sun)\.reflect\.\w*(Method|Constructor)\w*Accessor/;
const FROM_REFLECTION = ['InvocationTargetException', 'ReflectiveOperationException', 'Exception', 'Throwable'];
const FROM_INITIALIZER = ['ExceptionInInitializerError', 'LinkageError', 'Error', 'Throwable'];
const FIRST_BATCH = 31;

export interface CatchPrediction {
  /** Whose code ends the exception's flight. Undefined if it ends the thread. */
  readonly handledBy: CodeKind | undefined;
  /** Whose code the frames are that it leaves on the way, innermost first. */
  readonly leaves: readonly CodeKind[];
  /** The class that has the handler. */
  readonly handlerClass?: string;
  /** The last method of the user's that it leaves. */
  readonly lastLeft?: MethodMirror;
}

/** Whose code ends the flight, if the JVM's first handler plainly does. That needs no look at the stack. */
export async function plainlyHandledBy(
  { catchLocation }: EventOf<'exception'>,
  { vm }: HeldThread,
  context: DebugContext,
): Promise<CodeKind | undefined> {
  if (catchLocation.type === 0n) return undefined;
  const method = vm.types.methodAt(catchLocation);
  const [kind, className, info] = await factsOf(method, context);
  const place = `${className}.${info?.name}`;
  if (LAST_RESORTS.test(place) || REFLECTION.test(place)) return undefined;
  return endsFlight(await namedHandler(method, catchLocation.index), kind) ? kind : undefined;
}

/**
 * Whether an exception that the JVM's first handler plainly takes may leave the user's code on its way there. Most of
 * what a framework throws while it starts is caught a frame or two below, and this reads no bytecode to find that out.
 */
export async function mayLeaveUserCode(
  { location, catchLocation }: EventOf<'exception'>,
  thread: HeldThread,
  { sources }: DebugContext,
): Promise<boolean> {
  const isHandler = ({ type, method }: Location): boolean =>
    type === catchLocation.type && method === catchLocation.method;
  if (isHandler(location)) return false;
  const frames = await thread.frames(0, FIRST_BATCH);
  const depth = frames.findIndex((frame) => isHandler(frame.location));
  if (depth < 0) return true;
  return (await Promise.all(frames.slice(0, depth).map(({ method }) => sources.pathOf(method.owner)))).some(Boolean);
}

/** What the handler that the JVM names does. One whose code cannot be read is taken to swallow. */
async function namedHandler(method: MethodMirror, offset: number): Promise<HandlerKind> {
  const [code, own] = await Promise.all([method.instructions(), method.settled(offset)]);
  const handler = code.find(({ index }) => index === own);
  // The recording's own handler comes after all of the method's code.
  return handler ? handlerKind(code, handler) : own > offset ? 'rethrows' : 'swallows';
}

/** A wrapper that the user's code throws is an exception of its own, and is judged at its throw. */
function endsFlight(does: HandlerKind | undefined, kind: CodeKind): boolean {
  return does === 'swallows' || (does === 'wraps' && kind === 'user');
}

function factsOf(
  method: MethodMirror,
  context: DebugContext,
): Promise<[CodeKind, string, MethodInfo | undefined, readonly Instruction[]]> {
  return Promise.all([kindOf(method, context), method.owner.name(), method.info(), method.instructions()]);
}

export async function predictCatch(
  event: EventOf<'exception'>,
  thread: HeldThread,
  context: DebugContext,
): Promise<CatchPrediction> {
  const { catchLocation } = event;
  const lineage = await (await thread.vm.types.of(event.exception)).lineage();
  /** What a `catch` must name to get it. Undefined once a library has wrapped it in something unknown. */
  let names: readonly string[] | undefined = await Promise.all(
    lineage.map(async (type) => simpleNameOf(await type.name())),
  );
  let isPastFirstHandler = false;
  const leaves: CodeKind[] = [];
  let lastLeft: MethodMirror | undefined;
  // An overflowed stack holds the same few methods thousands of times.
  const known = new PromiseCache<MethodMirror, Awaited<ReturnType<typeof factsOf>>>();

  for (let start = 0, count = 1; ; start += count, count = start === 1 ? FIRST_BATCH : Infinity) {
    // The middle of a stack too deep to read is a recursion, which the frames above it have shown.
    if (count === Infinity && thread.vm.agent.has('slowFrames')) {
      const depth = await thread.frameCount();
      const bottom = depth - thread.vm.threads.affordableFrames(depth);
      if (bottom > start) start = bottom;
    }
    const frames = await thread.frames(start, count);
    const facts = await Promise.all(frames.map(({ method }) => known.get(method, () => factsOf(method, context))));
    for (const [at, [kind, className, info]] of facts.entries()) {
      const frame = frames[at] as Frame;
      const place = `${className}.${info?.name}`;
      const first: boolean =
        frame.location.type === catchLocation.type &&
        frame.location.method === catchLocation.method &&
        !isPastFirstHandler;
      let does = first ? await namedHandler(frame.method, catchLocation.index) : undefined;
      isPastFirstHandler ||= first;
      if (isPastFirstHandler && (does === undefined || does === 'rethrows'))
        does = await laterHandler(frame, names, context);

      if (LAST_RESORTS.test(place)) return { handledBy: undefined, leaves };
      if (REFLECTION.test(place)) [names, isPastFirstHandler] = [FROM_REFLECTION, true];
      else if (endsFlight(does, kind)) return { handledBy: kind, leaves, handlerClass: className, lastLeft };
      else if (does === 'wraps') names = undefined;
      if (info?.name === '<clinit>' && !names?.includes('Error'))
        [names, isPastFirstHandler] = [FROM_INITIALIZER, true];
      leaves.push(kind);
      if (kind === 'user') lastLeft = frame.method;
    }
    if (frames.length < count) return { handledBy: undefined, leaves };
  }
}

function simpleNameOf(className: string): string {
  return withoutPackage(className).replace(/^.*\$/, '');
}

/** A recorded method tells of its handlers. */
function guardingHandler(
  code: readonly Instruction[],
  guards: readonly Guard[],
  at: number,
  names: readonly string[] | undefined,
): HandlerKind | undefined {
  const guard = guards.find(
    ({ start, end, catches }) => start <= at && at < end && (names?.includes(simpleNameOf(typeName(catches))) ?? true),
  );
  const handler = guard && code.find(({ index }) => index === guard.handler);
  if (!handler) return undefined;
  const kind = handlerKind(code, handler);
  const others = guards.filter((each) => each.handler !== handler.index);
  return kind === 'rethrows' ? guardingHandler(code, others, handler.index, names) : kind;
}

/**
 * The most that a frame may do to an exception, where the JVM has not said. A handler comes after the code that it
 * guards. The source tells which types it takes; with no source, it is taken to catch everything.
 */
async function laterHandler(
  { method, location }: Frame,
  names: readonly string[] | undefined,
  { sources }: DebugContext,
): Promise<HandlerKind | undefined> {
  const [code, recorded] = await Promise.all([method.instructions(), method.recorded()]);
  if (recorded) return guardingHandler(code, recorded.guards(), recorded.settled(location.index), names);
  const lines = await method.lines();
  // The handler that try-with-resources makes for a failing close() only adds a suppressed exception.
  const kinds = handlersOf(code)
    .filter(({ index }) => index > location.index)
    .map((handler) => handlerKind(code, handler));
  const isSuppressing = async (): Promise<boolean> => {
    const pool = await method.constantPool();
    const suppressions = code.filter(
      ({ name, index, constant = 0 }) =>
        index > location.index && name === 'invokevirtual' && pool?.member(constant).name === 'addSuppressed',
    );
    return suppressions.length >= kinds.filter((kind) => kind !== 'rethrows').length;
  };
  if (kinds.every((kind) => kind === 'rethrows') || (await isSuppressing())) return undefined;

  const most = kinds.includes('swallows') ? 'swallows' : 'wraps';
  const file = await sources.fileOf(method.owner);
  const outline = file?.isJava ? await file.outline().catch(unexpected) : undefined;
  if (!outline) return most;
  const ownLines = new Set(lines.map(({ line }) => line));
  const firstLine = Math.min(...ownLines);
  // A `try` around a lambda or a local class does not guard the code inside it.
  const isOwn = (guard: { line: number }): boolean =>
    ![...outline.lambdas, ...outline.methods].some(
      (span) => span.line > guard.line && span.line <= firstLine && holdsLine(span, Math.max(...ownLines)),
    );
  const line = lineIn(lines, location.index) ?? 0;
  const guards = outline.guards.filter((guard) => holdsLine(guard, line) && isOwn(guard));
  return guards.some(({ catches }) => catches.some((name) => names?.includes(name) ?? true)) ? most : undefined;
}
