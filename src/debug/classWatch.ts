import { OBJECT, typeName } from '../java/descriptors';
import { ifGone, ifGoneOr, isJdwpError, orMissing } from '../jdwp/errors';
import type { Modifier } from '../jdwp/events';
import { RequestGroup } from '../vm/events/eventRequests';
import type { HeldThread } from '../vm/threads/frame';
import { isMadeForEdit, isOfRecording } from '../vm/types/madeClasses';
import type { TypeMirror } from '../vm/types/typeMirror';
import type { Vm } from '../vm/vm';
import type { Prefetch } from './prefetch';
import type { UnusedClasses } from './redefinition/unusedClasses';

interface ClassPattern {
  readonly name?: string;
  readonly sourceName?: string;
}

export interface ClassQuery {
  /** Equal queries share their requests. */
  readonly key: string;
  /** One request for each, so that the VM suspends for these classes only. */
  readonly patterns: readonly ClassPattern[];
  /** Classes that are of interest, but not worth holding up the program for. */
  readonly watched?: ClassPattern;
  /** A test that needs no round trip, for the list of all loaded classes. */
  readonly mayBe: (className: string) => boolean;
  /** If all of the classes are in one package, the others need no test. */
  readonly packageName?: string;
  is?(type: TypeMirror): Promise<boolean>;
}

/** Is called whenever there are more matching classes. A new class does not run until this is done. */
export type ClassSubscriber = () => Promise<void>;

export interface Subscription {
  /** The classes that were already loaded have been found. The subscriber is told only of later ones. */
  readonly listed: Promise<void>;
  /** The matching classes that are loaded now. */
  types(): readonly TypeMirror[];
  cancel(): void;
}

/** Finds classes whether they are loaded now or later, in every class loader. */
export class ClassWatch {
  private readonly watches = new Map<string, Watch>();

  constructor(
    private readonly vm: Vm,
    private readonly prefetch: Prefetch,
    private readonly unused: UnusedClasses,
  ) {}

  subscribe(query: ClassQuery, subscriber: ClassSubscriber): Subscription {
    const watch =
      this.watches.get(query.key) ?? new Watch(this.vm, query, this.prefetch, (thread) => this.dropUnused(thread));
    this.watches.set(query.key, watch);
    watch.subscribers.add(subscriber);
    return {
      types: () => [...watch.types],
      listed: watch.listed,
      cancel: () => {
        if (!watch.subscribers.delete(subscriber) || watch.subscribers.size > 0) return;
        watch.requests.clear();
        this.watches.delete(query.key);
      },
    };
  }

  private dropUnused(thread: HeldThread): Promise<void> {
    const watches = [...this.watches.values()];
    const watched = [...new Set(watches.flatMap(({ types }) => [...types]))];
    return this.unused.collect(watched, thread, (type) => watches.forEach(({ types }) => types.delete(type)));
  }
}

class Watch {
  readonly subscribers = new Set<ClassSubscriber>();
  readonly types = new Set<TypeMirror>();
  readonly requests: RequestGroup;
  readonly listed: Promise<void>;

  constructor(
    private readonly vm: Vm,
    private readonly query: ClassQuery,
    private readonly prefetch: Prefetch,
    private readonly onGrowth: (thread: HeldThread) => Promise<void>,
  ) {
    this.requests = new RequestGroup(vm.requests);
    // The requests go first, so that no class slips between them and the list.
    const requested = query.patterns.map((pattern) => this.request(pattern));
    if (query.watched) this.observe(query.watched);
    this.listed = Promise.all([this.addLoaded(), ...requested]).then(() => undefined);
  }

  private observe(pattern: ClassPattern): void {
    this.requests
      .add({
        kind: 'classPrepare',
        modifiers: modifiersOf(pattern),
        duringCalls: true,
        observe: (event) => void this.prepared(this.vm.types.mirror(event)).catch(ifGone),
      })
      .catch(ifGoneOr('NOT_IMPLEMENTED'));
  }

  private async request({ name, sourceName }: ClassPattern): Promise<void> {
    const modifiers = modifiersOf({ name, sourceName });
    try {
      await this.requests.add({
        kind: 'classPrepare',
        modifiers,
        duringCalls: true,
        handle: (event, thread) => this.prepared(this.vm.types.mirror(event)).then(() => this.onGrowth(thread)),
      });
    } catch (error) {
      if (!sourceName || !isJdwpError(error)) throw error;
      await Promise.all([this.request({ name }), this.addLoaded()]);
    }
  }

  private async addLoaded(): Promise<void> {
    const { mayBe, packageName } = this.query;
    const loaded = await this.vm.types.loaded(
      (signature) => signature.startsWith('L') && mayBe(typeName(signature)),
      packageName,
    );
    await Promise.all(loaded.map((type) => this.add(type)));
  }

  private async prepared(type: TypeMirror): Promise<void> {
    if (await this.add(type)) await Promise.all([...this.subscribers].map((subscriber) => subscriber()));
  }

  private async add(type: TypeMirror): Promise<boolean> {
    // Its methods count as those of the edited class.
    if (isMadeForEdit(typeName(type.knownSignature ?? OBJECT))) return false;
    if (isOfRecording(type.knownSignature ?? OBJECT)) return false;
    this.prefetch.shapeOf(type);
    const isMatch = this.query.is
      ? await this.query.is(type).catch(orMissing(false))
      : this.query.mayBe(await type.name());
    if (isMatch) this.types.add(type);
    return isMatch;
  }
}

function modifiersOf({ name, sourceName }: ClassPattern): Modifier[] {
  const byName: Modifier[] = name ? [{ kind: 'classMatch', pattern: name }] : [];
  return sourceName ? [...byName, { kind: 'sourceNameMatch', pattern: sourceName }] : byName;
}
