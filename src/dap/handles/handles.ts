import type { Transient } from '../../session/results';

/** Numbers for things that belong to a stop or to a snapshot. They end with it, and are never used again. */
export class Handles<T extends Transient> {
  private readonly items = new Map<number, T>();
  private readonly byLifetime = new WeakMap<AbortSignal, Map<object, number>>();
  private last = 0;

  constructor(private readonly whyGone: () => Error) {}

  /** Items of the same identity get the same number. */
  add(item: T, identity: object = item): number {
    if (item.lifetime.aborted) return ++this.last;
    const owned = this.byLifetime.get(item.lifetime) ?? this.adopt(item.lifetime);
    const handle = owned.get(identity) ?? ++this.last;
    owned.set(identity, handle);
    this.items.set(handle, item);
    return handle;
  }

  find(handle: number): T | undefined {
    return this.items.get(handle);
  }

  get(handle: number): T {
    const item = this.find(handle);
    if (!item) throw this.whyGone();
    return item;
  }

  private adopt(lifetime: AbortSignal): Map<object, number> {
    const owned = new Map<object, number>();
    this.byLifetime.set(lifetime, owned);
    lifetime.addEventListener('abort', () => owned.forEach((handle) => this.items.delete(handle)));
    return owned;
  }
}
