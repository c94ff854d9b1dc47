// Kotlin's statements, and the expressions that hold statements.
import { Problem } from '../../problem';
import { MAX_LENGTH } from '../../syntax/tokens';
import { SUBJECT, type Binding, type Node, type Script, type WhenBranch } from './ast';
import { ExpressionParser } from './expressionParser';
import { Lexer } from './tokens';

const DECLARATIONS: Partial<Record<string, string>> = {
  fun: 'Declaring a function is not supported. Put a lambda in a val.',
  object: 'Object expressions are not supported. For an interface with one method, write Name { … }.',
  class: 'Declaring a class is not supported in Kotlin.',
  interface: 'Declaring an interface is not supported in Kotlin.',
  typealias: 'Declaring a type alias is not supported.',
};
const ASSIGNMENTS = ['=', '+=', '-=', '*=', '/=', '%='];

export class Parser extends ExpressionParser {
  constructor(text: string, start = 0) {
    const lexer = new Lexer(text, start);
    super(() => lexer.next());
  }

  script(): Script {
    const statements = this.statements();
    if (this.peek().kind !== 'end' || statements.length === 0) throw this.unexpected('an expression');
    const { assigned, inLambdas } = this;
    return { statements, assigned, shared: new Set([...assigned].filter((name) => inLambdas.has(name))) };
  }

  private statements(): Node[] {
    const body: Node[] = [];
    const isOver = (): boolean => this.sees('}') || this.peek().kind === 'end';
    for (;;) {
      while (this.accept(';'));
      if (isOver()) return body;
      body.push(this.statement());
      if (!isOver() && !this.sees(';') && !this.peek().isOnNewLine) throw this.unexpected('an operator');
    }
  }

  statement(): Node {
    const { at, kind, text } = this.peek();
    const isLoop = (ahead: number): boolean => ['for', 'while', 'do'].some((word) => this.sees(word, ahead));
    if (isLoop(0) || (kind === 'label' && isLoop(1)))
      return this.loop(at, kind === 'label' ? this.advance().text : undefined);
    if (this.seesWord('import') && this.peek(1).kind === 'name')
      throw new Problem(at, 'Imports are not supported. Write the name with its package.');
    if (kind === 'name' && this.sees('class', 1)) this.advance();
    if (this.accept('val') || this.accept('var')) {
      const binding = this.binding();
      if (this.seesWord('by')) throw new Problem(this.peek().at, 'Declaring a delegated variable is not supported.');
      return {
        kind: 'declare',
        at,
        binding,
        isVar: text === 'var',
        value: this.accept('=') ? this.expression() : undefined,
      };
    }
    const target = this.expression();
    const operator = ASSIGNMENTS.find((each) => this.sees(each));
    if (!operator) return target;
    const place = { at: this.advance().at, target: this.place(target) };
    return { kind: 'assign', ...place, operator: operator.slice(0, -1) || undefined, value: this.expression() };
  }

  /** Passes over one token, and gives its text. */
  skip(): string {
    return this.advance().text;
  }

  private iteration(): { binding: Binding; source: Node } {
    const binding = this.binding();
    this.expect('in');
    return { binding, source: this.expression() };
  }

  private loop(at: number, label: string | undefined): Node {
    const test = (): Node => this.parenthesized(() => this.expression());
    const body = (): Node => (this.sees(';') ? { kind: 'block', at, body: [] } : this.body());
    if (this.accept('for'))
      return { kind: 'for', at, label, ...this.parenthesized(() => this.iteration()), body: body() };
    if (this.accept('while')) return { kind: 'while', at, label, test: test(), body: body(), testsLast: false };
    this.expect('do');
    const first = this.body();
    this.expect('while');
    return { kind: 'while', at, label, body: first, test: test(), testsLast: true };
  }

  /** A brace starts a block here, unless parameters follow it. */
  private body(): Node {
    const { position } = this;
    const isBlock = this.accept('{') && !this.attempt(() => this.parameters());
    this.position = position;
    return isBlock ? this.block() : this.nested(() => this.statement());
  }

  private block(): Node {
    const { at } = this.peek();
    return { kind: 'block', at, body: this.braced(() => this.statements()) };
  }

  private braced<T>(parse: () => T): T {
    this.expect('{');
    const result = this.nested(parse, false);
    this.expect('}');
    return result;
  }

