import { UserError } from './errors';

/* eslint-disable no-restricted-syntax -- These only watch promises, whose failures still reach those who await them. */

/** Resolves when `work` has ended, either way. Its failure is for whoever awaits `work` itself, and someone must. */
export function ended(work: Promise<unknown>): Promise<void> {
  const nothing = (): void => undefined;
  return work.then(nothing, nothing);
}

/** For work that is started now and awaited later, and that may fail in between. */
export function awaitedLater<T>(work: Promise<T>): Promise<T> {
  void ended(work);
  return work;
}

/** Asks once, or once for each `version`, and shares the answer. A failure is forgotten, so that the next caller tries again. */
export function lazy<T>(load: () => Promise<T>, version?: () => unknown): () => Promise<T> {
  let result: Promise<T> | undefined;
  let loaded: unknown;
  return () => {
    if (!result || loaded !== version?.()) {
      loaded = version?.();
      result = load();
      result.catch(() => (result = undefined));
    }
    return result;
  };
}

/** `lazy` for each key. It keeps the last `limit` entries that were used, and at most as many older ones. */
export class PromiseCache<K, V> {
  private entries = new Map<K, Promise<V>>();
  private older: Map<K, Promise<V>> | undefined;

  constructor(private readonly limit = Infinity) {}

  get(key: K, load: () => Promise<V>): Promise<V> {
    let entry = this.entries.get(key);
    if (!entry) {
      const kept = this.older?.get(key);
      if (this.entries.size >= this.limit) [this.older, this.entries] = [this.entries, new Map<K, Promise<V>>()];
      this.entries.set(key, (entry = kept ?? load()));
      if (!kept) entry.catch(() => (this.entries.get(key) ?? this.older?.get(key)) === entry && this.delete(key));
    }
    return entry;
  }

  has(key: K): boolean {
    return this.entries.has(key);
  }

  delete(key: K): void {
    this.entries.delete(key);
    this.older?.delete(key);
  }

  clear(): void {
    this.entries.clear();
    this.older = undefined;
  }
}

export class Deferred<T = void> {
  resolve!: (value: T) => void;
  reject!: (reason: unknown) => void;
  readonly promise = new Promise<T>((resolve, reject) => {
    this.resolve = resolve;
    this.reject = reject;
  });

  constructor() {
    // It may be rejected before anyone waits for it.
    void ended(this.promise);
  }
}

/** Shows that work is under way, until it is called. */
export interface Notice {
  (): void;
  update(message: string): void;
}

/** Runs tasks one after another, in the order given. */
export class Queue {
  private tail: Promise<unknown> = Promise.resolve();

  run<T>(task: () => Promise<T>): Promise<T> {
    const result = this.tail.then(task);
    this.tail = ended(result);
    return result;
  }
}

/** Whether `work` settles, either way, within `ms`. Its failure is for whoever awaits `work` itself. */
export function settlesWithin(work: Promise<unknown>, ms: number): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ms, false);
    void ended(work).then(() => {
      clearTimeout(timer);
      resolve(true);
    });
  });
}

/** Stops waiting for `work` when the signal fires, rejecting with the signal's reason. */
export function abortable<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason as Error);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort, { once: true });
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** A signal that also fires after `ms`, with `words` for the user. */
export function withinTime(signal: AbortSignal, ms: number, words: string): AbortSignal {
  const limit = new AbortController();
  setTimeout(() => limit.abort(new UserError(words)), ms).unref();
  return AbortSignal.any([signal, limit.signal]);
}

/** Like `filter`, with all the questions asked at once. */
export async function filterAsync<T>(items: readonly T[], keep: (item: T) => Promise<boolean>): Promise<T[]> {
  const kept = await Promise.all(items.map(keep));
  return items.filter((_, index) => kept[index]);
}

/** Like `map`, with each task begun only when the one before it has ended. */
export async function mapInOrder<T, R>(items: readonly T[], task: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  for (const item of items) results.push(await task(item));
  return results;
}

/** Reads overlap each other. A write waits for all that came before it, and holds up all that comes after. */
export class ReadWriteLock {
  private lastWrite: Promise<unknown> = Promise.resolve();
  private readonly reads = new Set<Promise<unknown>>();

  read<T>(task: () => Promise<T>): Promise<T> {
    const result = this.lastWrite.then(task);
    const done: Promise<unknown> = ended(result).then(() => this.reads.delete(done));
    this.reads.add(done);
    return result;
  }

  write<T>(task: () => Promise<T>): Promise<T> {
    const result = Promise.all([this.lastWrite, ...this.reads]).then(task);
    this.lastWrite = ended(result);
    return result;
  }
}
