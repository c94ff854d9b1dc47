import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Problem } from '../../../src/eval/problem';
import { parse } from '../../../src/eval/syntax/parser';
import { MAX_LENGTH, MAX_NESTING, RESERVED, Tokens } from '../../../src/eval/syntax/tokens';
import { seeded } from '../../support/fuzz';

function tokensOf(text) {
  const tokens = new Tokens(text);
  const all = [];
  while (tokens.peek().kind !== 'end') all.push(tokens.next());
  return all;
}

/** The tree in prefix form. */
function shape(node) {
  if (node.kind === 'name' || node.kind === 'type') return node.name;
  const { target, left, operand, test, then, otherwise, right, value, body, args = [] } = node;
  const parts = [target, left, operand, test, then, otherwise, right, value, body, ...args].filter(
    (part) => part?.kind,
  );
  return `(${[node.operator ?? node.kind, ...parts.map(shape)].join(' ')})`;
}

function problemOf(text) {
  try {
    parse(text);
  } catch (error) {
    if (error instanceof Problem) return error;
    throw error;
  }
}

describe('the lexer', () => {
  it('splits operators, numbers and names as Java does', () => {
    for (const [text, expected] of [
      ['a+++b', 'a,++,+,b'],
      ['x->y::z', 'x,->,y,::,z'],
      ['1.e-3f+0x1e+2', '1.e-3f,+,0x1e,+,2'],
      ['$é_1/*c*/./**/b//c', '$é_1,.,b'],
      ['\\u0061\\uu002bb', 'a,+,b'],
    ])
      assert.equal(String(tokensOf(text).map((token) => token.text)), expected);
  });

  it('keeps the offsets of the text as it was typed', () => {
    assert.deepEqual(
      tokensOf('"\\u0041" +\n b').map(({ at }) => at),
      [0, 9, 12],
    );
  });
});

describe('the parser', () => {
  it('follows precedence and associativity, and tells casts, generics and lambdas from their look-alikes', () => {
    for (const [text, expected] of [
      ['a - b - c * d', '(- (- a b) (* c d))'],
      ['a = b += c', '(assign a (+ b c))'],
      ['a || b && c | d ^ e & f', '(|| a (&& b (| c (^ d (& e f)))))'],
      ['a >>> b >= c >> d', '(>= (>>> a b) (>> c d))'],
      ['a ? b : c ? d : e', '(conditional a b (conditional c d e))'],
      ['(a) - b', '(- a b)'],
      ['(int) - b', '(cast (- b))'],
      ['(a) (b)', '(cast b)'],
      ['(a & b) != c', '(!= (& a b) c)'],
      ['(a<b<c>>) d.e', '(cast (select d))'],
      ['f(a < b, c > d)', '(call (< a b) (> c d))'],
      ['a<b>::c', '(methodReference a)'],
      ['(a) -> b -> c', '(lambda (lambda c))'],
      ['(a) () -> b', '(cast (lambda b))'],
    ])
      assert.equal(shape(parse(text)[0].value), expected, text);
  });

  it('tells declarations from expressions', () => {
    const kinds = parse('a<b> c; a < b; a[] b = {}; a[b] = c; yield = 1; a: b').map(({ kind }) => kind);
    assert.deepEqual(kinds, ['declare', 'expression', 'declare', 'expression', 'expression', 'labelled']);
  });

  it('points at what is wrong', () => {
    for (const [text, at, message] of [
      ['', 0, /expected an expression/],
      ['f(1, )', 5, /expected an expression/],
      ['a b c', 2, /expected an operator/],
      ['x + "abc', 4, /never closed/],
      ['x /* y', 2, /never closed/],
      ['a # b', 2, /no meaning/],
      ["1 + 'ab'", 4, /exactly one character/],
      ['"\\q"', 0, /not an escape/],
      ['2147483648', 0, /too large for an int/],
      ['-(2147483648)', 2, /too large for an int/],
      ['1e999', 0, /out of the range/],
      ['1e-50f', 0, /out of the range/],
      ['09', 0, /not a number/],
      ['1_', 0, /not a number/],
      ['0x.p1', 0, /not a number/],
      ['new int[]', 9, /a size/],
      ['import a.B;', 0, /come from the source file/],
      ['class A { int f( }', 17, /expected a name/],
      ['new A() { int x', 15, /expected ";"/],
    ]) {
      const problem = problemOf(text);
      assert.match(problem?.message ?? 'no problem', message, text);
      assert.equal(problem.at, at, text);
    }
  });

  it('refuses every kind of deep nesting, and long input', () => {
    const deep = (opener) => `${opener} `.repeat(MAX_NESTING + 1);
    const openers = '(,-,!,{,f(,a[,a =,a ? b :,x ->,(a),if (a),a:,switch ('.split(',');
    for (const text of [
      ...openers.map(deep),
      `new a[] ${deep('{')}`,
      `new ${deep('a<')}`,
      deep('class A {'),
      deep('new A() { int a ='),
      `a instanceof ${deep('b(')}`,
    ])
      assert.match(problemOf(`${text} a`).message, /nested too deeply/, text.slice(0, 20));
    assert.match(problemOf('1'.padEnd(MAX_LENGTH + 1)).message, /too long/);
  });

  it('throws nothing but a Problem inside the text, whatever it is given', () => {
    const common = fc.constantFrom(
      ...`a B var when yield record _ 1 0x 1.5e 2L 'c' ' "s" " """\n \\ \\u00 \\u0028 /* //`.split(' '),
      ...'@ ( ) { } [ ] < > , ; . ... :: -> ? : = + - ++ & | ! ~'.split(' '),
    );
    const word = fc.oneof(common, common, fc.constantFrom(...RESERVED));
    const valid = tokensOf(
      `for (final var e : m.<K, V>get(new int[] {1}[0])) try (R r = (A & B) x -> { return y; }) {
         z = switch (o) { case P(int a, _) when a > 1 -> A[]::new; default -> { yield (int) -b; } };
       } catch (E | F e) { do assert a : b; while (c instanceof D d); } finally { l: synchronized (a) { break l; } }
       @A(1) final class C<T extends A & B> extends D { int a = 1, b[]; C(int... c) throws E { super(c); } static {} }
       record R(int a) { R {} } enum E { A(1) { void f() {} }, B; abstract void f(); }`,
    ).map(({ text }) => text);
    const damaged = fc
      .tuple(fc.nat(valid.length), fc.nat(3), fc.array(word, { maxLength: 2 }))
      .map(([at, count, added]) => valid.toSpliced(at, count, ...added).join(' '));
    const soup = fc
      .tuple(fc.array(word, { maxLength: 12 }), fc.constantFrom('', ' '))
      .map(([all, gap]) => all.join(gap));
    assert.equal(problemOf(valid.join(' ')), undefined);
    fc.assert(
      fc.property(fc.oneof(damaged, soup, fc.string({ unit: 'binary' })), (text) => {
        const at = problemOf(text)?.at ?? 0;
        return at >= 0 && at <= text.length;
      }),
      seeded(3000),
    );
  });
});
