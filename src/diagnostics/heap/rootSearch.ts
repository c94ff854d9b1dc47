// Searches from an object back to what keeps it alive. The JVM names an object's holders only by walking the whole heap,
// so the nearest are asked about first, one at a time.
import type { Debuggee } from '../../debug/debuggee';
import { Reader } from '../../debug/values/reader';
import { isJdkClass } from '../../java/descriptors';
import { ThreadStatus } from '../../jdwp/constants';
import { orMissing } from '../../jdwp/errors';
import type { ObjectId, ThreadId } from '../../jdwp/ids';
import { asObject, type Reference } from '../../jdwp/values';
import { filterAsync } from '../../util/async';
import { referringObjects } from '../../vm/heap/instances';
import { nodeToFollow, outermostNode, shapeOf } from './collectionParts';
import { allStops, fieldsHolding, localsOf, type Local } from './holders';
import { isStrong, linkTo, type Link } from './links';
import { NearRoots } from './nearRoots';

export const MAX_WALKS = 300;
export const MAX_SECONDS = 60;
const MAX_HOLDERS = 1000;
/** Most chains are found within these. Only then are the objects near the roots worth reading. */
const FIRST_WALKS = 20;

export type Finding =
  | { readonly kind: 'root'; readonly chain: Link; readonly isShortest: boolean }
  | { readonly kind: 'local'; readonly chain: Link; readonly local: Local; readonly isCut: boolean }
  /** No object holds the chain's first, so a stack or native code does. */
  | { readonly kind: 'unseen'; readonly chain: Link; readonly isCut: boolean }
  /** The longest chain that there was time for. */
  | { readonly kind: 'cut'; readonly chain: Link }
  | { readonly kind: 'none'; readonly isWeaklyHeld: boolean };

export class RootSearch {
  private readonly reader = new Reader(this.debuggee.vm);
  /** The shortest known way from each object. */
  private readonly reached = new Map<ObjectId, Link>();
  private readonly asked = new Set<ObjectId>();
  /** Those still to be asked about, nearest first. */
  private readonly waiting: Link[] = [];
  private readonly near = new NearRoots(this.reader);
  private unheld: Link | undefined;
  private isWeaklyHeld = false;
  private isCut = false;

  constructor(
    private readonly debuggee: Debuggee,
    private readonly signal: AbortSignal,
    private readonly onProgress: (text: string) => void,
  ) {}

  /** A variable is the answer only if no field is, since the object is usually asked about through one. */
  async from(object: Reference): Promise<Finding> {
    const start: Link = { object, shape: await shapeOf(this.reader, object), isInner: false, steps: 0 };
    const isRoot = object.tag === 'c' ? !(await this.loaderOf(object)) : await this.isLiveThread(object);
    const found = isRoot ? ({ kind: 'root', chain: start, isShortest: true } as const) : await this.search(start);
    if (found) return found;
    const locals = await localsOf(await allStops(this.debuggee));
    const chains = [...this.reached.values()].sort((a, b) => a.steps - b.steps);
    // The variable that has the object itself tells the least.
    for (const chain of [...chains.filter((each) => each !== start), start]) {
      const local = locals.find((each) => each.object.value === chain.object.value);
      if (local) return { kind: 'local', chain, local, isCut: this.isCut };
    }
    if (this.unheld) return { kind: 'unseen', chain: this.unheld, isCut: this.isCut };
    return this.isCut
      ? { kind: 'cut', chain: chains.at(-1) ?? start }
      : { kind: 'none', isWeaklyHeld: this.isWeaklyHeld };
  }

  private async search(start: Link): Promise<Finding | undefined> {
    const limit = AbortSignal.any([this.signal, AbortSignal.timeout(MAX_SECONDS * 1000)]);
    this.reached.set(start.object.value, start);
    this.waiting.push(start);
    try {
      return (
        (await this.walk(FIRST_WALKS, limit)) ?? (await this.fromRoots(limit)) ?? (await this.walk(MAX_WALKS, limit))
      );
    } catch (error) {
      if (this.signal.aborted || error !== limit.reason) throw error;
      return void (this.isCut = true);
    } finally {
      this.isCut ||= this.waiting.length > 0;
    }
  }

