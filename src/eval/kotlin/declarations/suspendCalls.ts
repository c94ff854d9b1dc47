// The debugger cannot suspend with a call, so its thread waits for the result.
import { isReferenceDescriptor } from '../../../java/descriptors';
import type { MethodInfo } from '../../../vm/types/typeMirror';
import type { Classes } from '../../classes';
import { Problem } from '../../problem';
import { conditional, read, saved, sequence, type Expr } from '../../tree';
import { BOOLEAN, fromDescriptor, OBJECT_TYPE, type ClassType } from '../../types';
import { callOf, methodOf, staticField, toObject, wrappedBy } from '../conversions';
import { referenceTypeOf } from '../types/builtins';
import { ANY, FUNCTION, isUnit, type KType } from '../types/types';
import { unit, type KValue } from '../values';
import type { Use } from './declarations';
import { callMethod, type Declared } from './jvmMembers';

export const CONTINUATION = 'Lkotlin/coroutines/Continuation;';
const CONTEXT = 'Lkotlin/coroutines/CoroutineContext;';
const FUTURE = 'Ljava/util/concurrent/CompletableFuture;';

async function call(classes: Classes, owner: string, head: string, target?: Expr, ...args: Expr[]): Promise<Expr> {
  const self: Expr | undefined = target && { kind: 'cast', operand: target, type: fromDescriptor(owner) };
  return callOf(await methodOf(classes, owner, head), self, args);
}

async function constantOf(classes: Classes, owner: string, name: string): Promise<Expr> {
  return staticField(await classes.mirror(fromDescriptor(owner)), name);
}

/** `coroutineContext`, which the compiler takes from the continuation of the code around. */
export async function currentContext({ classes, at, returns, continuation }: Use): Promise<KValue> {
  const own = await continuation();
  if (!own) throw new Problem(at, 'This frame has no coroutine context. Choose a running frame of a suspend function.');
  return { expr: await call(classes, CONTINUATION, 'getContext(', own), type: returns };
}

/** The dispatcher is left out, since it may need the very thread that waits. */
async function contextFor({ classes, continuation }: Use): Promise<Expr> {
  const own = await continuation();
  if (!own) return constantOf(classes, 'Lkotlin/coroutines/EmptyCoroutineContext;', 'INSTANCE');
  const dispatcher = await constantOf(classes, 'Lkotlin/coroutines/ContinuationInterceptor;', 'Key');
  return call(classes, CONTEXT, 'minusKey(', await call(classes, CONTINUATION, 'getContext(', own), dispatcher);
}

/** A continuation that completes the future with its Result. */
async function completing(future: Expr, use: Use): Promise<Expr> {
  const { classes } = use;
  const result = { name: '', type: OBJECT_TYPE };
  const type = fromDescriptor(`L${FUNCTION}1;`) as ClassType;
  const body = sequence(
    [{ kind: 'do', value: await call(classes, FUTURE, 'complete(', future, read(result)) }],
    read(result),
  );
  const resume: Expr = { kind: 'lambda', of: type, parameters: [result], body, returned: [], type };
  return call(classes, 'Lkotlin/coroutines/ContinuationKt;', 'Continuation(', undefined, await contextFor(use), resume);
}

async function awaited(future: Expr, classes: Classes): Promise<Expr> {
  const outcome = await call(classes, FUTURE, 'get()', future);
  const [save, value] = saved(await call(classes, 'Lkotlin/Result;', 'unbox-impl(', outcome));
  const check = await call(classes, 'Lkotlin/ResultKt;', 'throwOnFailure(', undefined, value);
  return sequence([save, { kind: 'do', value: check }], value);
}

/** A function that does not suspend may give what its value class wraps, where one that does gives the box. */
async function boxed(value: Expr, declared: KType, classes: Classes): Promise<Expr> {
  if (!isReferenceDescriptor((await wrappedBy(classes, declared)) ?? 'V')) return value;
  const isBox: Expr = { kind: 'instanceOf', operand: value, of: referenceTypeOf(declared), type: BOOLEAN };
  return conditional(
    isBox,
    value,
    await toObject(classes, { expr: value, type: declared, isUnboxed: true }),
    OBJECT_TYPE,
  );
}

export async function callSuspending(use: Use, name: string, method: MethodInfo, declared: Declared): Promise<KValue> {
  const { classes, at, returns } = use;
  if (name === 'currentCoroutineContext') return currentContext(use);
  if (method.owner.knownSignature?.startsWith('Lkotlin/'))
    throw new Problem(at, `Calling ${name} is not supported, since only its own kind of coroutine can resume it.`);
  const [saveFuture, future] = saved(await call(classes, FUTURE, '<init>()'));
  const started = await callMethod(
    { ...use, args: [...use.args, { expr: await completing(future, use), type: ANY }] },
    method,
    { ...declared, parameters: [...declared.parameters, ANY], returns: ANY },
  );
  const [saveFirst, first] = saved(started.expr);
  const marker = await constantOf(classes, 'Lkotlin/coroutines/intrinsics/CoroutineSingletons;', 'COROUTINE_SUSPENDED');
  const hasSuspended: Expr = { kind: 'same', left: first, right: marker, type: BOOLEAN };
  const [later, now] = [await awaited(future, classes), await boxed(first, declared.returns, classes)];
  const expr = sequence([saveFuture, saveFirst], conditional(hasSuspended, later, now, OBJECT_TYPE));
  return isUnit(returns) ? unit({ kind: 'do', value: expr }) : { expr, type: returns };
}

export function isPlainRunBlocking({ args }: Use, { name, owner }: MethodInfo): boolean {
  return name === 'runBlocking' && !args[0] && Boolean(owner.knownSignature?.startsWith('Lkotlinx/coroutines/'));
}

/** The real one would run the thread's other coroutines, and its block could not wait for its own children. */
export async function runBlocking(use: Use): Promise<KValue> {
  const method = await methodOf(use.classes, 'Lkotlinx/coroutines/CoroutineScopeKt;', 'coroutineScope(');
  const alone = { ...use, args: use.args.slice(1), continuation: () => Promise.resolve(undefined) };
  return callSuspending(alone, method.name, method, { parameters: [ANY], returns: ANY });
}
