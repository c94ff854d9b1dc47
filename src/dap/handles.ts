import type { Stop } from '../debug/stop';
import { Cancelled } from '../util/errors';

/** Numbers for things that belong to a stop. They end with it, and are never used again. */
export class Handles<T> {
  private readonly entries = new Map<number, { stop: Stop; item: T }>();
  private readonly byStop = new WeakMap<Stop, Map<T, number>>();
  private last = 0;

  constructor(private readonly what: string) {}

  add(stop: Stop, item: T): number {
    const owned = this.byStop.get(stop) ?? this.adopt(stop);
    const handle = owned.get(item) ?? ++this.last;
    if (!stop.signal.aborted) {
      owned.set(item, handle);
      this.entries.set(handle, { stop, item });
    }
    return handle;
  }

  get(handle: number | undefined): { stop: Stop; item: T } {
    const entry = this.entries.get(handle ?? 0);
    if (!entry) throw new Cancelled(`That ${this.what} is no longer available: its thread has resumed.`);
    return entry;
  }

  private adopt(stop: Stop): Map<T, number> {
    const owned = new Map<T, number>();
    this.byStop.set(stop, owned);
    stop.onEnd(() => owned.forEach((handle) => this.entries.delete(handle)));
    return owned;
  }
}
