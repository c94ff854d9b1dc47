import { setTimeout as sleep } from 'node:timers/promises';
import { orMissing } from '../../jdwp/errors';
import type { ThreadId } from '../../jdwp/ids';
import { awaitedLater, Deferred, ReadWriteLock, settlesWithin } from '../../util/async';
import type { TypeMirror } from '../../vm/types/typeMirror';
import type { Vm } from '../../vm/vm';

/** How often the threads are let run on, for one of them to finish loading a class or testing a condition. */
const MOST_TRIES = 20;
const [JUDGING_MS, JUDGING_TRIPS, JUDGING_TRIES] = [50, 10, 4];
/** A Java agent's redefinition that throws never returns, so this also ends the wait for that. */
const AGENT_MS = 2000;

/** What has breakpoints in the code. It sets them again in these classes, where the JVM has dropped them. */
export type Rebinder = (types: readonly TypeMirror[]) => Promise<void>;

export interface Definition {
  readonly type: TypeMirror;
  readonly classFile: Buffer;
}

/**
 * The one owner of redefinitions, the debugger's and those of Java agents. It drops what was cached, and lets no thread
 * run on until the breakpoints and steps in the new code are back.
 */
export class Redefinitions {
  private readonly lock = new ReadWriteLock();
  private readonly rebinders = new Set<Rebinder>();
  /** The class file of each class's last redefinition. Unknown if that was a Java agent's. */
  private readonly replacements = new WeakMap<TypeMirror, Buffer | 'unknown'>();

  /** `eventsJudged` resolves when no event is being handled. */
  constructor(
    private readonly vm: Vm,
    private readonly eventsJudged: () => Promise<void>,
    private readonly hasProbesIn: (types: readonly TypeMirror[]) => boolean,
  ) {}

  /** Returns what ends it. */
  follow(rebinder: Rebinder): () => void {
    this.rebinders.add(rebinder);
    return () => this.rebinders.delete(rebinder);
  }

  /** Runs a task that works out places in the code, which no redefinition may overlap. */
  between<T>(task: () => Promise<T>): Promise<T> {
    return this.lock.read(task);
  }

  /** The JVM takes all of the classes or none. `onTaken` is called before any breakpoint is set in them. */
  replace(definitions: readonly Definition[], onTaken?: () => void): Promise<void> {
    const types = definitions.map(({ type }) => type);
    const redefine = (): Promise<void> =>
      this.vm
        .redefine(definitions)
        .then(() => definitions.forEach(({ type, classFile }) => this.replacements.set(type, classFile)))
        .then(onTaken)
        .finally(() => this.rebind(types));
    return this.lock.write(async () => {
      for (let tries = 1; tries <= MOST_TRIES && this.isWatched(types); tries++) {
        const patience = tries * this.judgingMs;
        const isDone = await this.vm.suspensions.whileNoneRunsOn(async () => {
          if (await this.isAnyThreadLoading()) return false;
          // A condition that is being tested needs its frame's code as it is, and may need a lock of a suspended thread.
          return (await settlesWithin(this.eventsJudged(), patience)) && redefine().then(() => true);
        });
        if (isDone) return;
        await settlesWithin(this.eventsJudged(), patience);
      }
      await redefine();
    });
  }

  /**
   * A Java agent's thread is about to redefine these classes. Resolves when it may go on, with what to call as it
   * returns. Its transformers may need a lock of a thread that is held back meanwhile, so that does not last long.
   */
  async byAgent(types: readonly TypeMirror[], thread: ThreadId, hasNewCode: boolean): Promise<() => Promise<void>> {
    if (types[0]?.isBeingRewritten && this.vm.threads.own.has(thread)) return () => Promise.resolve();
    if (hasNewCode) for (const type of types) this.replacements.set(type, 'unknown');
    const [ready, rebound] = [new Deferred(), new Deferred()];
    const holdBack = async (): Promise<void> => {
      await settlesWithin(this.eventsJudged(), AGENT_MS);
      ready.resolve();
      await settlesWithin(rebound.promise, AGENT_MS);
    };
    if (!this.isWatched(types)) ready.resolve();
    else this.lock.write(() => this.vm.suspensions.whileNoneRunsOn(holdBack, thread)).catch(ready.reject);
    await ready.promise;
    return () => {
      this.vm.forgetDefinitions(types);
      return this.rebind(types).finally(rebound.resolve);
    };
  }

