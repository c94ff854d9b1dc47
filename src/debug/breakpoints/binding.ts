import { ifGone, orElse } from '../../jdwp/errors';
import type { Location, TypeId } from '../../jdwp/ids';
import type { SourceFile } from '../../sources/sourceFile';
import { Queue, settlesWithin } from '../../util/async';
import { UserError } from '../../util/errors';
import { RequestGroup } from '../../vm/events/eventRequests';
import type { StopCause } from '../../vm/events/stopCause';
import type { Frame, HeldThread } from '../../vm/threads/frame';
import type { TypeMirror } from '../../vm/types/typeMirror';
import type { Subscription } from '../classWatch';
import type { Debuggee } from '../debuggee';
import { wordsFor } from '../failureText';
import { BreakpointProbes } from '../probes/breakpointProbes';
import type { Probe, ProbeHost } from '../probes/probe';
import type { Entrance, Progress } from '../probes/site';
import type { Breakpoint, BreakpointStatus, LinePlace } from './breakpoint';
import { classLineLocator } from './classLineLocator';
import { editedLineLocator } from './editedLineLocator';
import { watchField } from './fieldWatch';
import { FunctionLocator } from './functionLocator';
import { HitRules } from './hitRules';
import { LineLocator } from './lineLocator';
import { listingLocator } from './listingLocator';
import type { Locator } from './locator';

/** On a busy machine, the first few round trips make any link look far. */
const LINK_KNOWN_MS = 500;

/** What a breakpoint needs of the JVM that it is bound in. */
export type BindingHost = ProbeHost & Pick<Debuggee, 'classes' | 'prefetch'>;

/** One of a breakpoint's places in the code. */
export interface BoundPlace {
  readonly location: Location;
  readonly rules: HitRules;
  readonly reason: StopCause['reason'];
}

interface Armed {
  readonly type: TypeId;
  readonly requests: RequestGroup;
  readonly location?: Location;
  /** It stands in for a request. */
  readonly probe?: Probe;
}

/** One breakpoint in one JVM: its requests, kept up to date as classes load and change. */
export class Binding {
  /** By their place in the code. */
  private readonly armed = new Map<string, Armed>();
  /** Withdrawn by the last redefinition. Their events may still be on their way. */
  private withdrawn: RequestGroup[] = [];
  private readonly updates = new Queue();
  private readonly unfollow = this.host.redefinitions.follow((types) => this.rebind(types));
  private rules: HitRules | undefined;
  private probes: BreakpointProbes | undefined;
  /** While a place passes from a probe to a request, one hit comes through both. */
  private readonly judged = new WeakSet<HeldThread>();
  private subscription: Subscription | undefined;
  private locate: (() => Promise<void>) | undefined;
  private releaseCode: (() => void) | undefined;
  private runningFile: SourceFile | undefined;
  private isCleared = false;
  /** Over a far link, the agent takes too long to load for anyone to wait for it. */
  readonly ready = this.update(() => this.start()).then(async () => {
    const prepared = this.prepareLoops();
    if (!(await settlesWithin(prepared, LINK_KNOWN_MS)) && !this.host.vm.agent.isFar) await prepared;
  });

  constructor(
    private readonly host: BindingHost,
    private readonly breakpoint: Breakpoint,
    private readonly onStatus: (status: BreakpointStatus) => void,
  ) {}

  boundPlaces(): BoundPlace[] {
    const { rules } = this;
    const { kind } = this.breakpoint.spec.place;
    const reason = kind === 'function' || kind === 'instruction' ? (`${kind} breakpoint` as const) : 'breakpoint';
    return [...this.armed.values()].flatMap(({ location }) => (location && rules ? [{ location, rules, reason }] : []));
  }

  clear(): void {
    this.isCleared = true;
    this.unfollow();
    this.subscription?.cancel();
    this.probes?.clear();
    this.releaseCode?.();
    for (const requests of this.withdrawn) requests.clear();
    for (const { requests } of this.armed.values()) requests.clear();
  }

  private rebind(types: readonly TypeMirror[]): Promise<void> {
    const { place } = this.breakpoint.spec;
    const hasMoved = (): boolean =>
      place.kind === 'line' && this.runningFile !== this.host.context.sources.versions.runningOf(place.file);
    const rebound = this.update(async () => {
      if (place.kind === 'data' || place.kind === 'invalid') return;
      const gone = [...this.armed].filter(([, { type }]) => types.some(({ id }) => id === type));
      if (gone.length > 0) for (const requests of this.withdrawn.splice(0)) requests.clear();
      for (const [key] of gone) this.armed.delete(key);
      this.withdrawn.push(...gone.map(([, { requests }]) => requests));
      await (hasMoved() ? this.start() : this.locate?.());
    });
    // It waits for this redefinition to end.
    void rebound.then(() => this.prepareLoops());
    return rebound;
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
    this.releaseCode = this.host.probes.keepAsIs(place.location);
    const original = await vm.types.methodAt(place.location).bytecodes();
    this.locate = async () => {
      if (!original.equals(await vm.types.methodAt(place.location).bytecodes()))
        throw new UserError('The code has been replaced. Set the breakpoint again.');
      await this.arm({ location: place.location, sites: [], after: place.location }, rules, 'instruction breakpoint');
      this.report({ state: 'bound' });
    };
    await this.locate();
  }

