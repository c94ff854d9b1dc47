import { ObjectReference } from '../jdwp/commands/objects';
import { ThreadGroupReference, ThreadReference } from '../jdwp/commands/threads';
import { VirtualMachine } from '../jdwp/commands/virtualMachine';
import { ThreadStatus } from '../jdwp/constants';
import { orElse } from '../jdwp/errors';
import { NULL_ID, type FieldId, type ObjectId, type ThreadId } from '../jdwp/ids';
import type { Reference, Value } from '../jdwp/values';
import { lazy, PromiseCache } from '../util/async';
import type { Agent } from './agent';
import type { Types } from './types';

const CACHED_THREADS = 50_000;

/** What can be asked of, or done to, a thread whether it runs or not. */
export class Threads {
  private readonly groups = new PromiseCache<ThreadId, string>(CACHED_THREADS);
  private readonly groupNames = new PromiseCache<ObjectId, string>(CACHED_THREADS);
  private summaryFields: FieldId[] | undefined;
  private readonly virtual = new PromiseCache<ThreadId, boolean>(CACHED_THREADS);

  private readonly names = new Map<ThreadId, { string: Value['value']; text: string }>();
  /** How deep each stack was when last asked, which is a good guess for the next stop. */
  readonly lastDepths = new Map<ThreadId, number>();

  constructor(
    private readonly agent: Agent,
    private readonly types: Types,
  ) {}

  /** Virtual threads are left out, unless the agent was told to include them. */
  all(): Promise<readonly ThreadId[]> {
    return this.agent.send(VirtualMachine.AllThreads, undefined);
  }

  name(thread: ThreadId): Promise<string> {
    return this.agent.send(ThreadReference.Name, thread);
  }

  /** One of ThreadStatus. */
  async status(thread: ThreadId): Promise<number> {
    return (await this.agent.send(ThreadReference.Status, thread)).status;
  }

  /** Up to Java 18 both are fields of the thread, which halves the commands for a list of threads. */
  async nameAndStatus(thread: ThreadId): Promise<{ name: string; status: number }> {
    const known = this.names.get(thread);
    if (!this.summaryFields) {
      const [name, status] = await Promise.all([this.name(thread), this.status(thread)]);
      return { name, status };
    }
    const reading = this.agent.send(ObjectReference.GetValues, { object: thread, fields: this.summaryFields });
    const [[string, state], first] = await Promise.all([reading, known ? undefined : this.name(thread)]);
    const name = first ?? (known && known.string === string?.value ? known.text : await this.name(thread));
    remember(this.names, thread, { string: string?.value, text: name });
    return { name, status: statusOf(Number(state?.value)) };
  }

  /** Makes `nameAndStatus` cheaper from some time on. */
  readonly prepareSummaries = lazy(async (): Promise<void> => {
    if (this.agent.version.level < 9 || this.agent.version.level >= 19) return;
    const fields = await (await this.types.core('Ljava/lang/Thread;')).fields();
    const [name, status] = ['name', 'threadStatus'].map((wanted) => fields.find((field) => field.name === wanted));
    if (name && status?.signature === 'I') this.summaryFields = [name.id, status.id];
  });

  async frameCount(thread: ThreadId): Promise<number> {
    const count = await this.agent.send(ThreadReference.FrameCount, thread);
    remember(this.lastDepths, thread, count);
    return count;
  }

  groupName(thread: ThreadId): Promise<string> {
    return this.groups.get(thread, async () => {
      const group = await this.agent.send(ThreadReference.ThreadGroup, thread);
      return group === NULL_ID
        ? ''
        : this.groupNames.get(group, () => this.agent.send(ThreadGroupReference.Name, group));
    });
  }

  isVirtual(thread: ThreadId): Promise<boolean> {
    if (this.agent.version.level < 19) return Promise.resolve(false);
    return this.virtual.get(thread, () => this.agent.send(ThreadReference.IsVirtual, thread).catch(orElse(false)));
  }

  interrupt(thread: ThreadId): Promise<void> {
    return this.agent.send(ThreadReference.Interrupt, thread);
  }

  /** The caller must have checked that the object is a Throwable. */
  throwIn(thread: ThreadId, throwable: Reference): Promise<void> {
    return this.agent.send(ThreadReference.Stop, { thread, throwable: throwable.value });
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
