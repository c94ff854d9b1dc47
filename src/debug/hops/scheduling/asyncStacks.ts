import { isHotSpot } from '../../../java/releases';
import { ifGone } from '../../../jdwp/errors';
import { settlesWithin } from '../../../util/async';
import { unexpected } from '../../../util/failures';
import type { HeldThread } from '../../../vm/threads/frame';
import type { TypeMirror } from '../../../vm/types/typeMirror';
import type { Vm } from '../../../vm/vm';
import type { DebugContext } from '../../context';
import type { Expressions } from '../../expressions';
import type { Stop } from '../../threads/stop';
import type { Hop } from '../hop';
import { RECORDER_PACKAGE, recorderClass, recorderDescriptor, staticText } from './recorderClasses';
import type { SchedulingHops } from './schedulingHops';

const [LEAVING_MS, LEAVING_TRIPS] = [3000, 100];

/** jvm/async in one JVM, as the rest of the debugger sees it. Until the program schedules something, nothing is loaded. */
export class AsyncStacks {
  private agent: TypeMirror | undefined;
  private hops: Promise<SchedulingHops> | undefined;
  private pauses: Promise<void> | undefined;
  private starting: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly vm: Vm,
    private readonly context: DebugContext,
    private readonly expressions: Expressions,
  ) {}

  /** A launch has mostly put it on the command line. If the JVM does not take it, the user is told, and no more. */
  start(request: 'launch' | 'attach'): Promise<unknown> {
    return (this.starting = this.begin(request).catch(ifGone));
  }

  /** The thread has stopped. */
  readAhead(thread: HeldThread): void {
    if (this.vm.agent.isFar) this.hops?.then((hops) => hops.readAhead(thread)).catch(ifGone);
  }

  async hopsAt(stop: Pick<Stop, 'thread' | 'cause'>): Promise<readonly Hop[]> {
    return (await this.hops)?.at(stop) ?? [];
  }

  /** Restores the classes of a JVM that runs on. */
  async leave(): Promise<void> {
    const stop = async (): Promise<void> => {
      await this.starting;
      if (this.agent) await (await import('./delivery')).stopRecording(this.vm, this.agent);
    };
    await settlesWithin(stop().catch(unexpected), this.vm.agent.allowing(LEAVING_MS, LEAVING_TRIPS));
  }

  private async begin(request: 'launch' | 'attach'): Promise<void> {
    const { vm } = this;
    const [preloaded] = await Promise.all([
      recorderClass(vm, 'Agent'),
      vm.requests.add({
        kind: 'classPrepare',
        modifiers: [{ kind: 'classMatch', pattern: `${RECORDER_PACKAGE}*` }],
        duringCalls: true,
        observe: (event) => this.prepared(vm.types.mirror(event), true),
      }).ready,
    ]);
    if (preloaded && request === 'launch') {
      this.agent = preloaded;
      staticText(vm, preloaded, 'problem').then((problem) => problem && this.tellOf(problem), ifGone);
      return;
    }
    if (!isHotSpot(vm.agent.version.vmName)) return this.tellOf('It is not HotSpot.');
    const { startRecording } = await import('./delivery');
    const problem = await startRecording(vm, await this.expressions.evaluator(), request === 'attach');
    if (problem) return this.tellOf(problem);
    // An earlier debugger may have had them prepared.
    const [agent, ...others] = await Promise.all(['Agent', 'Recorder', 'Pause'].map((name) => recorderClass(vm, name)));
    this.agent = agent;
    for (const type of others) if (type) this.prepared(type, false);
  }

  private prepared(type: TypeMirror, isJustNow: boolean): void {
    if (type.knownSignature === recorderDescriptor('Pause')) this.followPauses(isJustNow).catch(ifGone);
    if (type.knownSignature !== recorderDescriptor('Recorder')) return;
    this.hops ??= import('./schedulingHops').then(({ SchedulingHops }) => new SchedulingHops(this.vm));
  }

  private followPauses(isPaused: boolean): Promise<void> {
    return (this.pauses ??= import('./pauses').then(({ followPauses }) =>
      followPauses(this.vm, this.context.listener, isPaused),
    ));
  }

  private tellOf(problem: string): void {
    this.context.listener.message(
      `Async stack traces are off, since this JVM did not take the debugger's agent. ${problem} Set "asyncStacks" to false to do without this note.`,
    );
  }
}
