// Finds where Kotlin's source declares a variable, without parsing the file. `code` has no comments or literals.

export interface SourceDeclaration {
  /** A `lambda` is one that has the name among its parameters. */
  readonly kind: 'val' | 'var' | 'for' | 'parameter' | 'lambda';
  /** Where its text starts: at the keyword, the brace, or for a loop and a parameter at the name. */
  readonly at: number;
}

const WORD = /[\p{ID_Continue}`]/u;
const OPENERS: Partial<Record<string, string>> = { ')': '(', ']': '[', '}': '{', '>': '<' };

function openerOf(code: string, close: number): number {
  const [closer, opener] = [code[close], OPENERS[code.charAt(close)]];
  let at = close;
  for (let depth = 0; at >= 0; at--) {
    if (code[at] === closer) depth++;
    else if (code[at] === opener && --depth === 0) break;
  }
  return at;
}

/** The brackets of one kind that are open at the offset, the innermost first. */
export function openAt(code: string, offset: number, [opener, closer] = '{}'): number[] {
  const open: number[] = [];
  for (let at = 0; at < offset; at++) {
    if (code[at] === opener) open.push(at);
    else if (code[at] === closer) open.pop();
  }
  return open.reverse();
}

/** What stands before a bracket in its statement, with the insides of other brackets left out. */
function headOf(code: string, bracket: number): string {
  let head = '';
  for (let at = bracket - 1; at >= 0 && !'{};('.includes(code.charAt(at)); at--) {
    if (code[at] === ')') at = openerOf(code, at);
    head = code.charAt(at) + head;
    if (/^\b(fun|class|object|interface|val|var|init|constructor)\b/.test(head) && !WORD.test(code.charAt(at - 1)))
      break;
  }
  return head;
}

function isClassBody(code: string, brace: number): boolean {
  return /^(class|object|interface)\b(?![^]*\n\s*\n)|^constructor\b[^]*:/.test(headOf(code, brace));
}

/** The innermost local variable or parameter of this name that is in scope at the offset. */
export function declarationOf(code: string, name: string, offset: number): SourceDeclaration | undefined {
  const word = String.raw`(?<![\p{ID_Continue}.])\x60?${name.replace(/[^\p{ID_Continue} ]/gu, '.')}\x60?(?!\p{ID_Continue})`;
  const bound = String.raw`(?:${word}|\([^()]*${word}[^()]*\))`;
  const among = String.raw`[\p{ID_Continue}\s,():<>?.]{0,200}?`;
  const pattern = new RegExp(
    String.raw`\b(?<keyword>va[lr])\s*${bound}|(?<=\bfor\s*\(\s*)(?<loop>${bound})|(?<=[(,]\s*(?:\w+\s+)?)(?<!va[lr]\s+)(?<parameter>${word})\s*:(?!:)|\{(?=${among}${word}${among}->)`,
    'gu',
  );
  const braces = openAt(code, offset);
  for (const { index: at, groups = {} } of [...code.slice(0, offset).matchAll(pattern)].reverse()) {
    const [brace] = openAt(code, at);
    if (brace !== undefined && !braces.includes(brace)) continue;
    const [parenthesis = -1] = openAt(code, at, '()');
    const isInHead = parenthesis > (brace ?? -1);
    if (groups.keyword && !isInHead)
      return brace === undefined || isClassBody(code, brace) ? undefined : { kind: groups.keyword as 'val', at };
    if (!groups.keyword && !groups.loop && !groups.parameter) {
      if (braces.includes(at) && !/\bwhen\W*$/.test(headOf(code, at))) return { kind: 'lambda', at };
    } else if (
      isInHead &&
      /^(fun|constructor)\b|\b(for|catch|when)\s*$/.test(headOf(code, parenthesis)) &&
      isInBody(code, parenthesis, offset)
    )
      return { kind: groups.keyword ? 'val' : groups.loop ? 'for' : 'parameter', at };
  }
  return undefined;
}

/** Whether the offset is still in what follows the parentheses: a block, or an expression. */
function isInBody(code: string, parenthesis: number, offset: number): boolean {
  let [depth, isBlock, hasBody] = [0, false, false];
  for (const { 0: mark } of code.slice(parenthesis, offset).matchAll(/[(){}=]|\b(?:fun|class|object|va[lr]|init)\b/g)) {
    if (depth === 0 && mark.length > 1) return false;
    if (depth === 0 && !hasBody && '{='.includes(mark)) [isBlock, hasBody] = [mark === '{', true];
    if ('({'.includes(mark)) depth++;
    else if (')}'.includes(mark) && --depth === 0 && isBlock) return false;
  }
  return true;
}

/** Where the chain of calls starts that a lambda is an argument of. Undefined if the brace opens a block. */
export function callAround(code: string, brace: number): number | undefined {
  const before = (at: number): number => code.slice(0, Math.max(at, 0)).trimEnd().length - 1;
  let at = before(brace);
  if (code[at] === '(' || code[at] === ',') at = before(openAt(code, brace, '()')[0] ?? 0);
  for (;;) {
    while (at > 0 && OPENERS[code.charAt(at)] && code[at - 1] !== '-') {
      const opener = openerOf(code, at);
      if (
        code[opener] === '(' &&
        !/[\p{ID_Continue}>]|\b(if|for|while|when|catch) /u.test(code.charAt(opener - 1)) &&
        code[before(opener)] !== '.'
      )
        return /\b(if|for|while|when|catch)\s*$/.test(code.slice(Math.max(0, opener - 10), opener))
          ? undefined
          : opener;
      at = before(opener);
    }
    while (code[at] === '!') at--;
    if (OPENERS[code.charAt(at)] && code[at - 1] !== '-' && at > 0) continue;
    const end = at + 1;
    while (at >= 0 && WORD.test(code.charAt(at))) at--;
    const [word, dot] = [code.slice(at + 1, end), before(at + 1)];
    if (!word || (/^(if|else|for|while|do|when|try|catch|finally|init|get|set)$/.test(word) && code[dot] !== '.'))
      return undefined;
    if (code[dot] !== '.')
      return /^(fun|class|object|interface)\b(?![^]*=)/.test(headOf(code, brace)) ? undefined : at + 1;
    at = before(code[dot - 1] === '?' ? dot - 1 : dot);
  }
}
