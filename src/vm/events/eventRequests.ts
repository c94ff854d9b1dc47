import { EventRequest as Commands } from '../../jdwp/commands/eventRequests';
import { StepDepth, StepSize, SuspendPolicy } from '../../jdwp/constants';
import { eventCode, type EventKind, type EventOf, type Modifier, type VmEvent } from '../../jdwp/events';
import type { ThreadId } from '../../jdwp/ids';
import { ignore } from '../../util/errors';
import type { Agent } from '../agent';
import type { HeldThread } from '../threads/heldThread';
import type { MethodMirror } from '../types/methodMirror';
import type { StopCause } from './stopCause';

export type Verdict = StopCause | undefined | void;

interface Spec<Kind extends EventKind> {
  readonly kind: Kind;
  readonly modifiers: readonly Modifier[];
  /** Events from code that the debugger itself called, or during a shutdown, are dropped unless this is set. */
  readonly duringCalls?: boolean;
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

/** The modifiers of a request for one event, as soon as the thread has run one bytecode. */
export function nextBytecode(thread: ThreadId): Modifier[] {
  return [...eachBytecode(thread), { kind: 'count', count: 1 }];
}

export function eachBytecode(thread: ThreadId): Modifier[] {
  return [{ kind: 'step', thread, size: StepSize.instruction, depth: StepDepth.into }];
}

/** The event requests in force, each with the code that wants its events. */
export class EventRequests {
  private readonly specs = new Map<number, AnySpec>();
  private readonly unanswered = new Set<Promise<unknown>>();

  constructor(private readonly agent: Agent) {}

  /** The request is sent at once, ahead of any command issued after this call. */
  add<Kind extends EventKind>(spec: SuspendingSpec<Kind> | PassiveSpec<Kind>): EventRequest {
    const eventKind = eventCode(spec.kind);
    const policy = 'observe' in spec ? SuspendPolicy.none : spec.suspendAll ? SuspendPolicy.all : SuspendPolicy.thread;
    let id: number | undefined;
    let state: 'active' | 'draining' | 'cleared' = 'active';
    let isWithdrawn = false;
    const apply = (): void => {
      if (id === undefined) return;
      if (state === 'cleared') this.specs.delete(id);
      else this.specs.set(id, spec as unknown as AnySpec);
      if (state === 'active' || isWithdrawn) return;
      isWithdrawn = true;
      this.agent.send(Commands.Clear, { eventKind, request: id }).catch(ignore);
    };
    const ready = this.agent.send(Commands.Set, { eventKind, policy, modifiers: spec.modifiers }).then((request) => {
      id = request;
      apply();
    });
    const answered: Promise<unknown> = ready.catch(ignore).then(() => this.unanswered.delete(answered));
    this.unanswered.add(answered);
    const end = (how: typeof state): void => {
      if (state !== 'cleared') state = how;
      apply();
    };
    return { ready, clear: () => end('cleared'), drain: () => end('draining') };
  }

  /** An event can overtake the reply that tells its request's id. Returns what to wait for if that may have happened. */
  awaited(events: readonly VmEvent[]): Promise<unknown> | undefined {
    const isUnknown = events.some(({ request }) => request !== 0 && !this.specs.has(request));
    return isUnknown && this.unanswered.size > 0 ? Promise.all(this.unanswered) : undefined;
  }

  /** Whether the method has a breakpoint for all threads, which keeps it from being compiled. */
  hasBreakpointIn({ owner, id }: MethodMirror): boolean {
    const isHere = (modifier: Modifier): boolean =>
      modifier.kind === 'locationOnly' && modifier.location.type === owner.id && modifier.location.method === id;
    return [...this.specs.values()].some(({ modifiers }) => modifiers.every(isHere) && modifiers.length > 0);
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

  adopt(...requests: EventRequest[]): void {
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
