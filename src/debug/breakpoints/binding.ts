import { ifGone, orElse } from '../../jdwp/errors';
import type { Location, TypeId } from '../../jdwp/ids';
import type { SourceFile } from '../../sources/sourceFile';
import { Queue } from '../../util/async';
import { UserError } from '../../util/errors';
import { RequestGroup } from '../../vm/events/eventRequests';
import type { StopCause } from '../../vm/events/stopCause';
import type { TypeMirror } from '../../vm/types/typeMirror';
import type { Subscription } from '../classWatch';
import type { Debuggee } from '../debuggee';
import { wordsFor } from '../failureText';
import type { Breakpoint, BreakpointStatus, LinePlace } from './breakpoint';
import { classLineLocator } from './classLineLocator';
import { editedLineLocator } from './editedLineLocator';
import { watchField } from './fieldWatch';
import { FunctionLocator } from './functionLocator';
import { HitRules } from './hitRules';
import { LineLocator } from './lineLocator';
import { listingLocator } from './listingLocator';
import type { Locator } from './locator';

/** What a breakpoint needs of the JVM that it is bound in. */
export type BindingHost = Pick<Debuggee, 'vm' | 'context' | 'expressions' | 'classes' | 'redefinitions' | 'prefetch'>;

/** One breakpoint in one JVM: its requests, kept up to date as classes load and change. */
export class Binding {
  /** By their place in the code. */
  private readonly armed = new Map<string, { type: TypeId; requests: RequestGroup }>();
  /** Withdrawn by the last redefinition. Their events may still be on their way. */
  private withdrawn: RequestGroup[] = [];
  private readonly updates = new Queue();
  private readonly unfollow = this.host.redefinitions.follow((types) => this.rebind(types));
  private rules: HitRules | undefined;
  private subscription: Subscription | undefined;
  private locate: (() => Promise<void>) | undefined;
  private runningFile: SourceFile | undefined;
  private isCleared = false;
  readonly ready = this.update(() => this.start());

  constructor(
    private readonly host: BindingHost,
    private readonly breakpoint: Breakpoint,
    private readonly onStatus: (status: BreakpointStatus) => void,
  ) {}

  clear(): void {
    this.isCleared = true;
    this.unfollow();
    this.subscription?.cancel();
    for (const requests of this.withdrawn) requests.clear();
    for (const { requests } of this.armed.values()) requests.clear();
  }

  private rebind(types: readonly TypeMirror[]): Promise<void> {
    const { place } = this.breakpoint.spec;
    const hasMoved = (): boolean =>
      place.kind === 'line' && this.runningFile !== this.host.context.sources.versions.runningOf(place.file);
    return this.update(async () => {
      if (place.kind === 'data' || place.kind === 'invalid') return;
      const gone = [...this.armed].filter(([, { type }]) => types.some(({ id }) => id === type));
      if (gone.length > 0) for (const requests of this.withdrawn.splice(0)) requests.clear();
      for (const [key] of gone) this.armed.delete(key);
      this.withdrawn.push(...gone.map(([, { requests }]) => requests));
      await (hasMoved() ? this.start() : this.locate?.());
    });
  }

  private async start(): Promise<void> {
    const { place } = this.breakpoint.spec;
    const { vm, context } = this.host;
    if (place.kind === 'invalid') throw new UserError(place.why);
    const rules = (this.rules ??= new HitRules(this.host, this.breakpoint));
    if (place.kind === 'function')
      return this.follow(classLineLocator(place.name) ?? new FunctionLocator(place.name), rules, 'function breakpoint');
    if (place.kind === 'line') {
      const running = (this.runningFile = context.sources.versions.runningOf(place.file));
      const inFile = (at: LinePlace): Locator =>
        listingLocator(at) ?? new LineLocator(at, context.sources, vm.agent.isFar);
      const locator = running === place.file ? inFile(place) : await editedLineLocator(place, running, inFile);
      return this.follow(locator, rules, 'breakpoint');
    }
    if (place.kind === 'data') {
      await watchField(this.host, place, rules, this.requestsAt('field', place.field.owner.id));
      return this.report({ state: 'bound' });
    }
    const original = await vm.types.methodAt(place.location).bytecodes();
    this.locate = async () => {
      if (!original.equals(await vm.types.methodAt(place.location).bytecodes()))
        throw new UserError('The code has been replaced. Set the breakpoint again.');
      await this.arm(place.location, rules, 'instruction breakpoint');
      this.report({ state: 'bound' });
    };
    await this.locate();
  }

  private async follow(locator: Locator, rules: HitRules, reason: StopCause['reason']): Promise<void> {
    const { vm, classes } = this.host;
    if (this.isCleared) return;
    const locate = (this.locate = async (): Promise<void> => {
      const { redefinitions } = vm.types;
      const { status, locations } = await locator.locate(subscription.types());
      if (this.locate !== locate) return;
      // An offset from the old code could lie inside an instruction of the new.
      if (redefinitions !== vm.types.redefinitions) return locate();
      // A class may have been unloaded since it was listed.
      const ifUnloaded = orElse(undefined, 'INVALID_CLASS', 'INVALID_OBJECT', 'INVALID_METHODID');
      await Promise.all(locations.map((location) => this.arm(location, rules, reason).catch(ifUnloaded)));
      // Only now, so that a breakpoint whose line has moved in its file misses no hit.
      const wanted = new Set(locations.map(keyOf));
      for (const [key, { requests }] of this.armed) if (!wanted.has(key) && this.armed.delete(key)) requests.clear();
      this.report(status);
    });
    const subscription = classes.subscribe(locator.classes, () => this.update(locate));
    this.subscription?.cancel();
    this.subscription = subscription;
    await subscription.listed;
    await locate();
  }

  private async arm(location: Location, rules: HitRules, reason: StopCause['reason']): Promise<void> {
    if (this.isCleared || this.armed.has(keyOf(location))) return;
    rules.armedAt(location);
    this.host.prefetch.codeAt(location);
    await this.requestsAt(keyOf(location), location.type).add({
      kind: 'breakpoint',
      modifiers: [{ kind: 'locationOnly', location }],
      suspendAll: rules.alwaysStopsAll,
      handle: async (_, thread) => {
        const cause = await rules.judge(await thread.frame(0), reason);
        // Threads that were already waiting on a condition must not stop at a breakpoint that is gone.
        return this.isCleared ? undefined : cause;
      },
    });
  }

  private requestsAt(key: string, type: TypeId): RequestGroup {
    const requests = new RequestGroup(this.host.vm.requests);
    this.armed.set(key, { type, requests });
    return requests;
  }

  /** One at a time. A failure becomes the breakpoint's status. */
  private update(task: () => Promise<void>): Promise<void> {
    const fail = (error: unknown): void => this.report({ state: 'failed', message: wordsFor(error) });
    return this.updates.run(task).catch(fail).catch(ifGone);
  }

  private report(status: BreakpointStatus): void {
    if (!this.isCleared) this.onStatus(status);
  }
}

function keyOf({ type, method, index }: Location): string {
  return `${type} ${method} ${index}`;
}
