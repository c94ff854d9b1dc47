// Follows one object of a lambda from the thread that makes it to whichever thread runs it.
import { Access } from '../../java/descriptors';
import { ifGone } from '../../jdwp/errors';
import type { Modifier } from '../../jdwp/events';
import { asObject, type Reference } from '../../jdwp/values';
import type { Verdict } from '../../vm/events/eventRequests';
import type { Frame } from '../../vm/threads/frame';
import { isStatic, isSynthetic, type MethodInfo } from '../../vm/types/typeMirror';
import type { Leg, WaitNotes } from './leg';
import type { Sighting } from './targets';

const NOT_RUN: WaitNotes = {
  whenLong: 'The lambda has not run yet, and the step ends when it does. Pause gives the step up.',
  whenGivenUp: 'The lambda that you stepped into had not run.',
};
const SHARED =
  'The lambda captures nothing, so all that make it get the same object. The step ends in its next run, whoever asked for that.';
const UNSEEN =
  'The call keeps no variable for the lambda, so the step cannot follow it. Set a breakpoint in it instead.';
/** The classes of the method that an `invokedynamic` calls. */
const LINKERS = ['java.lang.invoke.Invokers$Holder', 'java.lang.invoke.LambdaForm$*'];
const NOT_ITS_WORK = /^(<init>|toString|hashCode|equals|finalize|writeReplace|getFunctionDelegate)$/;

type Say = (text: string) => void;

/** `frame` is about to make the sighting's call. */
export async function followLambda(leg: Leg, frame: Frame, { call, slot }: Sighting, say: Say): Promise<void> {
  const seen = async (lambda: Reference | undefined): Promise<void> =>
    lambda ? watchRuns(leg, lambda, say) : say(UNSEEN);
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

async function watchRuns(leg: Leg, lambda: Reference, say: Say): Promise<void> {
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
  const run = (frame: Frame): Promise<Verdict> | undefined => leg.handTo(frame.thread.id)?.enter(frame);
  if (!body) for (const method of work) leg.watch(method, [onlyFor(lambda)], run);
  else onCopies(leg, lambda, methods, (copy) => leg.watch(body, [onlyFor(copy)], run));

  const isShared = className.includes('/') ? fields.every(isStatic) : fields.some(({ name }) => name === 'INSTANCE');
  if (isShared) say(SHARED);
  leg.wait(NOT_RUN);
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
