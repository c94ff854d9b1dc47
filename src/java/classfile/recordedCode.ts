// jvm/history marks the code that it adds with entries in the table of variables. This gives the method as it was compiled,
// with gaps in its offsets.
import type { Instruction } from './bytecode';

const MARK = '$recorded';
const ENTRY = /^\$recorded(\d+)$/;
const [LINE, PREFIX, UNWIND] = [`${MARK}$line`, `${MARK}$prefix`, `${MARK}$unwind`];
const [TRY, CATCH, UNNAMED] = ['$recording$try', '$recording$catch', '$recording$unnamed'];

interface Range {
  readonly name: string;
  readonly start: number;
  readonly length: number;
  readonly signature: string;
}

/** A row of the method's table of exceptions, as it was compiled. */
export interface Guard {
  readonly start: number;
  readonly end: number;
  readonly handler: number;
  /** The descriptor of the class that it catches. */
  readonly catches: string;
}

export class RecordedCode {
  /** For each site, the offset of the instruction that it stands before. The first site is the method's entry. */
  readonly sites: readonly number[];
  /** By their starts. */
  private readonly gaps = new Map<number, Range>();
  /** Each counts, with the `nop` before it, as the start of the instruction after it. By the offset of that `nop`. */
  private readonly prefixes = new Map<number, Range>();

  private constructor(
    readonly firstSite: number,
    private readonly entry: Range,
    private readonly marks: readonly Range[],
    private readonly table: readonly Range[],
  ) {
    for (const mark of marks)
      if (mark.name === PREFIX) this.prefixes.set(mark.start - 1, mark);
      else this.gaps.set(mark.start, mark);
    this.sites = [entry, ...marks.filter(({ name }) => name === LINE)].map(({ start }) => this.pastGaps(start));
  }

  /** Undefined for a method that is not recorded. */
  static of(table: readonly Range[]): RecordedCode | undefined {
    const entry = table.find(({ name }) => ENTRY.test(name));
    if (!entry) return undefined;
    const marks = table.filter(({ name }) => name.startsWith(MARK)).sort((a, b) => a.start - b.start);
    return new RecordedCode(Number(entry.name.slice(MARK.length)), entry, marks, table);
  }

  /** Undefined if the method had no table of its own. */
  variables<T extends Range>(table: readonly T[]): T[] | undefined {
    if (table.some(({ name }) => name === UNNAMED)) return undefined;
    return table
      .filter(({ name }) => ![MARK, TRY, CATCH].some((start) => name.startsWith(start)))
      .map((each) => {
        const start = each.start === 0 ? 0 : this.pastGaps(each.start);
        return { ...each, start, length: this.pastGaps(each.start + each.length) - start };
      });
  }

  /** In the order in which the JVM tries them. */
  guards(): Guard[] {
    const byName = new Map(this.table.map((each) => [each.name, each]));
    const guards: Guard[] = [];
    for (;;) {
      const [range, handler] = [TRY, CATCH].map((name) => byName.get(name + guards.length));
      if (!range || !handler) return guards;
      const [start, end] = [this.pastGaps(range.start), this.pastGaps(endOf(range))];
      guards.push({ start, end, handler: this.pastGaps(handler.start), catches: range.signature });
    }
  }

  /** A thread enters a method at offset 0, so the code there stays, as a `nop` with no line. */
  instructions(all: readonly Instruction[]): Instruction[] {
    const own: Instruction[] = [];
    let [hiddenUntil, prefix]: [number, number | undefined] = [0, undefined];
    for (const instruction of all) {
      const { index, next, targets } = instruction;
      if (index < hiddenUntil) continue;
      const mark = this.gaps.get(index) ?? this.prefixes.get(index);
      if (mark) {
        hiddenUntil = mark.start + mark.length;
        if (mark.name === PREFIX) prefix = index;
        else if (index === 0) own.push({ index, next: this.pastGaps(0), name: 'nop', targets: [] });
        continue;
      }
      const jumps = targets.map((target) => this.pastGaps(target));
      own.push({ ...instruction, index: prefix ?? index, next: this.pastGaps(next), targets: jumps });
      prefix = undefined;
    }
    return own;
  }

  /** Whether the instruction at this offset is the recording's own. */
  isAdded(index: number): boolean {
    return this.markAround(index) !== undefined;
  }

  /** The offset among `instructions` for one of the JVM's. In added code, it is that of the next. Past the end in the added handler. */
  settled(index: number): number {
    const before = this.markAround(index - 1);
    const mark = this.markAround(index) ?? (before?.name === PREFIX ? before : undefined);
    if (!mark || index === 0) return index;
    return mark.name === PREFIX ? mark.start - 1 : this.pastGaps(mark.start);
  }

  /** Where a thread that is at this offset can first be stopped. */
  stopFor(index: number): number {
    return index === 0 ? this.pastGaps(0) : Math.max(index, this.settled(index));
  }

  /** Where a frame is shown that has been paused at this offset. */
  shownAt(index: number): number {
    if (this.markAround(index) === this.entry) return this.entry.start;
    return this.isUnwinding(index) ? index : this.settled(index);
  }

  /** Whether the offset is in an added handler, which the frame leaves only by its exception. */
  isUnwinding(index: number): boolean {
    return this.markAround(index)?.name === UNWIND;
  }

  /** The JVM's offset for one of `instructions`. */
  pastPrefix(index: number): number {
    const prefix = this.prefixes.get(index);
    return prefix ? endOf(prefix) : index;
  }

  /** The site that a thread has passed when it stops at this offset, or is about to pass at the start of a handler. */
  siteFor(index: number, isLineStart: (index: number) => boolean): number | undefined {
    const at = this.sites.findIndex((each, position) => position > 0 && each >= index);
    const earlier = this.sites.findLastIndex((each) => each <= index);
    const found = this.sites[at] === index || isLineStart(index) || earlier < 1 ? at : earlier;
    return found < 0 ? undefined : this.firstSite + found;
  }

  private markAround(index: number): Range | undefined {
    let [low, high] = [0, this.marks.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((this.marks[middle] as Range).start <= index) low = middle;
      else high = middle - 1;
    }
    const mark = this.marks[low];
    return mark && mark.start <= index && index < endOf(mark) ? mark : undefined;
  }

  private pastGaps(index: number): number {
    const gap = this.gaps.get(index);
    return gap ? this.pastGaps(endOf(gap)) : index;
  }
}

function endOf({ start, length }: Range): number {
  return start + length;
}
