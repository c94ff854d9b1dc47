import type { CodePlace } from '../../session/results';
import type { MethodMirror } from '../../vm/types/methodMirror';

/** Each method gets a range of its own, with room on both sides of its 64 kB for the rows that an editor asks for. */
const RANGE = 0x100000;
const START = 0x80000;

/** DAP's instruction addresses are numbers in one memory. Bytecode has an offset in a method. */
export class Addresses {
  private readonly methods = new Map<number, MethodMirror>();
  private readonly ranges = new WeakMap<MethodMirror, number>();
  private last = 0;

  of(method: MethodMirror, index: number): string {
    const range = this.ranges.get(method) ?? ++this.last;
    this.ranges.set(method, range);
    this.methods.set(range, method);
    return `0x${(range * RANGE + START + index).toString(16).padStart(8, '0')}`;
  }

  find(address: string, offset = 0): CodePlace | undefined {
    const number = Number(address) + offset;
    const method = this.methods.get(Math.floor(number / RANGE));
    return method && { method, index: (number % RANGE) - START };
  }

  clear(): void {
    this.methods.clear();
  }
}