  /**
   * Has the debugger's own Java agent redefine a class, if all threads stand still at a moment that `isClear` takes for
   * a good one. False if they did not.
   */
  rewrite(type: TypeMirror, isClear: () => Promise<boolean>, redefine: () => Promise<void>): Promise<boolean> {
    const { agent, suspensions } = this.vm;
    const limitMs = agent.allowing(AGENT_MS, 2 * JUDGING_TRIPS);
    let done: Promise<void> | undefined;
    const isDecided = async (tries: number): Promise<boolean> => {
      // Its classes are all loaded, so only another agent's transformer could wait for a loader.
      if (tries < MOST_TRIES && (await this.isAnyThreadLoading())) return false;
      if (!(await settlesWithin(this.eventsJudged(), this.judgingMs))) return tries > JUDGING_TRIES;
      const looked = awaitedLater(isClear());
      if (!(await settlesWithin(looked, limitMs)) || !(await looked)) return true;
      type.isBeingRewritten = true;
      done = redefine().finally(() => {
        type.isBeingRewritten = false;
        this.vm.forgetDefinitions([type]);
        return this.rebind([type]);
      });
      return settlesWithin(done, limitMs).then(() => true);
    };
    return this.lock.write(async () => {
      for (let tries = 1; !(await suspensions.whileNoneRunsOn(() => isDecided(tries))); tries++) await sleep(tries);
      await done;
      return done !== undefined;
    });
  }

  replacementOf(type: TypeMirror): Buffer | 'unknown' | undefined {
    return this.replacements.get(type);
  }

  /** Runs a task with no breakpoint in these classes, while all platform threads but `runner` are suspended one by one. */
  withoutBreakpoints(types: readonly TypeMirror[], runner: ThreadId, task: () => Promise<void>): Promise<void> {
    return this.lock.write(async () => {
      const rebound = new Deferred();
      for (const id of await this.vm.threads.all())
        if (id !== runner) void this.vm.suspensions.whileStill(id, () => rebound.promise);
      try {
        await this.vm.requests.withdrawBreakpointsIn(types);
        await task();
      } finally {
        await this.rebind(types).finally(rebound.resolve);
      }
    });
  }

  /** With no classes, this only has the breakpoints look whether their files still are what runs. */
  async rebind(types: readonly TypeMirror[]): Promise<void> {
    await this.vm.requests.withdrawBreakpointsIn(types);
    await Promise.all([this.vm.requests.renewOnEntry(types), ...[...this.rebinders].map((each) => each(types))]);
  }

  private isWatched(types: readonly TypeMirror[]): boolean {
    return this.vm.requests.hasBreakpointsIn(types) || this.hasProbesIn(types);
  }

  private get judgingMs(): number {
    return this.vm.agent.allowing(JUDGING_MS, JUDGING_TRIPS);
  }

  /** The JVM's verifier loads classes, and would wait for good for a loader's lock that a suspended thread holds. */
  private async isAnyThreadLoading(): Promise<boolean> {
    const { threads, types, suspensions } = this.vm;
    const [ids, loader] = await Promise.all([threads.all(), types.core('Ljava/lang/ClassLoader;')]);
    const isLoading = async (id: ThreadId): Promise<boolean> => {
      const stack = await suspensions.whileStill(id, () => threads.stack(id));
      const isStopped = suspensions.isHeld(id) && !suspensions.isCalling(id);
      return !isStopped && stack.some(({ type }) => type === loader.id);
    };
    return (await Promise.all(ids.map((id) => isLoading(id).catch(orMissing(false))))).includes(true);
  }
}
