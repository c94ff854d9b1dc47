// Where the function around a line of Kotlin starts, as far as its braces tell.

const FUNCTION = /\b(fun|constructor|init)\b|\b[gs]et\s*\(/g;

/**
 * The lines from the start of the function that has line `stopped` (from 1) to that line, and the first one's number.
 * `code` has no comments or literals. The `it` of a lambda that has ended is blanked out, as it was another variable.
 */
export function kotlinFunctionUpTo(code: string, stopped: number): { first: number; lines: string[] } {
  const lines = code.split(/\r\n?|\n/).slice(0, stopped);
  const above = lines.slice(0, -1).join('\n');
  // Each block that has ended is blanked in `outline`, so only the open ones are left.
  const [outline, shown] = [above.split(''), above.split('')];
  const open: number[] = [];
  for (const { 0: brace, index } of above.matchAll(/[{}]/g)) {
    const start = brace === '{' ? void open.push(index) : open.pop();
    if (start === undefined) continue;
    outline.fill(' ', start, index + 1);
    for (const it of above.slice(start, index).matchAll(/\bit\b/g))
      shown.fill(' ', start + it.index, start + it.index + 2);
  }
  const last = lines.at(-1) ?? '';
  const text = outline.join('');
  // A function's keyword comes after the start of the block around it, and before that of its own.
  const heads = open.map((brace, at) => {
    const from = open[at - 1] ?? 0;
    const keyword = [...text.slice(from, brace).matchAll(FUNCTION)].at(-1);
    const isItsHead = keyword && !/\b(class|object|interface)\b/.test(text.slice(from + keyword.index, brace));
    return isItsHead ? from + keyword.index : undefined;
  });
  const head = heads.findLast((each) => each !== undefined);
  const first = head === undefined || /\bfun\b/.test(last) ? lines.length : above.slice(0, head).split('\n').length;
  return {
    first,
    lines: [
      ...shown
        .join('')
        .split('\n')
        .slice(first - 1, lines.length - 1),
      last,
    ],
  };
}
