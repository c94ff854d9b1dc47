// Moves decompiled statements to the lines that they had in the source, so that line numbers need no translation.

interface Row {
  readonly text: string;
  readonly indent: number;
  /** The source lines that the decompiler found in it. */
  readonly lines: readonly number[];
}

const MARK = /^(.*\S)\/\/((?: \d+)+)$/;
const TYPE_HEAD = /^[^=("]*\b(class|interface|enum|record) /;
/** A class file's line numbers have 16 bits. */
const LAST_LINE = 0xffff;
const MAX_TYPE_DEPTH = 50;
/** A statement is repeated on each of its other lines. */
const MAX_REPEATED = 500;

/** `decompiled` has a comment such as `// 12 13` after each statement. `note` heads the result. */
export function atOriginalLines(decompiled: string, note: string): string {
  const rows = inSourceOrder([{ text: `/* ${note} */`, indent: 0, lines: [] }, ...rowsOf(decompiled)]);
  const anchors = longestRise(rows.filter(({ lines }) => lines.length > 0));
  const result: string[] = [];
  const put = (line: number, { text, indent }: Row): void => {
    const before = result[line - 1];
    result[line - 1] = before ? `${before} ${text}` : ' '.repeat(indent) + text;
  };
  let [last, between]: [number, Row[]] = [0, []];
  for (const row of rows) {
    if (!anchors.has(row)) {
      between.push(row.lines.length > 0 ? { ...row, text: `${row.text} /* line ${row.lines[0]} */` } : row);
      continue;
    }
    const line = row.lines[0] as number;
    // What ends the statement before stays near that one, and the rest stays near the next.
    const closing = last === 0 ? between.length - 1 : between.findLastIndex(({ text }) => text.startsWith('}')) + 1;
    const isRoomy = between.length < line - last;
    between.forEach((each, at) => {
      const early = Math.min(last + 1 + at, Math.max(line - 1, 1));
      put(isRoomy && at >= closing ? line - between.length + at : early, each);
    });
    put(line, row);
    [last, between] = [line, []];
  }
  between.forEach((each, at) => put(last + 1 + at, each));
  for (const row of rows)
    for (const line of row.lines)
      result[line - 1] ??= `${' '.repeat(row.indent)}/* part of: ${quoted(row.text.slice(0, MAX_REPEATED))} */`;
  return `${Array.from(result, (text) => text ?? '').join('\n')}\n`;
}

function rowsOf(decompiled: string): Row[] {
  return decompiled
    .split(/\r?\n/)
    .filter((row) => row.trim())
    .map((row) => {
      const [, code = row, marks = ''] = MARK.exec(row) ?? [];
      const text = code.trim();
      return {
        // Rows may have to share a line.
        text: text.startsWith('//') ? `/* ${quoted(text.slice(2).trim())} */` : text,
        indent: Math.min(row.search(/\S/), MAX_REPEATED),
        lines: marks
          .split(' ')
          .map(Number)
          .filter((line) => line > 0 && line <= LAST_LINE),
      };
    });
}

function quoted(text: string): string {
  return text.replaceAll('*/', '* /');
}

/** The decompiler puts nested classes last. This sorts the members of each type by where their code stood. */
function inSourceOrder(rows: readonly Row[], depth = 0): Row[] {
  const members: Row[][] = [];
  const level = rows[0]?.indent ?? 0;
  rows.forEach((row, at) => {
    const previous = rows[at - 1];
    const followsAnnotation = previous?.indent === level && /^@(?!interface)/.test(previous.text);
    if (at === 0 || (row.indent <= level && !/^[})]/.test(row.text) && !followsAnnotation)) members.push([]);
    members.at(-1)?.push(row);
  });
  let place = 0;
  const placed = members.map((member) => {
    const head = member.findIndex(({ text, indent }) => indent === level && text.endsWith('{') && TYPE_HEAD.test(text));
    const lines = member.flatMap((row) => row.lines).sort((a, b) => a - b);
    // A member with no code stays behind the one before it. Field initializers can lie far from their constructor.
    place = lines[lines.length >> 1] ?? place;
    const hasBody = head >= 0 && head < member.length - 1 && depth < MAX_TYPE_DEPTH;
    const body = hasBody ? inSourceOrder(member.slice(head + 1, -1), depth + 1) : [];
    return { place, rows: hasBody ? [...member.slice(0, head + 1), ...body, ...member.slice(-1)] : member };
  });
  return placed.sort((a, b) => a.place - b.place).flatMap((member) => member.rows);
}

/** The most rows that can stand on their own first line while all keep their order. */
function longestRise(rows: readonly Row[]): Set<Row> {
  const ends: Row[] = [];
  const previous = new Map<Row, Row | undefined>();
  for (const row of rows) {
    let length = 0;
    for (let above = ends.length; length < above;) {
      const middle = (length + above) >> 1;
      if ((ends[middle]?.lines[0] as number) <= (row.lines[0] as number)) length = middle + 1;
      else above = middle;
    }
    previous.set(row, ends[length - 1]);
    ends[length] = row;
  }
  const kept = new Set<Row>();
  for (let row = ends.at(-1); row; row = previous.get(row)) kept.add(row);
  return kept;
}
