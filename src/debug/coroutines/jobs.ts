// What the fields of kotlinx.coroutines' jobs and contexts tell.
import { withoutPackage } from '../../java/descriptors';
import { asObject, type Reference } from '../../jdwp/values';
import type { Reader, Snapshot } from '../values/reader';

export const COROUTINE = 'kotlinx.coroutines.AbstractCoroutine';
/** `withContext`, `coroutineScope` and their kin. To the user, each is a call in the coroutine that waits for it. */
export const SCOPE = 'kotlinx.coroutines.internal.ScopeCoroutine';
export const BLOCKING = 'kotlinx.coroutines.BlockingCoroutine';

const MAX_LISTENERS = 100;
const MAX_CONTEXT_ELEMENTS = 50;
const MAX_NAME = 100;

const DISPATCHERS: Readonly<Record<string, string>> = {
  'kotlinx.coroutines.scheduling.DefaultScheduler': 'Dispatchers.Default',
  'kotlinx.coroutines.scheduling.DefaultIoScheduler': 'Dispatchers.IO',
  'kotlinx.coroutines.scheduling.UnlimitedIoScheduler': 'Dispatchers.IO',
  'kotlinx.coroutines.Unconfined': 'Dispatchers.Unconfined',
};

/** `completing` has run its own code, and waits for its children. */
export type JobState = 'new' | 'active' | 'completing' | 'cancelling' | 'finished';

export async function isInstance(reader: Reader, { object }: Snapshot, className: string): Promise<boolean> {
  return (await reader.lineageOf(object)).includes(className);
}

/** Atomic fields have had a suffix since version 1.8. */
function atomic(holder: Snapshot, name: string): Reference | undefined {
  return asObject(holder.find(`${name}$volatile`) ?? holder.find(name));
}

export async function stateOf(reader: Reader, job: Snapshot): Promise<JobState> {
  const state = atomic(job, '_state');
  const type = state && (await reader.typeOf(state));
  if (!type || !(await type.isSubtypeOf('Lkotlinx/coroutines/Incomplete;'))) return 'finished';
  switch (withoutPackage(await type.name())) {
    case 'InactiveNodeList':
      return 'new';
    case 'Empty':
      return (await reader.snapshot(state)).find('isActive')?.value ? 'active' : 'new';
    case 'JobSupport$Finishing':
      return atomic(await reader.snapshot(state), '_rootCause') ? 'cancelling' : 'completing';
    default:
      return 'active';
  }
}

export async function parentOf(reader: Reader, job: Snapshot): Promise<Reference | undefined> {
  const handle = atomic(job, '_parentHandle');
  return handle && asObject((await reader.snapshot(handle)).find('job'));
}

/** The continuations that are suspended in the job's `await` or `join`. */
export async function awaitersOf(reader: Reader, job: Snapshot): Promise<Reference[]> {
  const state = atomic(job, '_state');
  // The state is its only listener, the head of a ring of them, or has such a ring.
  const head = state && (asObject((await reader.snapshot(state)).find('list')) ?? state);
  const awaiters: Reference[] = [];
  for (let [next, count] = [head, 0]; next && count < MAX_LISTENERS; count++) {
    const node = await reader.snapshot(next);
    const awaiter = asObject(node.find('continuation'));
    if (awaiter) awaiters.push(awaiter);
    next = atomic(node, '_next');
    if (next?.value === head?.value) break;
  }
  return awaiters;
}

export interface ContextSummary {
  readonly name?: string;
  readonly dispatcher?: string;
}

export async function contextOf(reader: Reader, coroutine: Snapshot): Promise<ContextSummary> {
  let summary: ContextSummary = {};
  let rest = asObject(coroutine.find('context'));
  for (let count = 0; rest && count < MAX_CONTEXT_ELEMENTS; count++) {
    const context = await reader.snapshot(rest);
    const isCombined = await isInstance(reader, context, 'kotlin.coroutines.CombinedContext');
    const element = isCombined ? await reader.follow(context, 'element') : context;
    if (await isInstance(reader, element, 'kotlinx.coroutines.CoroutineName'))
      summary = { ...summary, name: await reader.text(element.find('name'), MAX_NAME) };
    else if (await isInstance(reader, element, 'kotlinx.coroutines.CoroutineDispatcher'))
      summary = { ...summary, dispatcher: await dispatcherName(reader, element) };
    rest = isCombined ? context.reference('left') : undefined;
  }
  return summary;
}

async function dispatcherName(reader: Reader, dispatcher: Snapshot): Promise<string> {
  const [className = ''] = await reader.lineageOf(dispatcher.object);
  const known = DISPATCHERS[className];
  if (known) return known;
  const name = asObject(dispatcher.find('name'));
  if (name?.tag === 's') return reader.text(name, MAX_NAME);
  if (className === 'kotlinx.coroutines.internal.LimitedDispatcher') {
    const limited = await dispatcherName(reader, await reader.follow(dispatcher, 'dispatcher'));
    return `${limited}.limitedParallelism(${dispatcher.number('parallelism')})`;
  }
  if (className === 'kotlinx.coroutines.BlockingEventLoop') return 'runBlocking';
  const shown = asObject(dispatcher.find('executor')) ?? dispatcher.object;
  return `${withoutPackage(await (await reader.typeOf(shown)).name())}@${shown.value}`;
}
