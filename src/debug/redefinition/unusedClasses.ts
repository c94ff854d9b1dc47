import { ifGoneOr } from '../../jdwp/errors';
import { filterAsync, settlesWithin } from '../../util/async';
import { sendCall } from '../../vm/calls/calls';
import type { HeldThread } from '../../vm/threads/frame';
import type { MethodInfo, TypeMirror } from '../../vm/types/typeMirror';
import type { Vm } from '../../vm/vm';
import type { Redefinitions } from './redefinitions';

/** Few programs use this many copies of a class at once. */
const FEWEST_COPIES = 16;
const GC_PATIENCE_MS = 10_000;

/**
 * The JVM never unloads a class that has a breakpoint, so a program that keeps making class loaders would run out of
 * memory. When the copies add up, the breakpoints are lifted for one garbage collection, while no thread can pass them.
 */
export class UnusedClasses {
  private limit = FEWEST_COPIES;
  private isCollecting = false;

  constructor(
    private readonly vm: Vm,
    private readonly redefinitions: Redefinitions,
  ) {}

  /** `thread` is held at an event. `forget` is told of each class that has been unloaded. */
  async collect(watched: readonly TypeMirror[], thread: HeldThread, forget: (type: TypeMirror) => void): Promise<void> {
    const copies = countCopies(watched);
    if (Math.max(...copies.values()) < this.limit || this.vm.agent.isReadOnly) return;
    // Virtual threads cannot be held meanwhile, so the breakpoints of other classes stay.
    const types = watched.filter(({ knownSignature }) => copies.get(knownSignature) !== 1);
    // While the whole VM is suspended, the agent keeps every object that the debugger knows.
    if (this.isCollecting || thread.isCalling || this.vm.suspensions.isFrozen) return;
    this.isCollecting = true;
    try {
      await this.redefinitions.withoutBreakpoints(types, thread.id, async () => {
        const method = await this.collector();
        const collecting = thread.exclusively(() => sendCall(this.vm, thread, { method, args: [] }));
        await settlesWithin(collecting.catch(ifGoneOr('ALREADY_INVOKING')), GC_PATIENCE_MS);
        const unloaded = await filterAsync(types, (type) => type.isUnloaded());
        for (const type of unloaded) forget(type);
        for (const type of unloaded) this.vm.types.forgetUnloaded(type);
        const left = countCopies(types.filter((type) => !unloaded.includes(type)));
        this.limit = Math.max(FEWEST_COPIES, 2 * Math.max(...left.values()));
      });
    } finally {
      this.isCollecting = false;
    }
  }

  private async collector(): Promise<MethodInfo> {
    const { types } = this.vm;
    const [recorder] = types.hasRecordedCode ? await types.named('Ljava/jvmdebug/history/Agent;') : [];
    return recorder ? recorder.findMethod('gc', '()V') : types.coreMethod('System', 'gc', '()V');
  }
}

function countCopies(types: readonly TypeMirror[]): Map<string | undefined, number> {
  const copies = new Map<string | undefined, number>();
  for (const { knownSignature } of types) copies.set(knownSignature, (copies.get(knownSignature) ?? 0) + 1);
  return copies;
}
