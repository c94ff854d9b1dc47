import { ifGone } from '../../../jdwp/errors';
import { asObject } from '../../../jdwp/values';
import { markCallers } from '../../../vm/calls/callerMarks';
import { memberNamed, type TypeMirror } from '../../../vm/types/typeMirror';
import type { Vm } from '../../../vm/vm';
import { Amendments } from './amendments';
import { Queries } from './queries';
import { Runtime } from './runtime';

/** A thread that is paused in one of these is shown in the program's own frame. */
const HOOK_CLASSES = ['Hooks', 'Unwinding', 'values.ValueHooks', 'rewriting.Rewriter', 'rewriting.JdkHooks'];

/** jvm/history, once it runs in a JVM. */
export class Recording {
  private readonly runtime = new Runtime(this.vm);
  readonly queries = new Queries(this.runtime);
  readonly amendments = new Amendments(this.runtime);

  private constructor(private readonly vm: Vm) {}

  static async follow(vm: Vm): Promise<Recording> {
    const recording = new Recording(vm);
    const { runtime } = recording;
    for (const { id } of await Promise.all(HOOK_CLASSES.map((name) => runtime.type(name))))
      for (const types of [vm.threads.probeTypes, vm.threads.hookTypes]) types.add(id);
    await markCallers(vm, await runtime.type('Callers'));
    vm.heap.witness = recording.amendments;
    return recording;
  }

  /** What a probe calls is then no more part of a thread's past than what the debugger calls. */
  async knowProbesBy(guard: TypeMirror): Promise<void> {
    const { heap } = this.vm;
    const [own, theirs] = await Promise.all([
      this.runtime.type('Callers').then((type) => type.fields()),
      guard.fields(),
    ]);
    await heap.setField(
      undefined,
      memberNamed(own, 'passages'),
      await heap.field(undefined, memberNamed(theirs, 'PASSAGES')),
    );
  }

  /** Those that have not been told of yet. Each is a method, a tab and the reason. */
  async omissions(): Promise<string> {
    const text = asObject(await this.runtime.call('Agent', 'omissions', []));
    return (text && (await this.vm.strings.whole(text).catch(ifGone))) ?? '';
  }

  async stop(): Promise<void> {
    await this.runtime.call('Agent', 'stop', []);
  }
}
