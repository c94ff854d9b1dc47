// Searches from an object back to what keeps it alive. The JVM names an object's holders only by walking the whole heap,
// so the nearest are asked about first, one at a time.
import type { Debuggee } from '../../debug/debuggee';
import { Reader } from '../../debug/values/reader';
import { isJdkClass } from '../../java/descriptors';
import { ThreadStatus } from '../../jdwp/constants';
import { orMissing } from '../../jdwp/errors';
import type { ObjectId, ThreadId } from '../../jdwp/ids';
import { asObject, type Reference } from '../../jdwp/values';
import { referringObjects } from '../../vm/heap/instances';
import type { FieldInfo } from '../../vm/types/typeMirror';
import { isInnerLink, nodeToFollow, outermostNode, shapeOf, type Shape } from './collectionParts';
import { allStops, fieldsHolding, localsOf, type Local } from './holders';

export const MAX_WALKS = 300;
export const MAX_SECONDS = 60;
const MAX_HOLDERS = 1000;
const REFERENCE = 'Ljava/lang/ref/Reference;';

/** An object on the way from a root. */
export interface Link {
  readonly object: Reference;
  readonly shape: Shape;
  /** What it holds, one link nearer to the object that was asked about. */
  readonly held?: Link;
  readonly field?: FieldInfo;
  /** It holds a part of its own collection, which counts as no step. */
  readonly isInner: boolean;
  readonly steps: number;
}

export type Finding =
  | { readonly kind: 'root'; readonly chain: Link }
  | { readonly kind: 'local'; readonly chain: Link; readonly local: Local; readonly isCut: boolean }
  /** No object holds the chain's first, so a stack or native code does. */
  | { readonly kind: 'unseen'; readonly chain: Link }
  /** The longest chain that there was time for. */
  | { readonly kind: 'cut'; readonly chain: Link }
  | { readonly kind: 'none'; readonly isWeaklyHeld: boolean };

export class RootSearch {
  readonly reader = new Reader(this.debuggee.vm);
  /** The shortest known way from each object. */
  private readonly reached = new Map<ObjectId, Link>();
  private readonly asked = new Set<ObjectId>();
  private unheld: Link | undefined;
  private isWeaklyHeld = false;
  private isCut = false;

  constructor(
    private readonly debuggee: Debuggee,
    private readonly signal: AbortSignal,
    private readonly onWalk: (walks: number, steps: number) => void,
  ) {}

  /** A variable is the answer only if no field is, since the object is usually asked about through one. */
  async from(object: Reference): Promise<Finding> {
    const start: Link = { object, shape: await shapeOf(this.reader, object), isInner: false, steps: 0 };
    const root = (await this.isLiveThread(object)) ? start : await this.search(start);
    if (root) return { kind: 'root', chain: root };
    const locals = await localsOf(await allStops(this.debuggee));
    const chains = [...this.reached.values()].sort((a, b) => a.steps - b.steps);
    // The variable that has the object itself tells the least.
    for (const chain of [...chains.filter((each) => each !== start), start]) {
      const local = locals.find((each) => each.object.value === chain.object.value);
      if (local) return { kind: 'local', chain, local, isCut: this.isCut };
    }
    if (this.unheld) return { kind: 'unseen', chain: this.unheld };
    return this.isCut
      ? { kind: 'cut', chain: chains.at(-1) ?? start }
      : { kind: 'none', isWeaklyHeld: this.isWeaklyHeld };
  }

  private async search(start: Link): Promise<Link | undefined> {
    const limit = AbortSignal.any([this.signal, AbortSignal.timeout(MAX_SECONDS * 1000)]);
    const waiting = [start];
    this.reached.set(start.object.value, start);
    try {
      for (let link = waiting.shift(); link; link = waiting.shift()) {
        if (this.asked.has(link.object.value)) continue;
        if (this.asked.size >= MAX_WALKS) return void (this.isCut = true);
        limit.throwIfAborted();
        this.asked.add(link.object.value);
        this.onWalk(this.asked.size, link.steps);
        const holders = await this.holdersOf(link, limit).catch(orMissing([]));
        const root = await this.rootAmong(holders);
        if (root) return root;
        for (const holder of holders) {
          if ((this.reached.get(holder.object.value)?.steps ?? Infinity) <= holder.steps) continue;
          this.reached.set(holder.object.value, holder);
          if (holder.steps === link.steps) waiting.unshift(holder);
          else waiting.push(holder);
        }
      }
    } catch (error) {
      if (this.signal.aborted || error !== limit.reason) throw error;
      this.isCut = true;
    }
    return undefined;
  }

  private async holdersOf(link: Link, signal: AbortSignal): Promise<Link[]> {
    const { reader } = this;
    // Only the node that has the contents starts a climb. From its end on, the way is short.
    const isFirstNode = link.shape === 'node' && link.held !== undefined && !link.isInner;
    const asked = isFirstNode ? await outermostNode(reader, link.object, signal) : link.object;
    const objects = await referringObjects(this.debuggee.vm, asked, MAX_HOLDERS);
    if (objects.length === 0) this.unheld ??= link;
    this.isCut ||= objects.length === MAX_HOLDERS;
    const linkFrom = async (object: Reference): Promise<Link[]> => {
      const [shape, fields] = await Promise.all([shapeOf(reader, object), fieldsHolding(reader, object, asked)]);
      const field = fields.find(({ owner, name }) => owner.knownSignature !== REFERENCE || name === 'queue');
      if (fields.length > 0 && !field) return ((this.isWeaklyHeld = true), []);
      const isInner = link.held !== undefined && isInnerLink(shape, field, link.shape);
      return [{ object, shape, held: link, field, isInner, steps: link.steps + (isInner ? 0 : 1) }];
    };
    const holders = (await Promise.all(objects.map((object) => linkFrom(object).catch(orMissing([]))))).flat();
    const inner = holders.filter(({ isInner }) => isInner);
    const next = nodeToFollow(inner);
    return holders.filter((holder) => !holder.isInner || holder.shape !== 'node' || holder === next);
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
    const loader = asObject(await this.debuggee.vm.heap.namedField(classObject, 'classLoader'));
    return !loader || !this.reached.has(loader.value);
  }
}
