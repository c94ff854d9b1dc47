import { codeOnly } from './sourceHeader';

const KEYWORD = /\bsynchronized\b/g;
/** What stands before the brace of a block that is part of the method around it. */
const STATEMENT =
  /(?:^|[^\w$.])(?:if|else|for|while|do|try|catch|finally|switch|case|default|synchronized\s*\()|^\s*(?:[\w$]+\s*:\s*)?$/;

interface Block {
  /** From the end of the statement or block before it, up to its brace. */
  readonly header: string;
  readonly start: number;
  end: number;
  readonly parent: Block | undefined;
}

function blocksOf(code: string): Block[] {
  const blocks: Block[] = [];
  /** Each with the number of parentheses that are open around it, inside which a semicolon ends nothing. */
  const open: { block: Block; depth: number }[] = [];
  let [start, depth] = [0, 0];
  for (const { 0: sign, index } of code.matchAll(/[{}();]/g)) {
    if (sign === '(' || sign === ')') depth += sign === '(' ? 1 : -1;
    else if (sign === '{') {
      const block = { header: code.slice(start, index), start, end: code.length, parent: open.at(-1)?.block };
      blocks.push(block);
      open.push({ block, depth });
      [start, depth] = [index + 1, 0];
    } else if (sign === '}') {
      const closed = open.pop();
      if (closed) closed.block.end = index;
      [start, depth] = [index + 1, closed?.depth ?? 0];
    } else if (depth === 0) start = index + 1;
  }
  return blocks;
}

/**
 * The lines of the `synchronized` keywords that the code on a line is under, or is itself, within its own method and
 * outermost first. A thread there that holds n of their monitors waits at the one with index n.
 */
export function synchronizedLines(text: string, line: number): number[] {
  const code = codeOnly(text).replace(/\r\n?/g, '\n');
  const lineAt = (offset: number): number => code.slice(0, offset).split('\n').length;
  const lines = code.split('\n');
  const from = lines.slice(0, line - 1).reduce((sum, { length }) => sum + length + 1, 0);
  const to = from + (lines[line - 1]?.length ?? 0);
  const keywordIn = ({ header, start }: Block): number | undefined => {
    const at = [...header.matchAll(KEYWORD)].at(-1)?.index;
    return at === undefined ? undefined : start + at;
  };
  const hasBegun = (block: Block): boolean =>
    (keywordIn(block) ?? Infinity) <= to || block.start + block.header.length < from;
  const innermost = blocksOf(code).findLast((block) => hasBegun(block) && block.end >= from);
  const found: number[] = [];
  for (let block = innermost; block; block = block.parent) {
    const keyword = keywordIn(block);
    if (keyword !== undefined) found.unshift(lineAt(keyword));
    const isLambda = /->\s*$/.test(block.header) && !/^\s*(case|default)\b/.test(block.header);
    if (isLambda || !STATEMENT.test(block.header)) break;
  }
  return found;
}
