// What the threads of a program are doing, found out while it runs on.
import { lockName, threadName } from '../../debug/lockNames';
import { JDK_GROUPS } from '../../debug/threads/threadList';
import { deadlocksAmong, describeDeadlocks, findDeadlocks, hasTimedWait } from '../../diagnostics/locks/deadlocks';
import { ownPlace, placesAt, type Place } from '../../diagnostics/locks/places';
import { ThreadStatus } from '../../jdwp/constants';
import { sampleThreads, type ThreadSample } from '../../vm/threads/threadSamples';
import type { Session } from '../session';

/** Each is suspended for as long as all take to read. */
const MOST_SAMPLED = 300;
const DEEPEST = 100;

export interface ThreadActivity {
  readonly number: number;
  readonly name: string;
  /** Such as `sleeping`, or `blocked on Account@12 held by teller-2`. */
  readonly state: string;
  /** The top frame. */
  readonly top: Place;
  /** The topmost frame of the user's code, or else of a library's. */
  readonly caller: Place;
  readonly isInUserCode: boolean;
}

export interface Activity {
  readonly threads: readonly ThreadActivity[];
  /** How many more there are. */
  readonly unread: number;
  /** Empty if there is no deadlock. */
  readonly deadlocks: string;
}

/** Whether some threads can never go on. */
export async function isDeadlocked({ debuggee }: Session): Promise<boolean> {
  const areTimed = await Promise.all((await findDeadlocks(debuggee)).map((cycle) => hasTimedWait(debuggee.vm, cycle)));
  return areTimed.includes(false);
}

export async function activityOf({ debuggee, threads }: Session): Promise<Activity> {
  const { vm, context } = debuggee;
  const listed = (await debuggee.threads.list()).filter(({ group }) => !JDK_GROUPS.includes(group));
  const isIdle = (state: string): number => Number(state === 'waiting' || state === 'sleeping');
  const chosen = listed.toSorted((a, b) => isIdle(a.state) - isIdle(b.state)).slice(0, MOST_SAMPLED);
  const samples = await sampleThreads(
    vm,
    listed.filter((each) => chosen.includes(each)).map(({ id }) => id),
  );

  const stateOf = async ({ status, wait }: ThreadSample): Promise<string> => {
    if (wait && (wait.kind === 'enter' || wait.owner !== undefined)) {
      const [lock, owner] = await Promise.all([lockName(vm, wait.lock), wait.owner && threadName(vm, wait.owner)]);
      return `blocked on ${lock}${owner ? ` held by ${owner}` : ''}`;
    }
    return status === ThreadStatus.running ? 'running' : status === ThreadStatus.sleeping ? 'sleeping' : 'waiting';
  };
  const describe = async (sample: ThreadSample): Promise<ThreadActivity[]> => {
    const stack = sample.stack.slice(0, DEEPEST);
    const number = threads.numberOf(sample.id);
    const [name, state, places, paths] = await Promise.all([
      threadName(vm, sample.id),
      stateOf(sample),
      placesAt(vm, stack),
      Promise.all(stack.map((location) => context.sources.pathOf(vm.types.methodAt(location).owner, 'glance'))),
    ]);
    const own = places[paths.findIndex(Boolean)];
    const [top, caller] = [places[0], own ?? ownPlace(places)];
    return top && caller ? [{ number, name, state, top, caller, isInUserCode: own !== undefined }] : [];
  };
  const [described, deadlocks] = await Promise.all([
    Promise.all(samples.map(describe)),
    describeDeadlocks(vm, deadlocksAmong(samples)),
  ]);
  return { threads: described.flat(), unread: listed.length - chosen.length, deadlocks };
}
