import { Problem } from '../../problem';
import { MAX_NESTING } from '../../syntax/tokens';

export interface Token {
  /** A `symbol` is an operator, a separator or a hard keyword. A `label` is `name@`, and a `target` is `@name`. */
  readonly kind: 'name' | 'symbol' | 'number' | 'char' | 'string' | 'label' | 'target' | 'end';
  readonly text: string;
  readonly at: number;
  readonly isOnNewLine?: boolean;
  /** A string's text, and the tokens of each expression in it. */
  readonly parts?: readonly (string | readonly Token[])[];
}

const KEYWORDS: ReadonlySet<string> = new Set(
  `as break class continue do else false for fun if in interface is null object package return super this throw true try
   typealias typeof val var when while`.split(/\s+/),
);
const WORD = String.raw`[\p{ID_Start}_$][\p{ID_Continue}$]*`;
/** `>` is always a token of its own, since `>=` may close a list of type arguments. */
const TOKEN = new RegExp(
  [
    String.raw`(?<number>0[xXbB]\w*|(?:\d[\d_]*(?:\.\d[\d_]*)?|\.\d[\d_]*)(?:[eE][+-]?\d)?\w*)`,
    String.raw`'(?<char>(?:\\.|[^'\\\r\n])*)'`,
    '`(?<quoted>[^`.\\r\\n]+)`',
    String.raw`(?!(?:return|break|continue|this|super)@)(?<label>${WORD})@`,
    String.raw`@(?<target>${WORD})`,
    String.raw`(?<symbol>as\?|!i[ns](?![\p{ID_Continue}$])|[=!]==?|\.\.<?|->|::|\+\+|--|&&|\|\||\?[.:](?!:)|[-+*/%<]=?|[=!>?:;,.(){}\[\]])`,
    `(?<word>${WORD})`,
  ].join('|'),
  'uy',
);
const TEMPLATE_NAME = /[\p{ID_Start}_]\p{ID_Continue}*|`[^`\r\n]+`/uy;
const ESCAPES: Partial<Record<string, string>> = { t: '\t', b: '\b', n: '\n', r: '\r' };

/** Reads tokens one at a time, so that a declaration can be read out of a whole file. */
export class Lexer {
  private depth = 0;

  constructor(
    private readonly text: string,
    private position = 0,
  ) {}

  next(): Token {
    const isOnNewLine = this.skipSpace();
    const at = this.position;
    if (at >= this.text.length) return { kind: 'end', text: '', at, isOnNewLine };
    if (this.text[at] === '"') return { kind: 'string', text: '"', at, isOnNewLine, parts: this.string() };
    const groups = this.take(TOKEN)?.groups;
    if (!groups) throw new Problem(at, `Unexpected ${String.fromCodePoint(this.text.codePointAt(at) ?? 0)}.`);
    const [group, text] = Object.entries(groups).find(([, value]) => value !== undefined) as [string, string];
    if (group === 'char') return { kind: 'char', text: unescape(text, at), at, isOnNewLine };
    const kind = group === 'word' && KEYWORDS.has(text) ? 'symbol' : /word|quoted/.test(group) ? 'name' : group;
    return { kind: kind as Token['kind'], text, at, isOnNewLine };
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.position;
    const match = pattern.exec(this.text);
    if (match) this.position = pattern.lastIndex;
    return match;
  }

  /** Whether it has passed a line's end. */
  private skipSpace(): boolean {
    let hasBreak = false;
    for (let match; (match = this.take(/\s+|\/\/.*|\/\*/y));) {
      hasBreak ||= /[\r\n]/.test(match[0]);
      for (let open = match[0] === '/*' ? 1 : 0; open > 0;) {
        const mark = this.take(/\/\*|\*\//g);
        if (!mark) throw new Problem(match.index, 'This comment is not closed.');
        open += mark[0] === '/*' ? 1 : -1;
      }
    }
    return hasBreak;
  }

  private string(): Token['parts'] {
    const start = this.position;
    const isRaw = this.take(/"""|"/y)?.[0] === '"""';
    const parts: (string | Token[])[] = [];
    while (!this.take(isRaw ? /"""(?!")/y : /"/y)) {
      const at = this.position;
      const piece = this.take(isRaw ? /\$\{?|"|[^"$]+/y : /\$\{?|(?:\\.|[^"$\\\r\n])+/y)?.[0];
      if (piece === undefined) throw new Problem(start, 'This string is not closed.');
      const name = piece === '$' ? this.take(TEMPLATE_NAME)?.[0] : undefined;
      if (name) parts.push([{ ...new Lexer(name).next(), at: at + 1 }]);
      else if (piece === '${') parts.push(this.embedded(at));
      else parts.push(isRaw ? piece.replace(/\r\n?/g, '\n') : unescape(piece, at));
    }
    return parts;
  }

  private embedded(start: number): Token[] {
    if (++this.depth > MAX_NESTING) throw new Problem(start, `The code is nested more than ${MAX_NESTING} deep.`);
    const tokens: Token[] = [];
    for (let open = 1; ;) {
      const token = this.next();
      if (token.kind === 'end') throw new Problem(start, 'This ${ is not closed.');
      if (token.kind === 'symbol') open += token.text === '{' ? 1 : token.text === '}' ? -1 : 0;
      if (open === 0) break;
      tokens.push(token);
    }
    this.depth--;
    return tokens;
  }
}

function unescape(text: string, at: number): string {
  return text.replace(/\\(u[\da-fA-F]{4}|[^])/g, (whole, escape: string) => {
    if (escape.length > 1) return String.fromCharCode(parseInt(escape.slice(1), 16));
    const meant = '\'"\\$'.includes(escape) ? escape : ESCAPES[escape];
    if (meant === undefined) throw new Problem(at, `${whole} is not an escape sequence.`);
    return meant;
  });
}
