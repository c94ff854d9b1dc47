import { EventRequest as Commands } from '../../jdwp/commands/eventRequests';
import { StepDepth, StepSize, SuspendPolicy } from '../../jdwp/constants';
import { ifGone, ifGoneOr } from '../../jdwp/errors';
import { eventCode, type EventKind, type EventOf, type Modifier, type VmEvent } from '../../jdwp/events';
import type { Location, ThreadId } from '../../jdwp/ids';
import { ended } from '../../util/async';
import type { Agent } from '../agent';
import type { HeldThread } from '../threads/frame';
import { codeOf, isOutdatedPlace, type MethodMirror } from '../types/methodMirror';
import type { MethodInfo, TypeMirror } from '../types/typeMirror';
import type { StopCause } from './stopCause';

export type Verdict = StopCause | undefined | void;

interface Spec<Kind extends EventKind> {
  readonly kind: Kind;
  readonly modifiers: readonly Modifier[];
  /** Events from code that the debugger itself called, or during a shutdown, are dropped unless this is set. */
  readonly duringCalls?: boolean;
  /** The same for those from the recording's hooks. The thread's top frame is then the one that has called the hook. */
  readonly inHooks?: boolean;
}

/** The event's thread stays suspended until the handler is done. */
export interface SuspendingSpec<Kind extends EventKind> extends Spec<Kind> {
  readonly suspendAll?: boolean;
  handle(event: EventOf<Kind>, thread: HeldThread): Verdict | Promise<Verdict>;
}

export interface PassiveSpec<Kind extends EventKind> extends Spec<Kind> {
  observe(event: EventOf<Kind>): void;
}

export type AnySpec = SuspendingSpec<EventKind> | PassiveSpec<EventKind>;

export interface EventRequest {
  /** Settles when the VM has accepted or refused the request. */
  readonly ready: Promise<void>;
  /** Events still on their way are dropped. */
  clear(): void;
  /** No more events are made, but those on their way are still delivered, until `clear`. */
  drain(): void;
}

export type Clearable = Omit<EventRequest, 'drain'>;

const DROPPED: EventRequest = { ready: Promise.resolve(), clear: () => undefined, drain: () => undefined };
const IN_ANY_CODE: EventKind[] = ['step', 'fieldAccess', 'fieldModification', 'methodEntry', 'methodExitWithValue'];

export function eachBytecode(thread: ThreadId): Modifier[] {
  return [{ kind: 'step', thread, size: StepSize.instruction, depth: StepDepth.into }];
}

/** The event requests in force, each with the code that wants its events. */
export class EventRequests {
  private readonly specs = new Map<number, AnySpec>();
  /** The breakpoints that the VM has, or is about to have. */
  private readonly breakpoints = new Map<EventRequest, { location: Location; isForAllThreads: boolean }>();
  private readonly onEntry = new Set<{ readonly type: TypeMirror; set(): Promise<void> }>();
  private readonly draining = new Set<number>();
  private readonly unanswered = new Set<Promise<unknown>>();
  private readonly waits = new Map<ThreadId | undefined, Promise<unknown>>();

  constructor(private readonly agent: Agent) {}

  /**
   * The request is sent at once, ahead of any command issued after this call. A breakpoint in outdated code is dropped,
   * as the redefinition would have done: the JVM would take an offset in the middle of an instruction, and crash.
   */
  add<Kind extends EventKind>(spec: SuspendingSpec<Kind> | PassiveSpec<Kind>): EventRequest {
    const [first, second] = spec.modifiers;
    if (first?.kind === 'locationOnly' && isOutdatedPlace(first.location)) return DROPPED;
    const eventKind = eventCode(spec.kind);
    const policy = 'observe' in spec ? SuspendPolicy.none : spec.suspendAll ? SuspendPolicy.all : SuspendPolicy.thread;
    let id: number | undefined;
    let state: 'active' | 'draining' | 'cleared' = 'active';
    let isWithdrawn = false;
    const apply = (): void => {
      if (id === undefined) return;
      if (state === 'cleared') this.specs.delete(id);
      else this.specs.set(id, spec as unknown as AnySpec);
      if (state === 'draining') this.draining.add(id);
      else this.draining.delete(id);
      if (state === 'active' || isWithdrawn) return;
      isWithdrawn = true;
      // A Java agent may have made the method shorter than the breakpoint's offset.
      this.agent.send(Commands.Clear, { eventKind, request: id }).catch(ifGoneOr('NOT_FOUND', 'INVALID_LOCATION'));
    };
    const ready = this.agent.send(Commands.Set, { eventKind, policy, modifiers: spec.modifiers }).then((given) => {
      id = given;
      apply();
    });
    const answered: Promise<unknown> = ended(ready).then(() => this.unanswered.delete(answered));
    this.unanswered.add(answered);
    const end = (how: typeof state): void => {
      if (state !== 'cleared') state = how;
      this.breakpoints.delete(request);
      apply();
    };
    const request = { ready, clear: () => end('cleared'), drain: () => end('draining') };
    if (first?.kind === 'locationOnly')
      this.breakpoints.set(request, { location: first.location, isForAllThreads: !second });
    return request;
  }

