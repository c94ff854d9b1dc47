export type Stream = 'out' | 'err' | 'log' | 'build';

export interface OutputLine {
  /** From 1, through all streams. */
  readonly number: number;
  readonly stream: Stream;
  text: string;
}

const LONGEST_LINE = 20_000;
const [MOST_LINES, MOST_CHARACTERS] = [20_000, 2_000_000];

/** The last lines that a program, its build and its logpoints have printed. */
export class OutputLog {
  private kept: OutputLine[] = [];
  private characters = 0;
  /** The lines that have no end yet. */
  private readonly open = new Map<Stream, OutputLine>();
  private count = 0;
  private readUpTo = 0;

  get lines(): readonly OutputLine[] {
    return this.kept;
  }

  add(stream: Stream, text: string): void {
    const parts = text.split('\n');
    parts.forEach((part, at) => {
      const isEnded = at < parts.length - 1;
      const open = this.open.get(stream);
      // The rest of a line that has been read would never be shown.
      const isFresh = open !== undefined && open.number > this.readUpTo;
      const line = isFresh ? open : part || (isEnded && !open) ? this.begin(stream) : open;
      const room = LONGEST_LINE - (line?.text.length ?? 0);
      const added = room > 0 ? (part.length >= room ? `${part.slice(0, room)}…` : part) : '';
      if (line) line.text += added;
      this.characters += added.length;
      if (isEnded) this.open.delete(stream);
    });
    if (this.kept.length > 2 * MOST_LINES || this.characters > 2 * MOST_CHARACTERS) this.trim();
  }

  get unread(): OutputLine[] {
    return this.kept.slice(Math.max(0, this.kept.length - (this.count - this.readUpTo)));
  }

  /** The lines since the last call, and how many before them have been dropped unread. */
  read(): { lines: OutputLine[]; lost: number } {
    const lines = this.unread;
    const lost = this.count - this.readUpTo - lines.length;
    this.readUpTo = this.count;
    return { lines, lost };
  }

  private begin(stream: Stream): OutputLine {
    const line = { number: ++this.count, stream, text: '' };
    this.kept.push(line);
    this.open.set(stream, line);
    return line;
  }

  private trim(): void {
    let first = this.kept.length;
    this.characters = 0;
    while (first > 0 && this.kept.length - first < MOST_LINES && this.characters < MOST_CHARACTERS)
      this.characters += this.kept[--first]?.text.length ?? 0;
    this.kept = this.kept.slice(first);
  }
}
