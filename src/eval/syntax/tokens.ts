import { Problem } from '../problem';
import { textBlock, unescape } from './literals';

export const MAX_LENGTH = 20_000;
export const MAX_NESTING = 200;

interface Token {
  /** A `symbol` is an operator, a separator or a reserved word. */
  readonly kind: 'name' | 'symbol' | 'number' | 'string' | 'char' | 'end';
  readonly text: string;
  readonly at: number;
}

export const RESERVED: ReadonlySet<string> = new Set(
  `abstract assert boolean break byte case catch char class const continue default do double else enum extends false final
   finally float for goto if implements import instanceof int interface long native new null package private protected public
   return short static strictfp super switch synchronized this throw throws transient true try void volatile while`.split(
    /\s+/,
  ),
);

/** `>` is always a token of its own, since `>>` may close two lists of type arguments. */
const TOKEN = new RegExp(
  [
    String.raw`(?<space>\s+|//.*|/\*[^]*?\*/)`,
    String.raw`"""[ \t\f]*(?:\r\n?|\n)(?<block>(?:\\[^]|[^\\])*?)"""`,
    String.raw`"(?!"")(?<string>(?:\\.|[^"\\\r\n])*)"`,
    String.raw`'(?<char>(?:\\.|[^'\\\r\n])*)'`,
    String.raw`(?<number>0[xX](?:[pP][+-]|[\w.])*|(?:\d[\d_]*\.?|\.\d)(?:[eE][+-]|\w)*)`,
    String.raw`(?<name>[\p{ID_Start}\p{Sc}_][\p{ID_Continue}\p{Sc}]*)`,
    String.raw`\.\.\.|->|::|\+\+|--|&&|\|\||<<=?|/(?!\*)=?|[-+*%&|^!=<]=?|[>~?:;,.(){}\[\]@]`,
  ].join('|'),
  'uy',
);