  private async follow(locator: Locator, rules: HitRules, reason: StopCause['reason']): Promise<void> {
    const { vm, classes } = this.host;
    if (this.isCleared) return;
    if (!rules.alwaysStops)
      this.probes ??= new BreakpointProbes(this.host, {
        rules,
        judge: (frame, progress) => this.judge(rules, frame, reason, progress),
        rearm: (probe) => this.rearm(probe),
        report: () => this.report(this.breakpoint.status),
      });
    const locate = (this.locate = async (): Promise<void> => {
      const { redefinitions } = vm.types;
      const { status, locations } = await locator.locate(subscription.types());
      // A class may have been unloaded since it was listed.
      const ifUnloaded = orElse(undefined, 'INVALID_CLASS', 'INVALID_OBJECT', 'INVALID_METHODID');
      const entrances = await Promise.all(locations.map((each) => this.host.probes.entranceAt(each).catch(ifUnloaded)));
      if (this.locate !== locate) return;
      // An offset from the old code could lie inside an instruction of the new.
      if (redefinitions !== vm.types.redefinitions) return locate();
      await Promise.all(
        entrances.flatMap((entrance) => (entrance ? this.arm(entrance, rules, reason).catch(ifUnloaded) : [])),
      );
      // Only now, so that a breakpoint whose line has moved in its file misses no hit.
      const wanted = new Set(locations.map(keyOf));
      for (const [key, { requests }] of this.armed) if (!wanted.has(key) && this.armed.delete(key)) requests.clear();
      this.probes?.keepOnly([...this.armed.values()].map(({ probe }) => probe));
      this.report(status);
    });
    const subscription = classes.subscribe(locator.classes, () => this.update(locate).then(() => this.prepareLoops()));
    this.subscription?.cancel();
    this.subscription = subscription;
    await subscription.listed;
    await locate();
  }

  private async arm(entrance: Entrance, rules: HitRules, reason: StopCause['reason']): Promise<void> {
    const { location, after } = entrance;
    if (this.isCleared || this.armed.has(keyOf(location))) return;
    rules.armedAt(after);
    this.host.prefetch.codeAt(after);
    const probe = this.probes?.at(entrance);
    const requests = this.requestsAt(keyOf(location), location.type, { location, probe });
    if (probe) return probe.standIn();
    const onPassed = this.probes?.watch(location);
    await requests.add({
      kind: 'breakpoint',
      modifiers: [{ kind: 'locationOnly', location: after }],
      suspendAll: rules.alwaysStopsAll,
      handle: async (_, thread) => {
        const cause = await this.judge(rules, await thread.frame(0), reason, 'unjudged');
        if (!cause) onPassed?.();
        return cause;
      },
    });
  }

  private async judge(
    rules: HitRules,
    frame: Frame,
    reason: StopCause['reason'],
    progress: Progress,
  ): Promise<StopCause | undefined> {
    if (this.probes && this.judged.has(frame.thread)) return undefined;
    this.judged.add(frame.thread);
    const cause = await rules.judge(frame, reason, [], progress);
    // Threads that were already waiting on a condition must not stop at a breakpoint that is gone.
    return this.isCleared ? undefined : cause;
  }

  private rearm(failed: Probe): void {
    const again = async (): Promise<void> => {
      for (const [key, { probe }] of this.armed) if (probe === failed) this.armed.delete(key);
      await this.locate?.();
    };
    void this.host.redefinitions.between(() => this.update(again));
  }

  private async prepareLoops(): Promise<void> {
    await this.probes?.prepareLoops(
      [...this.armed.values()].flatMap(({ location, probe }) => (probe ? [] : (location ?? []))),
    );
  }

  private requestsAt(key: string, type: TypeId, place?: Pick<Armed, 'location' | 'probe'>): RequestGroup {
    const requests = new RequestGroup(this.host.vm.requests);
    this.armed.set(key, { type, requests, ...place });
    return requests;
  }

  /** One at a time. A failure becomes the breakpoint's status. */
  private update(task: () => Promise<void>): Promise<void> {
    const fail = (error: unknown): void => this.report({ state: 'failed', message: wordsFor(error) });
    return this.updates.run(task).catch(fail).catch(ifGone);
  }

  private report(status: BreakpointStatus): void {
    const note = status.state === 'bound' ? this.probes?.note : undefined;
    if (!this.isCleared) this.onStatus(note ? { ...status, message: note } : status);
  }
}

function keyOf({ type, method, index }: Location): string {
  return `${type} ${method} ${index}`;
}
