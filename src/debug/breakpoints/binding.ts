import { isVmGone, orElse } from '../../jdwp/errors';
import type { Location, TypeId } from '../../jdwp/ids';
import { Queue } from '../../util/async';
import { messageOf, UserError } from '../../util/errors';
import { RequestGroup } from '../../vm/events/eventRequests';
import type { StopCause } from '../../vm/events/stopCause';
import type { TypeMirror } from '../../vm/types/typeMirror';
import type { Subscription } from '../classWatch';
import type { Debuggee } from '../debuggee';
import type { Breakpoint, BreakpointStatus } from './breakpoint';
import { classLineLocator } from './classLineLocator';
import { watchField } from './fieldWatch';
import { FunctionLocator } from './functionLocator';
import { HitRules } from './hitRules';
import { LineLocator } from './lineLocator';
import { listingLocator } from './listingLocator';
import type { Locator } from './locator';

/** One breakpoint in one JVM: its requests, kept up to date as classes load and change. */
export class Binding {
  private readonly armed = new Map<TypeId, { requests: RequestGroup; places: Set<string> }>();
  private readonly updates = new Queue();
  private subscription: Subscription | undefined;
  private relocate: (() => Promise<void>) | undefined;
  private isCleared = false;
  readonly ready: Promise<void>;

  constructor(
    private readonly debuggee: Debuggee,
    private readonly breakpoint: Breakpoint,
    private readonly onStatus: (status: BreakpointStatus) => void,
  ) {
    this.ready = this.start().catch((error: unknown) => this.fail(error));
  }

  clear(): void {
    this.isCleared = true;
    this.subscription?.cancel();
    for (const { requests } of this.armed.values()) requests.clear();
  }

  async rebind(redefined: readonly TypeMirror[]): Promise<void> {
    const { kind } = this.breakpoint.spec.place;
    if (kind === 'data') return;
    for (const { id } of redefined) {
      this.armed.get(id)?.requests.clear();
      if (this.armed.delete(id) && kind === 'instruction')
        this.fail(new UserError('The code has been replaced. Set the breakpoint again.'));
    }
    await this.relocate?.();
  }

  private async start(): Promise<void> {
    const { place } = this.breakpoint.spec;
    if (place.kind === 'invalid') throw new UserError(place.why);
    const rules = new HitRules(this.debuggee, this.breakpoint);
    if (place.kind === 'line')
      return this.follow(
        listingLocator(place) ?? new LineLocator(place, this.debuggee.context.sources, this.debuggee.vm.agent.isFar),
        rules,
        'breakpoint',
      );
    if (place.kind === 'function')
      return this.follow(classLineLocator(place.name) ?? new FunctionLocator(place.name), rules, 'function breakpoint');
    if (place.kind === 'data')
      await watchField(this.debuggee, place, rules, this.requestsIn(place.field.owner.id).requests);
    else await this.arm(place.location, rules, 'instruction breakpoint');
    this.report({ state: 'bound' });
  }

  private follow(locator: Locator, rules: HitRules, reason: StopCause['reason']): Promise<void> {
    this.subscription = this.debuggee.classes.subscribe(locator.classes, (types) => {
      const update = async (): Promise<void> => {
        const { status, locations } = await locator.locate(types);
        // A class may have been unloaded since it was listed.
        await Promise.all(
          locations.map((location) =>
            this.arm(location, rules, reason).catch(
              orElse(undefined, 'INVALID_CLASS', 'INVALID_OBJECT', 'INVALID_METHODID'),
            ),
          ),
        );
        this.report(status);
      };
      this.relocate = () => this.updates.run(update).catch((error: unknown) => this.fail(error));
      return this.relocate();
    });
    return this.subscription.ready;
  }

  private async arm(location: Location, rules: HitRules, reason: StopCause['reason']): Promise<void> {
    const { requests, places } = this.requestsIn(location.type);
    const place = `${location.method} ${location.index}`;
    if (this.isCleared || places.has(place)) return;
    places.add(place);
    rules.armedAt(location);
    this.debuggee.prefetch.codeAt(location);
    await requests.add({
      kind: 'breakpoint',
      modifiers: [{ kind: 'locationOnly', location }],
      suspendAll: rules.alwaysStopsAll,
      handle: async (_, thread) => {
        const cause = await rules.judge(thread.foundAt(location), reason);
        // Threads that were already waiting on a condition must not stop at a breakpoint that is gone.
        return this.isCleared ? undefined : cause;
      },
    });
  }

  private requestsIn(type: TypeId): { requests: RequestGroup; places: Set<string> } {
    const entry = this.armed.get(type) ?? { requests: new RequestGroup(this.debuggee.vm.requests), places: new Set() };
    this.armed.set(type, entry);
    return entry;
  }

  private fail(error: unknown): void {
    if (!isVmGone(error)) this.report({ state: 'failed', message: messageOf(error) });
  }

  private report(status: BreakpointStatus): void {
    if (!this.isCleared) this.onStatus(status);
  }
}
