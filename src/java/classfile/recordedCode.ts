// jvm/history marks the code that it adds with entries in the table of variables. This gives the method as it was compiled,
// with gaps in its offsets.
import type { Instruction } from './bytecode';

const MARK = '$recorded';
const ENTRY = /^\$recorded(\d+)$/;
const [LINE, PREFIX] = [`${MARK}$line`, `${MARK}$prefix`];

interface Range {
  readonly name: string;
  readonly start: number;
  readonly length: number;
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
    entry: Range,
    private readonly marks: readonly Range[],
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
    return new RecordedCode(Number(entry.name.slice(MARK.length)), entry, marks);
  }

  /** Undefined if the method had no table of its own. */
  variables<T extends Range>(table: readonly T[]): T[] | undefined {
    const own = table
      .filter(({ name }) => !name.startsWith(MARK))
      .map((each) => {
        const start = each.start === 0 ? 0 : this.pastGaps(each.start);
        return { ...each, start, length: this.pastGaps(each.start + each.length) - start };
      });
    return own.length > 0 ? own : undefined;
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
    const mark = this.markAround(index) ?? this.marks.find((each) => each.name === PREFIX && endOf(each) === index);
    if (!mark || index === 0) return index;
    return mark.name === PREFIX ? mark.start - 1 : this.pastGaps(mark.start);
  }

  /** The site that a thread has passed when it stops at this offset, or is about to pass at the start of a handler. */
  siteFor(index: number, isLineStart: (index: number) => boolean): number | undefined {
    const at = this.sites.findIndex((each, position) => position > 0 && each >= index);
    const earlier = this.sites.findLastIndex((each) => each <= index);
    const found = this.sites[at] === index || isLineStart(index) || earlier < 1 ? at : earlier;
    return found < 0 ? undefined : this.firstSite + found;
  }

  private markAround(index: number): Range | undefined {
    return this.marks.find((mark) => mark.start <= index && index < endOf(mark));
  }

  private pastGaps(index: number): number {
    const gap = this.gaps.get(index);
    return gap ? this.pastGaps(endOf(gap)) : index;
  }
}

function endOf({ start, length }: Range): number {
  return start + length;
}
