// Source maps (JSR 45), with which Kotlin tells where inlined code came from.

interface Origin {
  readonly fileName: string;
  /** The class that the code was compiled into first, which gives its package. */
  readonly className: string;
}

/** A line of another file, or of another function in the same file, that was copied into a class. */
interface InlinedLine extends Origin {
  readonly line: number;
  /** The line of the class's own file that has the call. */
  readonly callLine: number | undefined;
}

interface Range {
  readonly file: Origin;
  readonly input: number;
  readonly count: number;
  readonly output: number;
  readonly stride: number;
}

const LINE_INFO = /^(\d{1,9})(?:#(\d{1,9}))?(?:,(\d{1,9}))?:(\d{1,9})(?:,(\d{1,9}))?$/;

export class Smap {
  private constructor(
    private readonly origins: readonly Range[],
    private readonly calls: readonly Range[],
  ) {}

  /** Undefined unless the text maps inlined code. Lines that make no sense are passed over. */
  static parse(text: string): Smap | undefined {
    const strata = readStrata(text);
    // The first range is the class's own file, line for line.
    const origins = strata.get('Kotlin')?.filter(({ input, output }, at) => at > 0 || input !== output);
    return origins?.length ? new Smap(origins, strata.get('KotlinDebug') ?? []) : undefined;
  }

  /** Undefined for a line of the class's own code. */
  inlined(line: number): InlinedLine | undefined {
    const origin = lookUp(this.origins, line);
    return origin && { ...origin.file, line: origin.line, callLine: lookUp(this.calls, line)?.line };
  }

  /** The compiler puts such a line between a call and a lambda on the same line, so that a debugger stops at both. */
  isFake(line: number): boolean {
    return lookUp(this.origins, line)?.file.className === 'kotlin.jvm.internal.FakeKt';
  }

  /** The classes whose code was inlined, with their files. */
  get files(): Origin[] {
    return this.origins.map(({ file }) => file);
  }
}

function lookUp(ranges: readonly Range[], line: number): { file: Origin; line: number } | undefined {
  const range = ranges.find(({ output, count, stride }) => output <= line && line < output + count * stride);
  return range && { file: range.file, line: range.input + Math.floor((line - range.output) / range.stride) };
}

function readStrata(text: string): Map<string, Range[]> {
  const strata = new Map<string, Range[]>();
  const files = new Map<string, Origin>();
  const rows = text.split(/\r\n?|\n/);
  let [ranges, section, fileId]: [Range[], string, string] = [[], '', '0'];
  for (let at = 0; at < rows.length; at++) {
    const row = (rows[at] as string).trim();
    if (row.startsWith('*')) {
      section = row.charAt(1);
      if (section !== 'S') continue;
      strata.set(row.slice(2).trim(), (ranges = []));
      files.clear();
    } else if (section === 'F') {
      const [, hasPath, id, fileName = ''] = /^(\+ )?(\d+) (.*)/.exec(row) ?? [];
      if (id) files.set(id, { fileName, className: hasPath ? (rows[++at] ?? '').replaceAll('/', '.') : '' });
    } else if (section === 'L') {
      const [, input, id = fileId, count = 1, output, stride = 1] = LINE_INFO.exec(row) ?? [];
      const file = files.get((fileId = id));
      if (file && input) ranges.push({ file, input: +input, count: +count, output: Number(output), stride: +stride });
    }
  }
  return strata;
}
