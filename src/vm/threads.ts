import { ThreadGroupReference, ThreadReference } from '../jdwp/commands/threads';
import { VirtualMachine } from '../jdwp/commands/virtualMachine';
import { orElse } from '../jdwp/errors';
import { NULL_ID, type ObjectId, type ThreadId } from '../jdwp/ids';
import type { Reference } from '../jdwp/values';
import { PromiseCache } from '../util/async';
import type { Agent } from './agent';

const CACHED_THREADS = 50_000;

/** What can be asked of, or done to, a thread whether it runs or not. */
export class Threads {
  private readonly groups = new PromiseCache<ThreadId, string>(CACHED_THREADS);
  private readonly groupNames = new PromiseCache<ObjectId, string>(CACHED_THREADS);
  private readonly virtual = new PromiseCache<ThreadId, boolean>(CACHED_THREADS);

  constructor(private readonly agent: Agent) {}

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
