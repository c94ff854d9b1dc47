import type { ArithmeticOperator, UnaryOperator } from '../../java/arithmetic';
import { boolean, primitiveNamed } from '../../java/primitives';
import { Problem } from '../problem';
import { dottedName, type BinaryOperator, type Node, type Statement, type TypeNode } from './ast';
import { parseAnonymousClass, type CodeParser } from './classSyntax';
import { numberLiteral } from './literals';
import type { Tokens } from './tokens';
import {
  isPrimitiveName,
  parseElementType,
  parseParameter,
  parsePattern,
  parseType,
  parseTypeArguments,
  withDimensions,
} from './typeSyntax';

const LEVELS = ['||', '&&', '|', '^', '&', '== !=', '< <= > >= instanceof', '<< >> >>>', '+ -', '* / %'].map((level) =>
  level.split(' '),
);
const ASSIGNMENT = /^([-+*/%&|^]|<<|>>>?)?=$/;

/** Recursive descent over JLS 15. Expressions hold statements, which the subclass parses. */
export abstract class ExpressionParser implements CodeParser {
  constructor(readonly tokens: Tokens) {}

  protected abstract block(): Statement[];
  protected abstract switchBlock(isExpression: boolean): Node & { kind: 'switch' };

  methodBody(): Statement[] {
    return this.block();
  }

  expression(): Node {
    const { tokens } = this;
    return tokens.nested(() => {
      const target = this.lambda() ?? this.conditional();
      const { text, tokens: count } = tokens.operator();
      const match = ASSIGNMENT.exec(text);
      if (!match) return target;
      const { at } = tokens;
      tokens.skip(count);
      return {
        kind: 'assign',
        at,
        operator: match[1] as ArithmeticOperator | undefined,
        target,
        value: this.expression(),
      };
    });
  }

  initializer(type?: TypeNode): Node {
    const { tokens } = this;
    const { at } = tokens;
    if (!tokens.accept('{')) return this.expression();
    if (tokens.is('}', 1)) tokens.accept(',');
    return { kind: 'arrayOf', at, type, elements: tokens.nested(() => tokens.list('}', () => this.initializer())) };
  }

  /** In the label of a `case`, an arrow starts the body and never a lambda. */
  protected conditional(isLabel = false): Node {
    const { tokens } = this;
    const test = this.binary(0, isLabel);
    const { at } = tokens;
    if (!tokens.accept('?')) return test;
    const then = this.expression();
    tokens.expect(':');
    return {
      kind: 'conditional',
      at,
      test,
      then,
      otherwise: tokens.nested(() => (isLabel ? undefined : this.lambda()) ?? this.conditional(isLabel)),
    };
  }

  private binary(lowest: number, isLabel: boolean): Node {
    const { tokens } = this;
    for (let left = this.unary(isLabel); ;) {
      const { at } = tokens;
      const { text, tokens: count } = tokens.operator();
      const level = LEVELS.findIndex((operators) => operators.includes(text));
      if (level < lowest) return left;
      tokens.skip(count);
      left =
        text === 'instanceof'
          ? { kind: 'instanceOf', at, operand: left, pattern: parsePattern(tokens) }
          : { kind: 'binary', at, operator: text as BinaryOperator, left, right: this.binary(level + 1, isLabel) };
    }
  }

  private unary(isLabel: boolean): Node {
    const { tokens } = this;
    const { at } = tokens;
    const { text } = tokens.operator();
    const operand = (): Node => tokens.nested(() => this.unary(isLabel));
    if (tokens.accept('++') || tokens.accept('--'))
      return { kind: 'increment', at, operator: text === '++' ? '+' : '-', isPrefix: true, operand: operand() };
    if (text === '-' && tokens.peek(1).kind === 'number') {
      tokens.next();
      return {
        kind: 'unary',
        at,
        operator: '-',
        operand: { kind: 'literal', at, value: numberLiteral(tokens.next().text, at, true) },
      };
    }
    if (['+', '-', '~', '!'].includes(text))
      return { kind: 'unary', at, operator: tokens.next().text as UnaryOperator, operand: operand() };
    const type = text === '(' ? tokens.attempt(() => this.castType()) : undefined;
    return type
      ? { kind: 'cast', at, type, operand: (isLabel ? undefined : this.lambda()) ?? operand() }
      : this.postfix(this.primary());
  }

