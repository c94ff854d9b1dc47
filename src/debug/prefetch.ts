import { classDescriptor } from '../java/descriptors';
import { isGone, isJdwpError } from '../jdwp/errors';
import type { Location, ObjectId, ThreadId } from '../jdwp/ids';
import { asObject, type Reference, type Value } from '../jdwp/values';
import { UserError } from '../util/errors';
import { expecting } from '../util/failures';
import type { Screen } from '../vm/heap/readAhead';
import type { Mirrors } from '../vm/mirrors';
import type { Frame, HeldThread } from '../vm/threads/frame';
import { PAST_STACK_END } from '../vm/threads/suspendedThread';
import type { TypeMirror } from '../vm/types/typeMirror';
import type { DebugContext } from './context';
import { describeFrame } from './frames';
import { callerOf } from './stepping/resumePoints';
import type { ThreadList } from './threads/threadList';
import { elementsOf } from './values/collections';
import { staticFields } from './values/fieldRows';
import { previewsFor } from './values/previews';
import { UnknownLayout } from './values/reader';

/** As many as editors ask for at first. */
const FRAMES = 20;
const MAX_VARIABLES = 50;
const [MAX_COLLECTIONS, PAGE, MAX_REMEMBERED] = [3, 100, 1000];
const IDLE_MS = 50;
const REMEMBERED_THREADS = 16;

/** A thread may have no frames, and a collection may change while it is read. The editor's own request will tell. */
const ifUnreadable = expecting(isGone, UserError, UnknownLayout, (error) =>
  isJdwpError(error, 'CLASS_NOT_PREPARED', ...PAST_STACK_END),
);

/** What most frames' variables are made of. */
const COMMON_TYPES = new Set(
  [
    ...['Object', 'String', 'StringBuilder', 'AbstractStringBuilder', 'Enum', 'Record', 'Throwable', 'Number'],
    ...['Integer', 'Long', 'Double', 'Boolean'],
  ]
    .map((name) => `java.lang.${name}`)
    .concat(
      [
        ...['AbstractCollection', 'AbstractList', 'AbstractSet', 'AbstractMap', 'ArrayList', 'Optional', 'HashSet'],
        ...['HashMap', 'HashMap$Node', 'LinkedHashMap', 'LinkedHashMap$Entry', 'TreeMap', 'TreeMap$Entry', 'TreeSet'],
        ...['concurrent.ConcurrentHashMap', 'concurrent.ConcurrentHashMap$Node'],
      ].map((name) => `java.util.${name}`),
    )
    .map(classDescriptor),
);

/** Asks for what the editor is about to want. It only reads, within bounds, and nothing waits for it. */
export class Prefetch {
  private readonly begun = new WeakSet<HeldThread>();
  private readonly unseen = new Set(COMMON_TYPES);
  private readonly opened = new Set<ObjectId>();
  private isOpening = false;
  private readonly screens = new Map<ThreadId, Screen>();

  constructor(
    private readonly vm: Mirrors,
    private readonly context: DebugContext,
    private readonly threads: ThreadList,
  ) {
    const { types, agent } = vm;
    types.onListing = (listing) => {
      for (const type of agent.isFar ? listing : [])
        if (this.unseen.delete(type.signature)) this.shapeOf(types.mirror(type));
    };
  }

  /** The thread has stopped, or is about to be found to have. */
  stopOf(thread: HeldThread): void {
    if (this.begun.has(thread)) return;
    this.begun.add(thread);
    this.readStop(thread).catch(ifUnreadable);
    this.lookForCommonTypes();
    this.threads.readAhead();

    const last = this.screens.get(thread.id);
    if (last) thread.reads.repeat(last);
    this.screens.delete(thread.id);
    this.screens.set(thread.id, thread.reads.screen);
    for (const id of this.screens.keys()) if (this.screens.size > REMEMBERED_THREADS) this.screens.delete(id);
  }

  /**
   * The user may open these next. Most of that work is learning the classes and strings of their elements, which never
   * change, so it is done once for each, and after the screen is complete.
   */
  collections(values: readonly Value[]): void {
    const fresh = values.flatMap((value) => asObject(value) ?? []).filter(({ value }) => !this.opened.has(value));
    if (fresh.length === 0 || this.isOpening) return;
    if (this.opened.size > MAX_REMEMBERED) this.opened.clear();
    const chosen = fresh.slice(0, MAX_COLLECTIONS);
    for (const { value } of chosen) this.opened.add(value);
    const previews = previewsFor(this.vm, this.context.settings());
    const open = async (object: Reference): Promise<unknown> => {
      const elements = await elementsOf(previews.reader, object);
      // A chain would take a round trip for each element.
      const items = elements && !elements.isWalked ? await elements.page(0, PAGE) : [];
      return Promise.all(items.map(({ value }) => previews.line(value)));
    };
    this.isOpening = true;
    setTimeout(
      () =>
        void Promise.all(chosen.map((object) => open(object).catch(ifUnreadable))).then(() => (this.isOpening = false)),
      IDLE_MS,
    ).unref();
  }

  /** A thread may stop here. */
  codeAt(location: Location): void {
    const { agent, types } = this.vm;
    if (agent.isFar) types.methodAt(location).variables().catch(ifUnreadable);
  }

  /** Objects of this type are likely to be shown soon. */
  shapeOf(type: TypeMirror): void {
    if (this.vm.agent.isFar) type.allFields().catch(ifUnreadable);
  }

  /** Once, since the agent goes through all classes for each name. A large program has had them all for long. */
  private lookForCommonTypes(): void {
    const { types, agent } = this.vm;
    if (!agent.isFar) return;
    for (const signature of this.unseen)
      types.named(signature).then(([type]) => type && this.shapeOf(type), ifUnreadable);
    this.unseen.clear();
  }

  private async readStop(thread: HeldThread): Promise<void> {
    const { vm, context } = this;
    const describe = (frame: Frame): Promise<unknown> => describeFrame(frame, context.sources, false);
    await Promise.all([
      thread.frameCount(),
      thread.frames(0, FRAMES).then((frames) => Promise.all(vm.agent.isFar ? frames.map(describe) : [])),
      thread.frame(0).then(async (top) => {
        const values = Promise.all([top.thisObject(), top.allValues()]);
        // Nearby, working out the rest twice takes longer than the round trips that it would save.
        if (!vm.agent.isFar) return values;
        const previews = previewsFor(vm, context.settings(), undefined, thread.reads.early);
        const preview = async (): Promise<unknown> => {
          const [self, locals] = await values;
          const objects = [self, ...locals.values()].flatMap((each) =>
            each instanceof Error ? [] : (asObject(each) ?? []),
          );
          const look = (object: Reference): Promise<unknown>[] => [
            previews.line(object),
            vm.types.of(object).then((type) => type.supertypes()),
          ];
          return Promise.all(objects.slice(0, MAX_VARIABLES).flatMap(look));
        };
        const { method } = top;
        return Promise.all([
          preview(),
          describe(top),
          staticFields(method.owner),
          method.instructions(),
          method.owner.modifiers(),
          callerOf(top),
        ]);
      }),
    ]);
  }
}
