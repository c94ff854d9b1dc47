// Kotlin's operators, calls and literals.
import { Problem } from '../../problem';
import type { ArgumentNode, Node, TypeNode } from './ast';
import { numberNode } from './literals';
import { TypeParser } from './typeParser';

const INFIX = 'a function';
/** From the loosest to the tightest. */
const LEVELS: readonly (readonly string[])[] = [
  ['||'],
  ['&&'],
  ['==', '!=', '===', '!=='],
  ['<', '<=', '>', '>='],
  ['in', '!in', 'is', '!is'],
  ['?:'],
  [INFIX],
  ['..', '..<'],
  ['+', '-'],
  ['*', '/', '%'],
  ['as', 'as?'],
];
const MAY_START_A_LINE = ['||', '&&', '?:', 'as', 'as?'];

export abstract class ExpressionParser extends TypeParser {
  readonly assigned = new Set<string>();
  readonly inLambdas = new Set<string>();
  protected lambdaDepth = 0;

  /** What starts with a keyword or a brace. */
  protected abstract structure(): Node;
  protected abstract lambda(label: string | undefined): Node;

  expression(loosest = 0): Node {
    return this.nested(() => {
      let left = this.prefixed();
      for (let operator; (operator = this.operator());) {
        const level = LEVELS.findIndex((each) => each.includes(operator));
        if (level < loosest) break;
        const { at, text } = this.advance();
        if (operator === '>=') this.advance();
        if (operator.startsWith('as') && operator !== INFIX)
          left = { kind: 'as', at, operand: left, type: this.type(), isSafe: operator === 'as?' };
        else if (operator.endsWith('is'))
          left = { kind: 'is', at, operand: left, type: this.type(), isNegated: operator === '!is' };
        else if (operator !== INFIX) left = { kind: 'binary', at, operator, left, right: this.expression(level + 1) };
        else {
          const callee: Node = { kind: 'member', at, target: left, name: text };
          left = { kind: 'call', at, callee, typeArguments: [], args: [{ value: this.expression(level + 1) }] };
        }
      }
      return left;
    });
  }

  private operator(): string | undefined {
    const { kind, text, at } = this.peek();
    if (!this.isOnSameLine && !(kind === 'symbol' && MAY_START_A_LINE.includes(text))) return undefined;
    if (kind === 'name') return INFIX;
    if (this.sees('>') && this.sees('=', 1) && this.peek(1).at === at + 1) return '>=';
    return kind === 'symbol' && LEVELS.some((each) => each.includes(text)) ? text : undefined;
  }

  private prefixed(): Node {
    const { kind, text, at } = this.peek();
    if (kind !== 'symbol' || !['-', '+', '!', '++', '--'].includes(text)) return this.postfixed(this.primary());
    this.advance();
    const written = this.peek().text;
    const operand = this.nested(() => this.prefixed());
    // The one Int whose magnitude is none.
    if (text === '-' && operand.kind === 'literal' && operand.value?.value === 2n ** 31n && !written.endsWith('L'))
      return { ...operand, value: { tag: 'I', value: -(2 ** 31) } };
    return text.length === 1 ? { kind: 'unary', at, operator: text, operand } : this.increment(text, operand, true, at);
  }

  private increment(text: string, target: Node, isPrefix: boolean, at: number): Node {
    return { kind: 'increment', at, operator: text === '++' ? 'inc' : 'dec', target: this.place(target), isPrefix };
  }

  protected place(target: Node): Node {
    if (target.kind === 'name') this.assigned.add(target.name);
    else if (target.kind !== 'member' && target.kind !== 'index')
      throw new Problem(target.at, 'Only a variable, a property or an element can be assigned.');
    return target;
  }