  /** A breakpoint at the start of a method, which outlasts the redefinitions of its class. */
  addOnEntry(
    method: MethodInfo,
    handling: Omit<SuspendingSpec<'breakpoint'>, 'kind' | 'modifiers'>,
    only: readonly Modifier[] = [],
  ): Clearable {
    const requests = new RequestGroup(this);
    const set = (): Promise<void> => {
      // A place from before a redefinition would be dropped.
      const modifiers = [{ kind: 'locationOnly', location: codeOf(method).location(0) }, ...only] as const;
      return requests.add({ ...handling, kind: 'breakpoint', modifiers });
    };
    const entry = { type: codeOf(method).holder, set };
    this.onEntry.add(entry);
    return { ready: entry.set(), clear: () => (this.onEntry.delete(entry), requests.clear()) };
  }

  hasBreakpointsIn(types: readonly TypeMirror[]): boolean {
    return this.breakpointsIn(types).length > 0;
  }

  /** After a Java agent's redefinition, the debug agent sets no breakpoint at a place where it believes that it has one. */
  async withdrawBreakpointsIn(types: readonly TypeMirror[]): Promise<void> {
    const old = this.breakpointsIn(types);
    for (const request of old) request.drain();
    // One whose id is not known yet is withdrawn only with its answer.
    await Promise.all(old.map(({ ready }) => ended(ready)));
  }

  async renewOnEntry(types: readonly TypeMirror[]): Promise<void> {
    const renewed = [...this.onEntry].filter(({ type }) => types.includes(type));
    await Promise.all(renewed.map((entry) => entry.set().catch(ifGone)));
  }

  private breakpointsIn(types: readonly TypeMirror[]): EventRequest[] {
    const ids = new Set(types.map(({ id }) => id));
    return [...this.breakpoints].filter(([, { location }]) => ids.has(location.type)).map(([request]) => request);
  }

  /**
   * An event can overtake the reply that tells its request's id. Returns what to wait for if that may have happened.
   * The thread's later events then wait too, so that they stay in order.
   */
  awaited(events: readonly VmEvent[], thread: ThreadId | undefined): Promise<unknown> | undefined {
    const earlier = this.waits.get(thread);
    const isUnknown = events.some(({ request }) => request !== 0 && !this.specs.has(request));
    if (!isUnknown || this.unanswered.size === 0) return earlier;
    const wait: Promise<unknown> = Promise.all([earlier, ...this.unanswered]).then(
      () => this.waits.get(thread) === wait && this.waits.delete(thread),
    );
    this.waits.set(thread, wait);
    return wait;
  }

  /** Whether the method has a breakpoint for all threads, which keeps it from being compiled. */
  hasBreakpointIn({ holder, id }: MethodMirror): boolean {
    return [...this.breakpoints.values()].some(
      ({ location, isForAllThreads }) => isForAllThreads && location.type === holder.id && location.method === id,
    );
  }

  /** Whether a thread in this method can cause an event without throwing or loading a class. */
  mayReportIn({ type, method }: Location): boolean {
    return (
      [...this.breakpoints.values()].some(({ location }) => location.type === type && location.method === method) ||
      [...this.specs.values()].some(({ kind }) => IN_ANY_CODE.includes(kind))
    );
  }

  /** Whether the event is of a breakpoint that has been withdrawn, as a redefinition does. */
  isOutdated(event: VmEvent): boolean {
    return event.kind === 'breakpoint' && this.draining.has(event.request);
  }

  specFor(event: VmEvent): AnySpec | undefined {
    return this.specs.get(event.request);
  }
}

/** Requests that begin and end together. One added after the end is not sent. */
export class RequestGroup {
  private readonly members: Pick<EventRequest, 'clear'>[] = [];
  isCleared = false;

  constructor(private readonly requests: EventRequests) {}

  add<Kind extends EventKind>(spec: SuspendingSpec<Kind> | PassiveSpec<Kind>): Promise<void> {
    if (this.isCleared) return Promise.resolve();
    const request = this.requests.add(spec);
    this.members.push(request);
    return request.ready;
  }

  adopt(...requests: Clearable[]): void {
    this.members.push(...requests);
    if (this.isCleared) this.clear();
  }

  /** A part that can end earlier. */
  subgroup(): RequestGroup {
    const group = new RequestGroup(this.requests);
    group.isCleared = this.isCleared;
    this.members.push(group);
    return group;
  }

  clear(): void {
    this.isCleared = true;
    for (const request of this.members.splice(0)) request.clear();
  }
}
