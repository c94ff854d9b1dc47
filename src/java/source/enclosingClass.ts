const TYPE_HEAD = /(?<![.\w$])(class|interface|enum|record)\s+([\p{ID_Continue}$]+)/u;
const CONTROL = /^\s*(else\s+)?(if|for|while|switch|try|catch|synchronized)\b/;
/** The head of a block inside parentheses holds all the blocks before it, and is read again for each. */
const MAX_HEAD = 5000;
const UNNAMED = { kind: 'unnamed' } as const;

interface Block {
  /** `unnamed` is the body of a local or anonymous class, or anything else whose class cannot be told. */
  readonly kind: 'type' | 'code' | 'unnamed';
  /** With those of the classes around it. Undefined anywhere inside an unnamed block. */
  readonly className?: string;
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
  let now: string | undefined;
  let throughout = now;
  for (const { 0: token, index } of code.matchAll(/\r\n?|[\n{}();]/g)) {
    if (token === '(') parentheses++;
    else if (token === ')') parentheses--;
    else if (token === ';') start = parentheses > 0 ? start : index + 1;
    else if (token === '{' || token === '}') {
      const closed = token === '}' ? open.pop() : undefined;
      if (token === '{') {
        const isTooLong = parentheses > 0 && index - start > MAX_HEAD;
        open.push({ ...(isTooLong ? UNNAMED : blockAfter(code.slice(start, index), open.at(-1))), start, parentheses });
      }
      [start, parentheses] = closed?.parentheses ? [closed.start, closed.parentheses] : [index + 1, 0];
      const inner = open.at(-1);
      now = inner?.kind === 'code' ? inner.className : undefined;
      if (now !== throughout) throughout = undefined;
    } else {
      classes.push(throughout);
      throughout = now;
    }
  }
  return classes;
}

function blockAfter(head: string, parent: Block | undefined): Pick<Block, 'kind' | 'className' | 'isEnum'> {
  if (parent?.kind === 'unnamed') return UNNAMED;
  const [, keyword, name] = TYPE_HEAD.exec(head) ?? [];
  if (name && parent?.kind === 'code') return UNNAMED;
  if (name)
    return { kind: 'type', className: parent ? `${parent.className}$${name}` : name, isEnum: keyword === 'enum' };
  const isCreation = /\bnew\b/.test(head) && head.trimEnd().endsWith(')') && !(CONTROL.test(head) && isBalanced(head));
  const mayBeConstant = parent?.isEnum && !/[\w>\]]\s+[\w$]+\s*\(/.test(head);
  return !parent || isCreation || mayBeConstant ? UNNAMED : { kind: 'code', className: parent.className };
}

/** Whether the first parenthesis closes only at the end, as that of an `if` does. */
function isBalanced(head: string): boolean {
  let depth = 0;
  const marks = head.match(/[()]/g) ?? [];
  return marks.findIndex((mark) => (depth += mark === '(' ? 1 : -1) === 0) === marks.length - 1;
}