  private postfixed(start: Node): Node {
    for (let node = start; ;) {
      const { at, text } = this.peek();
      if (this.accept('.') || this.accept('?.'))
        node = { kind: 'member', at: this.peek().at, target: node, name: this.name(), isSafe: text === '?.' };
      else if (!this.isOnSameLine) return node;
      else if (this.accept('::')) node = this.reference(at, node);
      else if (this.accept('['))
        node = { kind: 'index', at, target: node, indices: this.list(']', () => this.expression()) };
      else if (this.accept('++') || this.accept('--')) node = this.increment(text, node, false, at);
      else if (this.sees('!') && this.sees('!', 1) && (this.position += 2))
        node = { kind: 'notNull', at, operand: node };
      else {
        const call = this.call(node);
        if (!call) return node;
        node = call;
      }
    }
  }

  private reference(at: number, target: Node | undefined): Node {
    return { kind: 'reference', at, target, name: this.accept('class') ? 'class' : this.name() };
  }

  private call(callee: Node): Node | undefined {
    const name = callee.kind === 'name' || callee.kind === 'member' ? callee.name : undefined;
    const typeArguments = name && this.sees('<') ? this.attempt(() => this.typeArgumentsOfCall()) : undefined;
    // `List<Int>::size` names its class.
    if (typeArguments && this.sees('::')) return callee;
    const hasParentheses = this.accept('(');
    const args = hasParentheses ? this.list(')', () => this.argument(name)) : [];
    if (this.isOnSameLine && this.seesLambda()) args.push({ value: this.labelledLambda(name), isTrailing: true });
    else if (!hasParentheses) return undefined;
    return { kind: 'call', at: callee.at, callee, typeArguments: typeArguments ?? [], args };
  }

  private typeArgumentsOfCall(): TypeNode[] | undefined {
    const args = this.typeArguments();
    return this.sees('(') || this.sees('::') || this.seesLambda() ? args : undefined;
  }

  private seesLambda(): boolean {
    return this.sees('{', this.peek().kind === 'label' ? 1 : 0);
  }

  private labelledLambda(calleeName: string | undefined): Node {
    return this.lambda(this.peek().kind === 'label' ? this.advance().text : calleeName);
  }

  private argument(calleeName: string | undefined): ArgumentNode {
    const name = this.peek().kind === 'name' && this.sees('=', 1) ? this.name() : undefined;
    if (name) this.advance();
    const isSpread = this.accept('*');
    const value = this.expression();
    return { name, isSpread, value: value.kind === 'lambda' ? { ...value, label: value.label ?? calleeName } : value };
  }

  private primary(): Node {
    if (this.seesLambda()) return this.labelledLambda(undefined);
    const { kind, text, at, parts = [] } = this.peek();
    if (kind === 'symbol') return this.keyword(text, at);
    if (kind === 'end' || kind === 'label' || kind === 'target') throw this.unexpected('an expression');
    this.advance();
    if (kind === 'number') return numberNode(text, at);
    if (kind === 'char') {
      if (text.length !== 1) throw new Problem(at, 'A character literal holds one character. Use double quotes.');
      return { kind: 'literal', at, value: { tag: 'C', value: text.charCodeAt(0) } };
    }
    if (kind === 'name') {
      if (this.lambdaDepth > 0) this.inLambdas.add(text);
      return { kind, at, name: text };
    }
    const parsed = parts.map((part) =>
      typeof part === 'string' ? part : this.within(part, part.at(-1)?.at ?? at, () => this.expression()),
    );
    return { kind: 'template', at, parts: parsed };
  }

  private keyword(text: string, at: number): Node {
    if (this.accept('null')) return { kind: 'literal', at, value: null };
    if (this.accept('true') || this.accept('false'))
      return { kind: 'literal', at, value: { tag: 'Z', value: text === 'true' } };
    if (this.accept('this')) return { kind: 'this', at, label: this.target() };
    if (this.accept('super')) return { kind: 'super', at };
    if (this.accept('::')) return this.reference(at, undefined);
    return this.sees('(') ? this.parenthesized(() => this.expression()) : this.structure();
  }

  protected target(): string | undefined {
    return this.peek().kind === 'target' ? this.advance().text : undefined;
  }

  protected parenthesized<T>(parse: () => T): T {
    this.expect('(');
    const result = this.nested(parse, true);
    this.expect(')');
    return result;
  }
}
