import { Problem } from '../problem';
import type { Case, Declarator, Node, Pattern, Statement } from './ast';
import { formAhead, parseClass, parseModifiers } from './classSyntax';
import { ExpressionParser } from './expressionParser';
import { Tokens } from './tokens';
import { parsePattern, parseType, withDimensions } from './typeSyntax';

type DeclaredType = Pick<Declarator, 'type' | 'isFinal'>;

/** One expression, or statements of which the last needs no semicolon. */
export function parse(text: string): Statement[] {
  return new Parser(new Tokens(text)).all();
}

export class Parser extends ExpressionParser {
  all(): Statement[] {
    const { tokens } = this;
    if (tokens.peek().kind === 'end') throw tokens.unexpected('an expression');
    const statements: Statement[] = [];
    while (tokens.peek().kind !== 'end') statements.push(this.finalSwitchExpression() ?? this.statement());
    return statements;
  }

  protected block(): Statement[] {
    return this.braced(() => this.statement());
  }

  protected switchBlock(isExpression: boolean): Node & { kind: 'switch' } {
    const { at } = this.tokens.next();
    const selector = this.parenthesized();
    return { kind: 'switch', at, selector, cases: this.braced(() => this.switchCase(isExpression)) };
  }

  /** At the top, a switch is an expression if it stands last and has a value. */
  private finalSwitchExpression(): Statement | undefined {
    const { tokens } = this;
    if (!tokens.is('switch')) return undefined;
    return tokens.attempt(() => {
      const value = this.expression();
      tokens.accept(';');
      return tokens.peek().kind === 'end' ? { kind: 'expression', at: value.at, value } : undefined;
    });
  }

  private switchCase(isExpression: boolean): Case {
    const { tokens } = this;
    const [constants, patterns]: [Node[], Pattern[]] = [[], []];
    let isDefault = tokens.accept('default');
    if (!isDefault) {
      tokens.expect('case');
      do {
        const pattern = tokens.attempt(() => [parsePattern(tokens)].find(({ name, components }) => name ?? components));
        if (pattern) patterns.push(pattern);
        else if (tokens.accept('default')) isDefault = true;
        else constants.push(this.conditional(true));
      } while (tokens.accept(','));
    }
    const label = { constants, patterns, isDefault, guard: tokens.accept('when') ? this.conditional(true) : undefined };
    if (tokens.accept('->')) {
      if (tokens.is('{') || tokens.is('throw')) return { ...label, isArrow: true, body: [this.statement()] };
      return {
        ...label,
        isArrow: true,
        body: [this.ended({ kind: isExpression ? 'yield' : 'expression', at: tokens.at, value: this.expression() })],
      };
    }
    tokens.expect(':');
    const body: Statement[] = [];
    while (!['case', 'default', '}'].some((text) => tokens.is(text))) body.push(this.statement());
    return { ...label, isArrow: false, body };
  }

  private statement(): Statement {
    const { tokens } = this;
    const parsed = tokens.nested(
      () => this.localClass() ?? this.keywordStatement() ?? this.ended(this.declarationOrExpression()),
    );
    return { ...parsed, end: tokens.last };
  }

  private localClass(): Statement | undefined {
    const { tokens } = this;
    const { at } = tokens;
    const modifiers = tokens.attempt(() => [parseModifiers(tokens)].find(() => formAhead(tokens)));
    return modifiers && { kind: 'class', at, declaration: parseClass(this, modifiers) };
  }