  /** `(a) - b` is a subtraction, unless `a` is a primitive type. */
  private castType(): TypeNode | undefined {
    const { tokens } = this;
    tokens.expect('(');
    const type = parseType(tokens);
    const also: TypeNode[] = [];
    while (tokens.accept('&')) also.push(parseType(tokens));
    tokens.expect(')');
    const { kind, text } = tokens.peek();
    const startsOperand =
      kind === 'symbol' ? /^[(!~a-z]/.test(text) && text !== '!=' && text !== 'instanceof' : kind !== 'end';
    return startsOperand || (primitiveNamed(type.name) && type.dimensions === 0) ? { ...type, also } : undefined;
  }

  private lambda(): Node | undefined {
    const { tokens } = this;
    const { at } = tokens;
    const parameter = (): { name: string; type?: TypeNode } => {
      tokens.accept('final');
      if (tokens.is(',', 1) || tokens.is(')', 1)) return { name: tokens.name() };
      const { name, type } = parseParameter(tokens);
      return { name, type: type.name === 'var' ? undefined : type };
    };
    if (!tokens.is('(') && !tokens.is('->', 1)) return undefined;
    const parameters = tokens.attempt(() => {
      const list = tokens.accept('(') ? tokens.list(')', parameter) : [{ name: tokens.name() }];
      return tokens.accept('->') ? list : undefined;
    });
    if (!parameters) return undefined;
    return {
      kind: 'lambda',
      at,
      parameters,
      body: tokens.is('{') ? this.block() : this.expression(),
      end: tokens.last,
    };
  }

  private primary(): Node {
    const { tokens } = this;
    const { kind, text, at } = tokens.peek();
    const typeUse = kind === 'name' || isPrimitiveName(tokens) ? tokens.attempt(() => this.typeUse()) : undefined;
    if (typeUse) return typeUse;
    if (tokens.is('switch')) return this.switchBlock(true);
    const isGenericCall = (): true | undefined => (parseTypeArguments(tokens) && tokens.is('(', 1)) || undefined;
    if (tokens.is('<') && tokens.attempt(isGenericCall)) return this.primary();
    if (tokens.is('(')) return this.parenthesized();
    if (kind === 'end' || (kind === 'symbol' && !/^(new|this|super|null|true|false)$/.test(text)))
      throw tokens.unexpected('an expression');
    tokens.next();
    if (kind === 'number') return { kind: 'literal', at, value: numberLiteral(text, at, false) };
    if (kind === 'string') return { kind: 'literal', at, value: text };
    if (kind === 'name')
      return tokens.is('(')
        ? { kind: 'call', at, name: text, args: this.arguments() }
        : { kind: 'name', at, name: text };
    if (kind === 'char') {
      if (text.length !== 1)
        throw new Problem(at, 'A char literal holds exactly one character. Use double quotes for a string.');
      return { kind: 'literal', at, value: { tag: 'C', value: text.charCodeAt(0) } };
    }
    if (text === 'this' || text === 'super')
      return tokens.is('(') ? { kind: 'constructorCall', at, of: text, args: this.arguments() } : { kind: text, at };
    if (text === 'new') return this.creation(at);
    return { kind: 'literal', at, value: text === 'null' ? null : boolean(text === 'true') };
  }

  protected parenthesized(): Node {
    this.tokens.expect('(');
    const inner = this.expression();
    this.tokens.expect(')');
    return inner.kind === 'conditional' ? { ...inner, isParenthesized: true } : inner;
  }

  /** `int[].class` and `List<String>::size`, whose start is no expression. */
  private typeUse(): Node | undefined {
    const { tokens } = this;
    const type = parseType(tokens);
    if (tokens.is('class', 1) && tokens.accept('.') && tokens.next())
      return { kind: 'classLiteral', at: type.at, type };
    return (type.args ?? type.dimensions > 0) && tokens.is('::') ? this.methodReference(type) : undefined;
  }

  private methodReference(target: Node | TypeNode): Node {
    const { tokens } = this;
    tokens.expect('::');
    const typeArgs = parseTypeArguments(tokens);
    return {
      kind: 'methodReference',
      at: tokens.at,
      target,
      typeArgs,
      name: tokens.accept('new') ? 'new' : tokens.name(),
    };
  }

  private postfix(start: Node): Node {
    const { tokens } = this;
    for (let target = start; ;) {
      const { at } = tokens;
      if (tokens.accept('.')) target = this.member(target);
      else if (tokens.is('::')) target = this.methodReference(target);
      else if (tokens.accept('++')) target = { kind: 'increment', at, operator: '+', isPrefix: false, operand: target };
      else if (tokens.accept('--')) target = { kind: 'increment', at, operator: '-', isPrefix: false, operand: target };
      else if (tokens.accept('[')) {
        target = { kind: 'index', at, target, index: this.expression() };
        tokens.expect(']');
      } else return target;
    }
  }

  private member(target: Node): Node {
    const { tokens } = this;
    const { at } = tokens;
    if (tokens.accept('new')) return this.creation(at, target);
    if (tokens.is('(', 1) && tokens.accept('super'))
      return { kind: 'constructorCall', at, of: 'super', outer: target, args: this.arguments() };
    const qualifier = tokens.is('this') || tokens.is('super') ? dottedName(target) : undefined;
    if (qualifier)
      return {
        kind: tokens.next().text as 'this' | 'super',
        at,
        qualifier: { kind: 'type', at: target.at, name: qualifier, dimensions: 0 },
      };
    const typeArgs = parseTypeArguments(tokens);
    const name = tokens.name();
    return typeArgs || tokens.is('(')
      ? { kind: 'call', at, target, name, typeArgs, args: this.arguments() }
      : { kind: 'select', at, target, name };
  }

  private creation(at: number, outer?: Node): Node {
    const { tokens } = this;
    parseTypeArguments(tokens);
    const element = parseElementType(tokens);
    if (!tokens.is('[')) {
      const args = this.arguments();
      return {
        kind: 'new',
        at,
        outer,
        type: element,
        args,
        body: tokens.is('{') ? parseAnonymousClass(this) : undefined,
      };
    }
    const sizes: Node[] = [];
    for (; !tokens.is(']', 1) && tokens.accept('['); tokens.expect(']')) sizes.push(this.expression());
    const type = withDimensions(tokens, { ...element, dimensions: sizes.length });
    if (sizes.length > 0) return { kind: 'newArray', at, type, sizes };
    if (!tokens.is('{')) throw tokens.unexpected('a size or "{"');
    return this.initializer(type);
  }

  arguments(): Node[] {
    this.tokens.expect('(');
    return this.tokens.list(')', () => this.expression());
  }
}