function tokenize(source: string): Token[] {
  const escapes = source.includes('\\u') ? [...source.matchAll(/\\u+([\da-fA-F]{4})|\\\\|[^]/g)] : undefined;
  const units = escapes?.flatMap(({ 0: whole, 1: code, index }) =>
    (code ? String.fromCharCode(parseInt(code, 16)) : whole).split('').map((unit) => ({ unit, index })),
  );
  const text = units?.map(({ unit }) => unit).join('') ?? source;
  const tokens: Token[] = [];
  for (let position = 0; position < text.length; position = TOKEN.lastIndex) {
    // Errors point into the text as it was typed, with its Unicode escapes.
    const at = units?.[position]?.index ?? position;
    TOKEN.lastIndex = position;
    const match = TOKEN.exec(text);
    if (!match)
      throw new Problem(
        at,
        /["'/]/.test(text.charAt(position))
          ? 'This literal or comment is never closed.'
          : `The character ${JSON.stringify(text[position])} has no meaning in Java.`,
      );
    const { space, block, string, char, number, name } = match.groups ?? {};
    if (block !== undefined) tokens.push({ kind: 'string', text: textBlock(block, at), at });
    else if ((string ?? char) !== undefined)
      tokens.push({ kind: string === undefined ? 'char' : 'string', text: unescape(string ?? char ?? '', at), at });
    else if (!space)
      tokens.push({ kind: number ? 'number' : name && !RESERVED.has(name) ? 'name' : 'symbol', text: match[0], at });
  }
  return [...withoutAnnotations(tokens), { kind: 'end', text: '', at: source.length }];
}

/** They may stand nearly anywhere, and change nothing that an evaluation could show but by reflection. */
function withoutAnnotations(tokens: readonly Token[]): Token[] {
  const isSymbol = (position: number, text: string): boolean =>
    tokens[position]?.kind === 'symbol' && tokens[position].text === text;
  const kept: Token[] = [];
  for (let position = 0; position < tokens.length;) {
    if (!isSymbol(position, '@') || tokens[position + 1]?.kind !== 'name') {
      kept.push(tokens[position++] as Token);
      continue;
    }
    do position += 2;
    while (isSymbol(position, '.') && tokens[position + 1]?.kind === 'name');
    for (let depth = 0; position < tokens.length && (depth > 0 || isSymbol(position, '('));) {
      depth += Number(isSymbol(position, '(')) - Number(isSymbol(position++, ')'));
      if (depth === 0) break;
    }
  }
  return kept;
}

/** A cursor over the tokens of some Java. */
export class Tokens {
  private readonly tokens: readonly Token[];
  private position = 0;
  private depth = 0;

  constructor(
    readonly source: string,
    maxLength = MAX_LENGTH,
  ) {
    if (source.length > maxLength)
      throw new Problem(
        0,
        `The expression is too long: it has ${source.length} characters, and the limit is ${maxLength}.`,
      );
    this.tokens = tokenize(source);
  }

  get at(): number {
    return this.peek().at;
  }

  /** Where the token before this one is. */
  get last(): number {
    return this.peek(this.position > 0 ? -1 : 0).at;
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.position + ahead, this.tokens.length - 1)] as Token;
  }

  next(): Token {
    const token = this.peek();
    this.position++;
    return token;
  }

  /** Also matches words such as `var` and `when`, which are names elsewhere. */
  is(text: string, ahead = 0): boolean {
    const token = this.peek(ahead);
    return token.text === text && (token.kind === 'symbol' || token.kind === 'name');
  }

  accept(text: string): boolean {
    return this.is(text) && Boolean(this.next());
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.unexpected(`"${text}"`);
  }

  name(): string {
    if (this.peek().kind !== 'name') throw this.unexpected('a name');
    return this.next().text;
  }

  /** The operator that starts here, with adjacent `>` and `=` joined, and the number of its tokens. */
  operator(): { text: string; tokens: number } {
    let { text } = this.peek();
    let tokens = 1;
    if (this.peek().kind !== 'symbol') return { text: '', tokens };
    while (
      /^>+$/.test(text) &&
      this.peek(tokens).at === this.at + text.length &&
      (this.is('=', tokens) || (this.is('>', tokens) && tokens < 3))
    )
      text += this.peek(tokens++).text;
    return { text, tokens };
  }

  skip(count: number): void {
    this.position += count;
  }

  /** Goes past the bracket that closes the one here. */
  skipGroup(open: string, close: string): void {
    this.expect(open);
    for (let depth = 1; depth > 0; this.next()) {
      if (this.peek().kind === 'end') throw this.unexpected(`"${close}"`);
      depth += Number(this.is(open)) - Number(this.is(close));
    }
  }

  /** Items separated by commas, up to and including `close`. */
  list<T>(close: string, item: () => T): T[] {
    const items: T[] = [];
    if (this.accept(close)) return items;
    do items.push(item());
    while (this.accept(',') && !(close === '}' && this.is('}')));
    this.expect(close);
    return items;
  }

  /** Undoes `parse` if it fails or gives undefined. */
  attempt<T>(parse: () => T | undefined): T | undefined {
    const { position } = this;
    try {
      const result = parse();
      if (result !== undefined) return result;
    } catch (error) {
      if (!(error instanceof Problem) || error instanceof TooDeep) throw error;
    }
    this.position = position;
    return undefined;
  }

  nested<T>(parse: () => T): T {
    if (this.depth >= MAX_NESTING)
      throw new TooDeep(this.at, `The expression is nested too deeply: the limit is ${MAX_NESTING} levels.`);
    this.depth++;
    try {
      return parse();
    } finally {
      this.depth--;
    }
  }

  unexpected(wanted: string): Problem {
    const { kind, text, at } = this.peek();
    return new Problem(
      at,
      `Syntax error: expected ${wanted}, but ${kind === 'end' ? 'the text ends' : `found ${JSON.stringify(text.slice(0, 30))}`}.`,
    );
  }
}

/** No other reading of the text is tried after this. */
export class TooDeep extends Problem {}
