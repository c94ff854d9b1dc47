// The debugger's side of the probes in jvm/agent.
import type { CompiledProbe } from '../../eval/compile/probeCompiler';
import type { Evaluator } from '../../eval/evaluator';
import { sendCode } from '../../eval/run/closures';
import { methodNamed } from '../../eval/run/helper';
import type { Target } from '../../eval/run/target';
import { fromDescriptor } from '../../eval/types';
import { OBJECT } from '../../java/descriptors';
import { boolean, int } from '../../java/primitives';
import type { ThreadId } from '../../jdwp/ids';
import { NULL, type Reference, type Value } from '../../jdwp/values';
import { Queue } from '../../util/async';
import { markCallers } from '../../vm/calls/callerMarks';
import type { MethodInfo, TypeMirror } from '../../vm/types/typeMirror';
import type { Vm } from '../../vm/vm';
import type { HitRange } from '../breakpoints/hitRange';
import { loadAgentClass, objectOf, onOwnThread } from './agentCalls';
import { namesOf, type Site } from './site';

/** What a probe runs. With no `message`, the debugger stops or logs by itself. */
export interface ProbeCode {
  readonly condition: CompiledProbe | undefined;
  readonly message: readonly CompiledProbe[] | undefined;
}

export class ProbeAgent {
  /** So that one thread of our own is enough. None could be started while a class is being rewritten. */
  private readonly turns = new Queue();

  private constructor(
    private readonly vm: Vm,
    private readonly evaluator: Evaluator,
    private readonly probes: TypeMirror,
  ) {}

  /** Rejects if this JVM cannot take it. */
  static async load(vm: Vm, evaluator: Evaluator): Promise<ProbeAgent> {
    const probes = await loadAgentClass(vm, evaluator, 'Probes');
    const agent = new ProbeAgent(vm, evaluator, probes);
    const traits = (['modules', 'staleOriginals', 'staleVersions'] as const).map((each) => boolean(vm.agent.has(each)));
    const departure = await agent.call('start', ...traits);
    await vm.spare.leaveBehind(objectOf(departure), 'jvm-debug probes');
    return agent;
  }

  hitMethod(): Promise<MethodInfo> {
    return methodNamed(this.probes, 'hit');
  }

  /** From now on, probes do nothing in the debugger's calls, as breakpoints do nothing there. */
  markCalls(onGuard: (guard: TypeMirror) => Promise<void>): Promise<void> {
    return this.inTurn(this.probes, async ({ classes }) => {
      const guard = await classes.mirror(fromDescriptor('Ljvmdebug/agent/Guard;', this.probes));
      await Promise.all([markCallers(this.vm, guard), onGuard(guard)]);
    });
  }

  /** Gives the class that the site calls. */
  async addSite({ id, simpleName, place }: Site): Promise<TypeMirror> {
    const type = await this.callWith('addSite', this.probes, ({ pins }) => [
      int(id),
      place.method.owner.classObject(),
      pins.newString(simpleName),
      pins.newString(place.text),
    ]);
    return this.vm.types.reflectedBy(objectOf(type));
  }

  /** The methods of `ifBusy` count only on a thread that is not waiting. */
  async isRunning(type: TypeMirror, always: readonly MethodInfo[], ifBusy: readonly MethodInfo[]): Promise<boolean> {
    const result = await this.callWith('isRunning', type, ({ pins }) => [
      type.classObject(),
      ...[always, ifBusy].map((methods) => pins.newString(namesOf(methods))),
    ]);
    return result.value === true;
  }

  async rewrite(
    type: TypeMirror,
    sites: readonly Site[],
    replacement: Buffer | undefined,
    isWatched: boolean,
  ): Promise<void> {
    await this.callWith('rewrite', type, (target) => [
      type.classObject(),
      target.arrayOf(
        'I',
        sites.map(({ id }) => int(id)),
      ),
      replacement ? target.pins.newString(replacement.toString('base64')) : NULL,
      boolean(isWatched),
    ]);
  }

  async ask(site: Site): Promise<void> {
    await this.call('ask', int(site.id));
  }

  async turnOff(site: Site): Promise<void> {
    await this.call('turnOff', int(site.id));
  }

  /** The threads that have been in one and the same probe since this was last asked. */
  async stalled(): Promise<ThreadId[]> {
    const array = objectOf(await this.call('stalled'));
    const threads = await this.vm.heap.elements(array, 0, await this.vm.heap.length(array));
    return threads.map(({ value }) => value as ThreadId);
  }

  async addRule(id: number, hitsSoFar: number, range: HitRange | undefined): Promise<void> {
    const numbers = [hitsSoFar, range?.first ?? 0, range?.last ?? 0, range?.every ?? 0];
    const long = (value: number): Value => ({ tag: 'J', value: BigInt(Math.min(value, Number.MAX_SAFE_INTEGER)) });
    await this.call('addRule', int(id), ...numbers.map(long));
  }

  async counts(rule: number): Promise<boolean> {
    return (await this.call('counts', int(rule))).value === true;
  }

  async ignoreFailures(rule: number): Promise<void> {
    await this.call('ignoreFailures', int(rule));
  }

  async stopWaiting(rule: number): Promise<void> {
    await this.call('stopWaiting', int(rule));
  }

  async openLog(): Promise<Reference> {
    return objectOf(await this.call('openLog'));
  }

  async link(site: Site, rule: number, { condition, message }: ProbeCode): Promise<void> {
    const pack = async (target: Target, pieces: readonly CompiledProbe[]): Promise<Value> => {
      const helper = await target.helperFor('probes');
      return target.arrayOf(OBJECT, (await Promise.all(pieces.map((each) => sendCode(each, helper, target)))).flat());
    };
    await this.callWith('link', site.place.method.owner, (target) => [
      int(site.id),
      int(rule),
      pack(target, condition ? [condition] : []),
      boolean(condition?.mayRunOtherCode ?? false),
      message ? pack(target, message) : NULL,
    ]);
  }

  private inTurn<T>(home: TypeMirror, work: (target: Target) => Promise<T>): Promise<T> {
    return this.turns.run(() => onOwnThread(this.vm, this.evaluator, home, work));
  }

  private call(name: string, ...args: Value[]): Promise<Value> {
    return this.callWith(name, this.probes, () => args);
  }

  private callWith(
    name: string,
    home: TypeMirror,
    make: (target: Target) => (Value | Promise<Value>)[],
  ): Promise<Value> {
    return this.inTurn(home, async (target) => {
      const args = make(target).map((each) => Promise.resolve(each));
      return target.invoke({ args: await Promise.all(args), method: await methodNamed(this.probes, name) });
    });
  }
}
