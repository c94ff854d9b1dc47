// A coroutine's stack is a chain of continuations, each of which names the one to resume when it has ended.
import { isInvoke } from '../../java/classfile/bytecode';
import { classDescriptor } from '../../java/descriptors';
import { asObject, type Reference } from '../../jdwp/values';
import type { Frame } from '../../vm/threads/frame';
import { codeOf, type MethodMirror } from '../../vm/types/methodMirror';
import type { MethodInfo, TypeMirror } from '../../vm/types/typeMirror';
import type { Types } from '../../vm/types/types';
import type { Reader, Snapshot } from '../values/reader';
import { BASE_CONTINUATION, CONTINUATION, suspendCodeOf, type CoroutineRuntime } from './runtime';
import { memberOf, type StateMachine, type SuspensionPoint } from './stateMachine';

/** Each link takes round trips of its own. */
export const MAX_LINKS = 1000;
/** A private function is resumed through an accessor, and one that an edit has added through another. */
const MAX_BRIDGES = 3;

/** The field that leads on, by the class that has it. The first that an object is an instance of counts. */
const LINKS: readonly (readonly [className: string, ...fields: string[]])[] = [
  ['kotlinx.coroutines.flow.internal.SafeCollector', 'completion_', 'completion'],
  [BASE_CONTINUATION, 'completion'],
  ['kotlinx.coroutines.internal.ScopeCoroutine', 'uCont'],
  ['kotlinx.coroutines.flow.internal.StackFrameContinuation', 'uCont'],
  ['kotlinx.coroutines.internal.DispatchedContinuation', 'continuation'],
  ['kotlinx.coroutines.CancellableContinuationImpl', 'delegate'],
  ['kotlinx.coroutines.debug.internal.DebugProbesImpl$CoroutineOwner', 'delegate'],
  ['kotlin.coroutines.SafeContinuation', 'delegate'],
];

/** What a continuation is the state of. */
export interface SuspendFunction {
  /** The continuation's `invokeSuspend`. For a lambda, that is the function itself. */
  readonly entry: MethodInfo;
  readonly info: MethodInfo;
  readonly method: MethodMirror;
  readonly machine: StateMachine;
}

export interface SuspendedCall extends SuspendFunction {
  readonly continuation: Snapshot;
  /** Undefined if it has not got to one yet. */
  readonly point: SuspensionPoint | undefined;
}

export async function completionOf(reader: Reader, link: Snapshot): Promise<Reference | undefined> {
  const lineage = await reader.lineageOf(link.object);
  const [, ...fields] = LINKS.find(([className]) => lineage.includes(className)) ?? [];
  const own = link.ownFirst;
  return asObject(fields.map((field) => own.find(field)).find(Boolean));
}

/** `first`, then all that wait for it. The last is the coroutine itself. */
export async function* chainFrom(reader: Reader, first: Reference | undefined): AsyncGenerator<Snapshot> {
  for (let [next, count] = [first, 0]; next && count < MAX_LINKS; count++) {
    const link = await reader.snapshot(next);
    yield link;
    next = await completionOf(reader, link);
  }
}

export async function wholeChain(reader: Reader, first: Reference | undefined): Promise<Snapshot[]> {
  const links: Snapshot[] = [];
  for await (const link of chainFrom(reader, first)) links.push(link);
  return links;
}

/** Undefined for a link that only passes a result on. */
export async function suspendedCallOf(reader: Reader, continuation: Snapshot): Promise<SuspendedCall | undefined> {
  const label = continuation.ownFirst.find('label');
  const found = label && (await functionOf(reader.vm.types, await reader.typeOf(continuation.object)));
  // The sign is set while it is being resumed.
  const point = found?.machine.points.find((each) => each.label === (Number(label?.value) & 0x7fffffff));
  return found && { ...found, continuation, point };
}

/** The offset at which the call stands. */
export function offsetOf({ point, machine }: SuspendedCall): number {
  return point?.call.index ?? machine.start;
}

const functions = new WeakMap<TypeMirror, { version: number; found: Promise<SuspendFunction | undefined> }>();

export function functionOf(types: Types, continuationType: TypeMirror): Promise<SuspendFunction | undefined> {
  let known = functions.get(continuationType);
  if (known?.version !== types.redefinitions)
    functions.set(
      continuationType,
      (known = { version: types.redefinitions, found: findFunction(types, continuationType) }),
    );
  return known.found;
}

async function findFunction(types: Types, type: TypeMirror): Promise<SuspendFunction | undefined> {
  const [methods, className] = await Promise.all([type.methods(), type.name()]);
  const entry = methods.find(({ name }) => name === 'invokeSuspend');
  let info = entry;
  for (let bridges = 0; entry && info && bridges <= MAX_BRIDGES; bridges++) {
    const method = codeOf(info);
    const machine = (await suspendCodeOf(method))?.machine;
    if (machine) return machine.continuationClass === className ? { entry, info, method, machine } : undefined;
    info = await suspendingCalleeOf(types, method);
  }
  return undefined;
}

async function suspendingCalleeOf(types: Types, method: MethodMirror): Promise<MethodInfo | undefined> {
  const [code, pool, loader] = await Promise.all([method.instructions(), method.constantPool(), method.owner.loader()]);
  const callees = code.filter(isInvoke).map((call) => pool && memberOf(call, pool));
  const callee = callees.find((each) => each?.className && each.descriptor.includes(CONTINUATION));
  const owner = callee && (await types.visible(classDescriptor(callee.className), loader));
  return callee && owner?.methodIfAny(callee.name, callee.descriptor);
}

/** A suspend function's own continuation, or else the one that it was called with. */
export async function continuationIn(frame: Frame): Promise<Reference | undefined> {
  if ((await frame.method.info())?.name === 'invokeSuspend') return (await frame.thisObject()) ?? resumedBelow(frame);
  const [live, code] = await Promise.all([frame.liveVariables(), suspendCodeOf(frame.method)]);
  const own = live.find(({ slot }) => slot === code?.machine?.continuationSlot);
  const variable = own ?? live.find(({ name }) => name === '$completion');
  return variable && frame.objectIn(variable.slot);
}

/** Before Kotlin 2, the table of a lambda's variables may lack `this`, which the JVM then refuses to read. */
async function resumedBelow({ thread, depth }: Frame): Promise<Reference | undefined> {
  const [caller] = await thread.frames(depth + 1, 1);
  return caller && (await caller.method.owner.name()) === BASE_CONTINUATION ? resumedIn(caller) : undefined;
}

/** Those of the frames in which the thread has resumed a coroutine. */
export async function resumptionsAmong(frames: readonly Frame[], runtime: CoroutineRuntime): Promise<Frame[]> {
  const candidates = frames.filter(({ location }) => runtime.baseTypes.has(location.type));
  const infos = await Promise.all(candidates.map(({ method }) => method.info()));
  return candidates.filter((_, at) => infos[at]?.name === 'resumeWith');
}

/** The continuation that such a frame runs. It goes on to the next one each time that one has ended. */
export async function resumedIn(resumption: Frame): Promise<Reference | undefined> {
  const current = (await resumption.liveVariables()).find(({ name }) => name === 'current');
  return (current && (await resumption.objectIn(current.slot))) ?? resumption.thisObject();
}
