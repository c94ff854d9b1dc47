import { ObjectReference } from '../../jdwp/commands/objects';
import { ThreadGroupReference, ThreadReference } from '../../jdwp/commands/threads';
import { VirtualMachine } from '../../jdwp/commands/virtualMachine';
import { ThreadStatus } from '../../jdwp/constants';
import { ifGone, orMissing } from '../../jdwp/errors';
import { NULL_ID, type FieldId, type Location, type ObjectId, type ThreadId, type TypeId } from '../../jdwp/ids';
import { asObject, type Value } from '../../jdwp/values';
import { lazy, PromiseCache } from '../../util/async';
import type { Agent } from '../agent';
import type { Types } from '../types/types';

const CACHED_THREADS = 20_000;
const [FEWEST_FRAMES, FRAME_VISITS] = [64, 4_000_000];

/** What can be asked of, or done to, a thread whether it runs or not. */
export class Threads {
  private readonly groups = new PromiseCache<ThreadId, string>(CACHED_THREADS);
  private readonly groupNames = new PromiseCache<ObjectId, string>(CACHED_THREADS);
  private summaryFields: FieldId[] | undefined;
  private readonly virtual = new PromiseCache<ThreadId, boolean>(CACHED_THREADS);

  private readonly names = new Map<ThreadId, { string: Value['value']; name: string; group: string }>();
  /** How deep each stack was when last asked, which is a good guess for the next stop. */
  readonly lastDepths = new Map<ThreadId, number>();
  /** Those that the debugger has started for its calls. */
  readonly own = new Set<ThreadId>();
  /** The classes that rewritten methods call. Their frames, and all above them, are not the program's. */
  readonly probeTypes = new Set<TypeId>();
  /** Those of them that are the recording's. */
  readonly hookTypes = new Set<TypeId>();

  constructor(
    private readonly agent: Agent,
    private readonly types: Types,
  ) {}

  /** The debugger's own are left out. So are virtual threads, unless the agent was told to include them. */
  async all(): Promise<readonly ThreadId[]> {
    return (await this.agent.send(VirtualMachine.AllThreads, undefined)).filter((id) => !this.own.has(id));
  }

  name(thread: ThreadId): Promise<string> {
    return this.agent.send(ThreadReference.Name, thread);
  }

  /** One of ThreadStatus. */
  async status(thread: ThreadId): Promise<number> {
    return (await this.agent.send(ThreadReference.Status, thread)).status;
  }

  /** Where these are fields of the thread, reading them halves the commands for a list of threads. */
  async summary(thread: ThreadId): Promise<{ name: string; status: number; group: string }> {
    if (!this.summaryFields) {
      const [name, status, group] = await Promise.all([this.name(thread), this.status(thread), this.groupName(thread)]);
      return { name, status, group };
    }
    let known = this.names.get(thread);
    // A thread stays in its group.
    const fields = known ? this.summaryFields.slice(0, -1) : this.summaryFields;
    const reading = this.agent.send(ObjectReference.GetValues, { object: thread, fields });
    const first = known ? undefined : this.name(thread).catch(ifGone);
    const [string, state, group] = await reading;
    if (!known || known.string !== string?.value) {
      const [name, groupName] = await Promise.all([
        first ?? this.name(thread),
        known?.group ?? this.nameOfGroup(asObject(group)?.value ?? NULL_ID),
      ]);
      remember(this.names, thread, (known = { string: string?.value, name: name ?? '', group: groupName }));
    }
    return { name: known.name, status: statusOf(Number(state?.value)), group: known.group };
  }

  /** Makes `summary` cheaper from some time on. */
  readonly prepareSummaries = lazy(async (): Promise<void> => {
    if (!this.agent.has('threadStateInFields')) return;
    const fields = await (await this.types.core('Ljava/lang/Thread;')).fields();
    const [name, status, group] = ['name', 'threadStatus', 'group'].map((wanted) =>
      fields.find((field) => field.name === wanted),
    );
    if (name && group && status?.signature === 'I') this.summaryFields = [name.id, status.id, group.id];
  });

  async frameCount(thread: ThreadId): Promise<number> {
    const count = await this.agent.send(ThreadReference.FrameCount, thread);
    remember(this.lastDepths, thread, count);
    return count;
  }

  /** How many frames of a stack so deep can be read within a second or so. */
  affordableFrames(depth: number): number {
    return this.agent.has('slowFrames') ? Math.max(FEWEST_FRAMES, Math.floor(FRAME_VISITS / depth)) : Infinity;
  }

  /** A suspended thread's frames from the top: all of them, or as many as are affordable. */
  async stack(thread: ThreadId): Promise<Location[]> {
    const depth = this.agent.has('slowFrames') ? await this.frameCount(thread) : 0;
    const most = this.affordableFrames(depth);
    const frames = await this.agent.send(ThreadReference.Frames, { thread, start: 0, count: most < depth ? most : -1 });
    return frames.map(({ location }) => location);
  }

  /** How many frames at the top of the stack are a probe's. */
  probeFramesIn(stack: readonly Location[]): number {
    return stack.findLastIndex(({ type }) => this.probeTypes.has(type)) + 1;
  }

  groupName(thread: ThreadId): Promise<string> {
    return this.groups.get(thread, async () =>
      this.nameOfGroup(await this.agent.send(ThreadReference.ThreadGroup, thread)),
    );
  }

  private async nameOfGroup(group: ObjectId): Promise<string> {
    return group === NULL_ID ? '' : this.groupNames.get(group, () => this.agent.send(ThreadGroupReference.Name, group));
  }

  isVirtual(thread: ThreadId): Promise<boolean> {
    if (!this.agent.has('virtualThreads')) return Promise.resolve(false);
    return this.virtual.get(thread, () => this.agent.send(ThreadReference.IsVirtual, thread).catch(orMissing(false)));
  }

  interrupt(thread: ThreadId): Promise<void> {
    return this.agent.send(ThreadReference.Interrupt, thread);
  }
}

function remember<T>(known: Map<ThreadId, T>, thread: ThreadId, fact: T): void {
  if (known.size >= CACHED_THREADS) known.clear();
  known.set(thread, fact);
}

/** From the bits of JVMTI's thread state. */
function statusOf(state: number): number {
  if (state & 0x40) return ThreadStatus.sleeping;
  if (state & 0x80) return ThreadStatus.wait;
  if (state & 0x400) return ThreadStatus.monitor;
  return state & 0x2 ? ThreadStatus.zombie : ThreadStatus.running;
}
