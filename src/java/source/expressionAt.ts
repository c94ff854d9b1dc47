const NAME_END = /^[\p{ID_Continue}$]*/u;
const NAME_START = /[\p{ID_Continue}$]*$/u;
const SELECTION = /(\?|!!)?\.$/;

/** The name at a column, with all that selects it: `orders[i].total` at `total`. Empty where there is no name. */
export function expressionAt(line: string, column: number): string {
  const end = column + (NAME_END.exec(line.slice(column))?.[0].length ?? 0);
  const nameBefore = (at: number): number => at - (NAME_START.exec(line.slice(0, at))?.[0].length ?? 0);
  let start = nameBefore(end);
  if (start === end) return '';
  for (let dot; (dot = SELECTION.exec(line.slice(0, start)));) {
    const receiver = nameBefore(beforeBrackets(line, dot.index));
    // Kotlin's range is no selection.
    if (receiver === dot.index) break;
    start = receiver;
  }
  return line.slice(start, end);
}

function beforeBrackets(line: string, end: number): number {
  let [at, depth] = [end, 0];
  for (; at > 0 && (depth > 0 || ')]'.includes(line.charAt(at - 1))); at--)
    depth += Number(')]'.includes(line.charAt(at - 1))) - Number('(['.includes(line.charAt(at - 1)));
  return at;
}
