const TYPE_HEAD = /(?<![.\w$])(class|interface|enum|record)\s+([\p{ID_Continue}$]+)/u;
const CONTROL = /^\s*(else\s+)?(if|for|while|switch|try|catch|synchronized)\b/;

interface Block {
  /** `unnamed` is the body of a local or anonymous class, or anything else whose class cannot be told. */
  readonly kind: 'type' | 'code' | 'unnamed';
  readonly name?: string;
  readonly isEnum?: boolean;
  /** Of the statement that the block stands in, which goes on after a block inside parentheses. */
  readonly start: number;
  readonly parentheses: number;
}

/**
 * For each line that is inside a method, the class that javac compiles it into, such as `Outer$Inner`. A line that
 * touches a local or anonymous class has none. `code` is without comments and literals. This is far quicker to start
 * than a parser, and every breakpoint needs it.
 */
export function classOfEachLine(code: string): (string | undefined)[] {
  const classes: (string | undefined)[] = [];
  const open: Block[] = [];
  let [start, parentheses] = [0, 0];
  const current = (): string | undefined =>
    open.at(-1)?.kind === 'code' && open.every(({ kind }) => kind !== 'unnamed')
      ? open.flatMap(({ name }) => name ?? []).join('$')
      : undefined;
  let now: string | undefined;
  let throughout = now;
  for (const { 0: token, index } of code.matchAll(/\r\n?|[\n{}();]/g)) {
    if (token === '(') parentheses++;
    else if (token === ')') parentheses--;
    else if (token === ';') start = parentheses > 0 ? start : index + 1;
    else if (token === '{' || token === '}') {
      const closed = token === '}' ? open.pop() : undefined;
      if (token === '{') open.push({ ...blockAfter(code.slice(start, index), open.at(-1)), start, parentheses });
      [start, parentheses] = closed?.parentheses ? [closed.start, closed.parentheses] : [index + 1, 0];
      now = current();
      if (now !== throughout) throughout = undefined;
    } else {
      classes.push(throughout);
      throughout = now;
    }
  }
  return classes;
}

function blockAfter(head: string, parent: Block | undefined): Pick<Block, 'kind' | 'name' | 'isEnum'> {
  const [, keyword, name] = TYPE_HEAD.exec(head) ?? [];
  if (name)
    return !parent || parent.kind === 'type' ? { kind: 'type', name, isEnum: keyword === 'enum' } : { kind: 'unnamed' };
  const isCreation = /\bnew\b/.test(head) && head.trimEnd().endsWith(')') && !(CONTROL.test(head) && isBalanced(head));
  const mayBeConstant = parent?.isEnum && !/[\w>\]]\s+[\w$]+\s*\(/.test(head);
  return { kind: !parent || isCreation || mayBeConstant ? 'unnamed' : 'code' };
}

/** Whether the first parenthesis closes only at the end, as that of an `if` does. */
function isBalanced(head: string): boolean {
  let depth = 0;
  const marks = head.match(/[()]/g) ?? [];
  return marks.findIndex((mark) => (depth += mark === '(' ? 1 : -1) === 0) === marks.length - 1;
}
