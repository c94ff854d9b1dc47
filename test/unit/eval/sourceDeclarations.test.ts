import { declarationsAround } from '../../../src/eval/syntax/sourceDeclarations';
import { table } from '../../support/table';

/** The local variables in scope at the word HERE. */
function inScope(text) {
  const at = text.indexOf('HERE');
  const { locals } = declarationsAround(text, [at, at]);
  return locals.flatMap(({ name, from, to }) => (from <= at && at <= to ? name : [])).join(' ');
}

describe('a source file', () => {
  table('has these variables in scope', inScope, [
    ['class A { int field; void f(int a) { int b; { int c; } HERE(); int d; } void g(int e) {} }', 'a b'],
    ['class A { void f() { for (var a : x) try (R b = y) {} catch (E | F c) { g(d -> HERE, e -> 1); } } }', 'a c b d'],
    ['class A { void f(Object o) { if (!(o instanceof P(var a, int b))) return; HERE(); } }', 'o a b'],
    ['record A(int a) { A { new B() { void f(int b) { HERE(); } }; } }', 'a b'],
    ['package p; import a.*; void main() { var a = 1; HERE(); }', 'a'],
    [
      '@B(c = {1}) class A { <T> A(@B A this, java.util.@B List<@B ? extends T> a, int @B ... b) { <T>this(HERE); } }',
      'a b',
    ],
    ['sealed interface A permits B { @interface C { int d() default 1; } default void f(int a) { HERE(); } }', 'a'],
    ['class A { void newer() { this is not java } void f(int a) { HERE(); } }', 'a'],
  ]);
});