  private parameters(): Binding[] {
    return this.list('->', () => this.binding());
  }

  protected lambda(label: string | undefined): Node {
    const { at } = this.peek();
    this.lambdaDepth++;
    const inside = this.braced(() => ({ parameters: this.attempt(() => this.parameters()), body: this.statements() }));
    this.lambdaDepth--;
    return { kind: 'lambda', at, label, ...inside };
  }

  private anonymousFunction(at: number): Node {
    this.expect('(');
    const parameters = this.list(')', () => this.binding());
    const written = this.accept(':') ? this.type() : undefined;
    const isBlock = !this.accept('=');
    this.lambdaDepth++;
    const body = isBlock ? this.braced(() => this.statements()) : [this.expression()];
    this.lambdaDepth--;
    const returns = written ?? (isBlock ? { at, name: 'Unit', args: [] } : undefined);
    return { kind: 'lambda', at, parameters, body, isFunction: true, returns };
  }

  protected structure(): Node {
    const { at, text } = this.peek();
    if (this.sees('(', 1) && this.accept('fun')) return this.anonymousFunction(at);
    if (this.accept('if')) return this.conditional(at);
    if (this.accept('when')) return this.when(at);
    if (this.accept('try')) return this.guarded(at);
    if (this.accept('throw')) return { kind: 'throw', at, value: this.expression() };
    if (this.accept('break') || this.accept('continue')) return { kind: text as 'break', at, label: this.target() };
    if (this.accept('return')) {
      const label = this.target();
      const isBare = this.peek().kind === 'end' || [';', '}', ')', 'else'].some((each) => this.sees(each));
      return { kind: 'return', at, label, value: isBare || !this.isOnSameLine ? undefined : this.expression() };
    }
    const refusal = Object.hasOwn(DECLARATIONS, text) && DECLARATIONS[text];
    throw refusal ? new Problem(at, refusal) : this.unexpected('an expression');
  }

  private conditional(at: number): Node {
    const test = this.parenthesized(() => this.expression());
    const then = this.body();
    const skipped = this.sees(';') ? 1 : 0;
    // In a `when`, the next branch may start with the same word.
    if (!this.sees('else', skipped) || this.sees('->', skipped + 1)) return { kind: 'if', at, test, then };
    this.position += skipped + 1;
    return { kind: 'if', at, test, then, otherwise: this.body() };
  }

  private when(at: number): Node {
    const head = this.sees('(') ? this.parenthesized(() => this.statement()) : undefined;
    const [variable, subject] = head?.kind === 'declare' ? [head.binding, head.value] : [undefined, head];
    const branches = this.braced(() => {
      const all: WhenBranch[] = [];
      while (!this.sees('}')) {
        const conditions: Node[] = [];
        if (!this.accept('else'))
          do conditions.push(subject ? this.subjectTest() : this.expression());
          while (this.accept(',') && !this.sees('->'));
        const guard = this.accept('if') ? this.expression() : undefined;
        this.expect('->');
        all.push({ conditions, guard, body: this.body() });
        while (this.accept(';'));
      }
      return all;
    });
    return { kind: 'when', at, subject, variable, branches };
  }

  private subjectTest(): Node {
    const { at, text } = this.peek();
    const subject: Node = { kind: 'name', at, name: SUBJECT };
    if (this.accept('is') || this.accept('!is'))
      return { kind: 'is', at, operand: subject, type: this.type(), isNegated: text === '!is' };
    const operator = this.accept('in') || this.accept('!in') ? text : '==';
    return { kind: 'binary', at, operator, left: subject, right: this.expression() };
  }

  private guarded(at: number): Node {
    const body = this.block();
    const catches: { caught: Binding; body: Node }[] = [];
    while (this.seesWord('catch') && this.advance())
      catches.push({ caught: this.parenthesized(() => this.binding()), body: this.block() });
    const cleanUp = this.seesWord('finally') && this.advance() ? this.block() : undefined;
    if (!cleanUp && catches.length === 0) throw this.unexpected('catch or finally');
    return { kind: 'try', at, body, catches, cleanUp };
  }
}

export function parseKotlin(text: string): Script {
  if (text.length > MAX_LENGTH) throw new Problem(MAX_LENGTH, `The code is longer than ${MAX_LENGTH} characters.`);
  return new Parser(text).script();
}
