// Follows one object of a lambda from the thread that makes it to whichever thread runs it.
import { Access } from '../../../java/descriptors';
import { ifGone } from '../../../jdwp/errors';
import type { Modifier } from '../../../jdwp/events';
import type { ThreadId } from '../../../jdwp/ids';
import { asObject, type Reference } from '../../../jdwp/values';
import type { Verdict } from '../../../vm/events/eventRequests';
import type { Frame, HeldThread } from '../../../vm/threads/frame';
import type { MethodMirror } from '../../../vm/types/methodMirror';
import { isStatic, isSynthetic, type MethodInfo } from '../../../vm/types/typeMirror';
import type { DebugListener } from '../../context';
import type { HopFrame } from '../../hops/hop';
import type { AsyncStacks } from '../../hops/scheduling/asyncStacks';
import type { Leg, WaitNotes } from './leg';
import type { Sighting } from '../targets';

const NOT_RUN: WaitNotes = {
  whenLong: 'The lambda has not run yet, and the step ends when it does. Pause gives the step up.',
  whenGivenUp: 'The lambda that you stepped into had not run.',
};
const SHARED = 'The lambda captures nothing, so all threads share its object. The step may end in a run for another.';
const UNSEEN =
  'The call keeps no variable for the lambda, so the step cannot follow it. Set a breakpoint in it instead.';
/** The classes of the method that an `invokedynamic` calls. */
const LINKERS = ['java.lang.invoke.Invokers$Holder', 'java.lang.invoke.LambdaForm$*'];
const NOT_ITS_WORK = /^(<init>|toString|hashCode|equals|finalize|writeReplace|getFunctionDelegate)$/;

interface Helpers {
  readonly listener: DebugListener;
  readonly asyncStacks: AsyncStacks;
}

/** Who has made the lambda. */
interface Maker {
  readonly thread: ThreadId;
  readonly threadName: string;
  readonly method: MethodMirror;
}

/** `frame` is about to make the sighting's call. */
export async function followLambda(leg: Leg, frame: Frame, { call, slot }: Sighting, helpers: Helpers): Promise<void> {
  const { id } = frame.thread;
  const maker = { thread: id, threadName: await leg.vm.threads.name(id), method: frame.method };
  const seen = async (lambda: Reference | undefined): Promise<void> =>
    lambda ? watchRuns(leg, lambda, maker, helpers) : helpers.listener.message(UNSEEN);
  if (slot === undefined) return onResult(leg, frame, call.next, seen);
  const callee = (await frame.method.constantPool())?.member(call.constant ?? 0);
  const height = (await frame.thread.frameCount()) + 1;
  const requests = leg.requests.subgroup();
  // The JVM may first load and initialize classes.
  const isCallee = async ({ method, thread }: Frame): Promise<boolean> =>
    (await method.info())?.name === callee?.name && (await thread.frameCount()) === height;
  const entered = async (top: Frame): Promise<void> => {
    if (!(await isCallee(top))) return;
    requests.clear();
    await seen(await top.objectIn(slot));
  };
  const modifiers = [onlyOn(frame)];
  requests
    .add({ kind: 'methodEntry', modifiers, handle: ({ location }, thread) => entered(thread.foundAt(location)) })
    .catch(ifGone);
}

/** The operand stack cannot be read, but the last value that a linker returns is what lies on it at `next`. */
function onResult(leg: Leg, frame: Frame, next: number, seen: (result: Reference | undefined) => Promise<void>): void {
  const requests = leg.requests.subgroup();
  let result: Reference | undefined;
  for (const pattern of LINKERS)
    requests
      .add({
        kind: 'methodExitWithValue',
        modifiers: [onlyOn(frame), { kind: 'classMatch', pattern }],
        observe: ({ value }) => void (result = asObject(value)),
      })
      .catch(ifGone);
  const modifiers: Modifier[] = [{ kind: 'locationOnly', location: frame.method.location(next) }, onlyOn(frame)];
  requests.add({ kind: 'breakpoint', modifiers, handle: () => (requests.clear(), seen(result)) }).catch(ifGone);
}

async function watchRuns(leg: Leg, lambda: Reference, maker: Maker, helpers: Helpers): Promise<void> {
  const type = await leg.vm.types.of(lambda);
  const [methods, fields, className] = await Promise.all([type.methods(), type.fields(), type.name()]);
  const work = methods.filter(
    (method) =>
      !isStatic(method) &&
      !isSynthetic(method) &&
      !(method.modifiers & Access.private) &&
      !NOT_ITS_WORK.test(method.name),
  );
  const body = work.find(({ name }) => name === 'invokeSuspend');
  const isShared = className.includes('/') ? fields.every(isStatic) : fields.some(({ name }) => name === 'INSTANCE');
  const run = async (frame: Frame): Promise<Verdict> =>
    isShared && (await isRunForAnother(frame.thread, maker, helpers.asyncStacks))
      ? undefined
      : leg.handTo(frame.thread.id)?.enter(frame);
  if (!body) for (const method of work) leg.watch(method, [onlyFor(lambda)], run);
  else onCopies(leg, lambda, methods, (copy) => leg.watch(body, [onlyFor(copy)], run));
  if (isShared) helpers.listener.message(SHARED);
  leg.wait(NOT_RUN);
}

/** True only if it is known that another thread's call of the maker's method has asked for this run. */
async function isRunForAnother(thread: HeldThread, maker: Maker, asyncStacks: AsyncStacks): Promise<boolean> {
  const [hops, frames, className, info] = await Promise.all([
    asyncStacks.hopsAt({ thread, cause: undefined }),
    thread.affordableFrames(),
    maker.method.owner.name(),
    maker.method.info(),
  ]);
  const isMaker = (place: HopFrame): boolean => place.className === className && place.methodName === info?.name;
  const scheduled = hops.find((hop) => hop.frames.some(isMaker));
  if (scheduled) return scheduled.threadName !== maker.threadName;
  return thread.id !== maker.thread && frames.some(({ method }) => method === maker.method);
}

/** A suspend lambda never runs itself. Each call makes a copy, which is that call's continuation. */
function onCopies(
  leg: Leg,
  lambda: Reference,
  methods: readonly MethodInfo[],
  copied: (copy: Reference) => void,
): void {
  const constructor = methods.find(({ name }) => name === '<init>');
  const copying = new Set<bigint>();
  const watched = new Set<bigint>();
  const constructed = async (frame: Frame): Promise<void> => {
    const copy = copying.delete(frame.thread.id) ? await frame.thisObject() : undefined;
    if (copy) copied(copy);
  };
  const called = (frame: Frame): void => {
    const { id } = frame.thread;
    if (constructor && !watched.has(id)) leg.watch(constructor, [onlyOn(frame)], constructed);
    copying.add(id);
    watched.add(id);
  };
  for (const method of methods)
    if (/^(create|invoke)$/.test(method.name) && !isSynthetic(method)) leg.watch(method, [onlyFor(lambda)], called);
}

function onlyOn({ thread }: Frame): Modifier {
  return { kind: 'threadOnly', thread: thread.id };
}

function onlyFor({ value }: Reference): Modifier {
  return { kind: 'instanceOnly', object: value };
}
