// The cursor over Kotlin's tokens, and the syntax of types.
import { asProblem, Problem } from '../../problem';
import { MAX_NESTING } from '../../syntax/tokens';
import type { Binding, TypeNode } from './ast';
import type { Token } from './tokens';

export class TypeParser {
  protected position = 0;
  private depth = 0;
  private tokens: Token[] = [];
  /** Between parentheses and brackets, a line's end means nothing. */
  protected isInBrackets = false;

  constructor(private read: () => Token) {}

  protected peek(ahead = 0): Token {
    while (this.tokens.length <= this.position + ahead) this.tokens.push(this.read());
    return this.tokens[this.position + ahead] as Token;
  }

  protected advance(): Token {
    const token = this.peek();
    this.position++;
    return token;
  }

  protected sees(symbol: string, ahead = 0): boolean {
    const { kind, text } = this.peek(ahead);
    return kind === 'symbol' && text === symbol;
  }

  protected seesWord(word: string): boolean {
    const { kind, text } = this.peek();
    return kind === 'name' && text === word;
  }

  protected get isOnSameLine(): boolean {
    return this.isInBrackets || !this.peek().isOnNewLine;
  }

  protected accept(symbol: string): boolean {
    return this.sees(symbol) && Boolean(this.advance());
  }

  protected expect(symbol: string): void {
    if (!this.accept(symbol)) throw this.unexpected(symbol);
  }

  protected unexpected(wanted: string): Problem {
    const { kind, text, at } = this.peek();
    return new Problem(at, `Expected ${wanted}, but found ${kind === 'end' ? 'the end' : text}.`);
  }

  protected name(): string {
    if (this.peek().kind !== 'name') throw this.unexpected('a name');
    return this.advance().text;
  }

  /** Undefined, with nothing consumed, if the text cannot be read that way. */
  protected attempt<T>(parse: () => T | undefined): T | undefined {
    const { position, depth, isInBrackets } = this;
    try {
      const result = parse();
      if (result !== undefined) return result;
    } catch (error) {
      asProblem(error);
    }
    Object.assign(this, { position, depth, isInBrackets });
    return undefined;
  }

  protected nested<T>(parse: () => T, isInBrackets = this.isInBrackets): T {
    if (++this.depth > MAX_NESTING)
      throw new Problem(this.peek().at, `The code is nested more than ${MAX_NESTING} deep.`);
    const outer = this.isInBrackets;
    this.isInBrackets = isInBrackets;
    const result = parse();
    this.isInBrackets = outer;
    this.depth--;
    return result;
  }

  /** Parses other tokens, such as those of an expression in a string. */
  protected within<T>(tokens: readonly Token[], end: number, parse: () => T): T {
    const outer = { tokens: this.tokens, position: this.position, read: this.read };
    Object.assign(this, { tokens: [...tokens], position: 0, read: (): Token => ({ kind: 'end', text: '', at: end }) });
    try {
      const result = this.nested(parse, true);
      if (this.peek().kind !== 'end') throw this.unexpected('}');
      return result;
    } finally {
      Object.assign(this, outer);
    }
  }

  /** What stands between an opening symbol, which has been read, and `close`. A last comma is allowed. */
  protected list<T>(close: string, item: () => T): T[] {
    return this.nested(() => {
      const items: T[] = [];
      while (!this.sees(close)) {
        items.push(item());
        if (!this.accept(',')) break;
      }
      this.expect(close);
      return items;
    }, true);
  }

  type(): TypeNode {
    return this.nested(() => {
      const { at } = this.peek();
      if (this.seesWord('suspend') && !this.sees('.', 1))
        throw new Problem(at, 'Suspend function types are not supported.');
      if (this.sees('(')) return this.functionType(at, undefined);
      let name = this.name();
      while (this.sees('.') && this.peek(1).kind === 'name' && this.advance()) name += `.${this.name()}`;
      const args = this.isOnSameLine && this.sees('<') ? this.typeArguments() : [];
      const type = { at, name, args, isNullable: this.accept('?') };
      return this.sees('.') && this.sees('(', 1) && this.advance() ? this.functionType(at, type) : type;
    });
  }

  private functionType(at: number, receiver: TypeNode | undefined): TypeNode {
    this.expect('(');
    const parameters = this.list(')', () => {
      if (this.sees(':', 1)) this.position += 2;
      return this.type();
    });
    const [only] = parameters;
    if (!receiver && only && parameters.length === 1 && !this.sees('->'))
      return { ...only, isNullable: this.accept('?') || only.isNullable };
    this.expect('->');
    const args = [...(receiver ? [receiver] : []), ...parameters, this.type()];
    return { at, name: '->', args, hasReceiver: receiver !== undefined };
  }

  protected typeArguments(): TypeNode[] {
    this.expect('<');
    return this.list('>', (): TypeNode => {
      const { at } = this.peek();
      if (this.accept('*')) return { at, name: '*', args: [] };
      const isProjected = this.sees('in') || (this.seesWord('out') && this.peek(1).kind === 'name');
      const projection = isProjected ? (this.advance().text as 'in' | 'out') : undefined;
      return { ...this.type(), projection };
    });
  }

  binding(): Binding {
    const { at } = this.peek();
    const components = this.accept('(') ? this.list(')', () => this.binding()) : undefined;
    const name = components ? '_' : this.name();
    return { at, name, components, type: this.accept(':') ? this.type() : undefined };
  }
}
