import type { ThreadId } from '../jdwp/ids';
import { UserError } from '../util/errors';

/** DAP wants small numbers for threads, and JDWP's ids have 64 bits. */
export class ThreadNumbers {
  private readonly numbers = new Map<ThreadId, number>();
  private readonly ids = new Map<number, ThreadId>();
  private last = 0;

  numberOf(id: ThreadId): number {
    const number = this.numbers.get(id) ?? ++this.last;
    this.numbers.set(id, number);
    this.ids.set(number, id);
    return number;
  }

  find(number: number | undefined): ThreadId | undefined {
    return this.ids.get(number ?? 0);
  }

  idOf(number: number | undefined): ThreadId {
    const id = this.find(number);
    if (id === undefined) throw new UserError(`There is no thread ${number}. It may have ended.`);
    return id;
  }

  forget(id: ThreadId): void {
    this.ids.delete(this.numberOf(id));
    this.numbers.delete(id);
  }

  /** Another JVM uses the same ids for other threads. Returns the numbers that were in use. */
  reset(): number[] {
    const used = [...this.ids.keys()];
    this.ids.clear();
    this.numbers.clear();
    return used;
  }
}