  /** Asks for the holders of the nearest objects, until there have been so many walks in all. */
  private async walk(most: number, signal: AbortSignal): Promise<Finding | undefined> {
    const { waiting, asked, reached } = this;
    for (let link; asked.size < most && (link = waiting.shift());) {
      if (asked.has(link.object.value)) continue;
      signal.throwIfAborted();
      asked.add(link.object.value);
      this.onProgress(`heap walk ${asked.size}, at step ${link.steps + 1}`);
      const holders = await this.holdersOf(link, signal).catch(orMissing([]));
      const root = await this.rootAmong(holders);
      if (root) return { kind: 'root', chain: root, isShortest: true };
      const nearer = holders.filter(({ object, steps }) => steps < (reached.get(object.value)?.steps ?? Infinity));
      for (const holder of nearer) {
        reached.set(holder.object.value, holder);
        if (holder.steps === link.steps) waiting.unshift(holder);
        else waiting.push(holder);
      }
      const met = await this.meeting(nearer);
      if (met) return met;
    }
    return undefined;
  }

  private async fromRoots(signal: AbortSignal): Promise<Finding | undefined> {
    const { near } = this;
    const onBatch = (): void => this.onProgress(`${near.size} objects near the static fields`);
    while (this.waiting.length > 0 && (await near.widen(signal, onBatch))) {
      const met = await this.meeting([...this.reached.values()]);
      if (met) return met;
    }
    return undefined;
  }

  /** The shortest chain that goes through one of these links, and through what is known near the roots. */
  private async meeting(links: readonly Link[]): Promise<Finding | undefined> {
    const whole = await Promise.all(links.map((link) => this.near.completed(link).catch(orMissing(undefined))));
    const chains = await filterAsync(
      whole.flatMap((chain) => chain ?? []),
      ({ object }) => this.isLastingClass(object),
    );
    const [chain] = chains.sort((a, b) => a.steps - b.steps);
    return chain && { kind: 'root', chain, isShortest: chain.steps <= (this.waiting[0]?.steps ?? Infinity) + 1 };
  }

  private async holdersOf(link: Link, signal: AbortSignal): Promise<Link[]> {
    const own = await this.linksTo(link, link.object);
    // Only the node that has the contents starts a climb. From its end on, the way is short.
    const isFirstNode = link.shape === 'node' && link.held !== undefined && !link.isInner;
    const end = isFirstNode ? await outermostNode(this.reader, link.object, signal) : link.object;
    const inner = (end.value === link.object.value ? own : await this.linksTo(link, end)).filter(
      ({ isInner }) => isInner,
    );
    const next = nodeToFollow(inner);
    return [
      ...own.filter(({ isInner }) => !isInner),
      ...inner.filter((each) => each.shape !== 'node' || each === next),
    ];
  }

  /** One walk of the heap. `asked` is the link's object, or a node of the same collection that stands for it. */
  private async linksTo(link: Link, asked: Reference): Promise<Link[]> {
    const { reader } = this;
    const objects = await referringObjects(this.debuggee.vm, asked, MAX_HOLDERS);
    if (objects.length === 0) this.unheld ??= link;
    this.isCut ||= objects.length === MAX_HOLDERS;
    const linkFrom = async (object: Reference): Promise<Link[]> => {
      const [shape, fields] = await Promise.all([shapeOf(reader, object), fieldsHolding(reader, object, asked)]);
      const field = fields.find(isStrong);
      const isWeak = fields.length > 0 && !field;
      this.isWeaklyHeld ||= isWeak;
      return isWeak ? [] : [linkTo(link, object, shape, field)];
    };
    return (await Promise.all(objects.map((object) => linkFrom(object).catch(orMissing([]))))).flat();
  }

  /** The program's own static fields say the most. */
  private async rootAmong(holders: readonly Link[]): Promise<Link | undefined> {
    const rankOf = async ({ object, field }: Link): Promise<number> => {
      if (await this.isLiveThread(object)) return 2;
      if (object.tag !== 'c' || !(await this.isLastingClass(object))) return Infinity;
      return !field ? 3 : isJdkClass(await field.owner.name()) ? 1 : 0;
    };
    const ranks = await Promise.all(holders.map((holder) => rankOf(holder).catch(orMissing(Infinity))));
    const best = Math.min(...ranks);
    return best === Infinity ? undefined : holders[ranks.indexOf(best)];
  }

  private async isLiveThread({ tag, value }: Reference): Promise<boolean> {
    return tag === 't' && (await this.debuggee.vm.threads.status(value as ThreadId)) > ThreadStatus.zombie;
  }

  /** A class lasts as long as its loader, so it is no root where the search is for what keeps that loader. */
  private async isLastingClass(classObject: Reference): Promise<boolean> {
    const loader = await this.loaderOf(classObject);
    return !loader || !this.reached.has(loader.value);
  }

  private async loaderOf(classObject: Reference): Promise<Reference | undefined> {
    return asObject(await this.debuggee.vm.heap.namedField(classObject, 'classLoader'));
  }
}