  private keywordStatement(): Statement | undefined {
    const { tokens } = this;
    const { at, kind, text } = tokens.peek();
    if (kind === 'name' && tokens.is(':', 1)) {
      tokens.skip(2);
      return { kind: 'labelled', at, label: text, body: this.statement() };
    }
    const isYield =
      kind === 'name' &&
      text === 'yield' &&
      tokens.peek(1).kind !== 'end' &&
      !['=', '.', '['].some((next) => tokens.is(next, 1));
    if (kind !== 'symbol' && !isYield) return undefined;
    if (text === 'import')
      throw new Problem(at, 'Imports come from the source file. Write the qualified name instead.');
    if (text === '{') return { kind: 'block', at, body: this.block() };
    if (text === 'switch') return this.switchBlock(false);
    if (tokens.accept(';')) return { kind: 'block', at, body: [] };
    if (tokens.accept('if'))
      return {
        kind: 'if',
        at,
        test: this.parenthesized(),
        then: this.statement(),
        otherwise: tokens.accept('else') ? this.statement() : undefined,
      };
    if (tokens.accept('while'))
      return { kind: 'loop', at, start: [], step: [], test: this.parenthesized(), body: this.statement() };
    if (tokens.accept('for')) return this.forLoop(at);
    if (tokens.accept('try')) return this.tryStatement(at);
    if (tokens.accept('throw')) return this.ended({ kind: 'throw', at, value: this.expression() });
    if (tokens.accept('synchronized'))
      return { kind: 'synchronized', at, lock: this.parenthesized(), body: this.block() };
    if (tokens.accept('assert'))
      return this.ended({
        kind: 'assert',
        at,
        test: this.expression(),
        message: tokens.accept(':') ? this.expression() : undefined,
      });
    if (tokens.accept('do')) {
      const body = this.statement();
      tokens.expect('while');
      return this.ended({ kind: 'loop', at, start: [], step: [], test: this.parenthesized(), body, testsLast: true });
    }
    if (text !== 'break' && text !== 'continue' && text !== 'return' && text !== 'yield') return undefined;
    tokens.next();
    if (text === 'break' || text === 'continue')
      return this.ended({ kind: text, at, label: tokens.peek().kind === 'name' ? tokens.name() : undefined });
    return this.ended({ kind: text, at, value: tokens.is(';') ? undefined : this.expression() });
  }

  private ended(statement: Statement): Statement {
    const { tokens } = this;
    if (!tokens.accept(';') && !tokens.is('}') && tokens.peek().kind !== 'end')
      throw tokens.unexpected('an operator or ";"');
    return statement;
  }

  private declarationOrExpression(): Statement {
    const { tokens } = this;
    const { at } = tokens;
    const type = this.declaredType();
    if (!type) return { kind: 'expression', at, value: this.expression() };
    const variables: Declarator[] = [];
    do variables.push(this.declarator(type));
    while (tokens.accept(','));
    return { kind: 'declare', at, variables };
  }

  /** Consumes a type only if a declaration starts with it. */
  private declaredType(): DeclaredType | undefined {
    const { tokens } = this;
    return tokens.attempt(() => {
      const isFinal = tokens.accept('final');
      const type = parseType(tokens);
      const endsName = tokens.peek(1).kind === 'end' || ['=', ';', ',', ':', '['].some((text) => tokens.is(text, 1));
      return tokens.peek().kind === 'name' && endsName ? { type, isFinal } : undefined;
    });
  }

  private declarator({ type, isFinal }: DeclaredType): Declarator {
    const { tokens } = this;
    return {
      at: tokens.at,
      isFinal,
      name: tokens.name(),
      type: withDimensions(tokens, type),
      value: tokens.accept('=') ? this.initializer() : undefined,
    };
  }

  private forLoop(at: number): Statement {
    const { tokens } = this;
    tokens.expect('(');
    const start = tokens.is(';') ? [] : [this.declarationOrExpression()];
    const variable = start[0]?.kind === 'declare' ? start[0].variables[0] : undefined;
    if (variable && tokens.accept(':')) {
      const source = this.expression();
      tokens.expect(')');
      return { kind: 'forEach', at, variable, source, body: this.statement() };
    }
    while (tokens.accept(',')) start.push(this.declarationOrExpression());
    tokens.expect(';');
    const test = tokens.is(';') ? undefined : this.expression();
    tokens.expect(';');
    return {
      kind: 'loop',
      at,
      start,
      test,
      step: tokens.list(')', () => this.declarationOrExpression()),
      body: this.statement(),
    };
  }

  private tryStatement(at: number): Statement {
    const { tokens } = this;
    const block = (): Statement => ({ kind: 'block', at: tokens.at, body: this.block() });
    const resources: (Declarator | Node)[] = [];
    for (let isOpen = tokens.accept('('); isOpen; isOpen = !tokens.accept(')')) {
      const type = this.declaredType();
      resources.push(type ? this.declarator(type) : this.expression());
      if (!tokens.is(')')) tokens.expect(';');
    }
    const body = block();
    const catches = [];
    while (tokens.accept('catch')) {
      tokens.expect('(');
      tokens.accept('final');
      const types = [parseType(tokens)];
      while (tokens.accept('|')) types.push(parseType(tokens));
      const name = tokens.name();
      tokens.expect(')');
      catches.push({ types, name, body: block() });
    }
    return { kind: 'try', at, resources, body, catches, cleanUp: tokens.accept('finally') ? block() : undefined };
  }

  private braced<T>(item: () => T): T[] {
    const items: T[] = [];
    this.tokens.expect('{');
    while (!this.tokens.accept('}')) items.push(item());
    return items;
  }
}
