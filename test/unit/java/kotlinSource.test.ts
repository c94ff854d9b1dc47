import assert from 'node:assert/strict';
import { kotlinCodeOnly } from '../../../src/java/source/kotlin/kotlinCode';
import { kotlinHeadsIn } from '../../../src/java/source/kotlin/kotlinHeads';
import { testsAmong } from '../../../src/java/source/testMethods';
import { mainClassesOf } from '../../../src/project/launch/kotlinPrograms';
import { quotedIfOdd, selectorsIn } from '../../../src/project/tests/selectors';
import { SourceFile } from '../../../src/sources/sourceFile';

const testsOf = (text) =>
  testsAmong(kotlinHeadsIn(kotlinCodeOnly(text)).nested).flatMap(({ className, method }) =>
    method ? `${className}#${method}` : [],
  );

describe('a Kotlin source', () => {
  it('has its comments and literals blanked out', () => {
    for (const literal of [
      '/* a /* b */ " */',
      '"a ${f("}", \'"\') { "{" }} \\" b"',
      '"""a \\""""',
      '"""${"""}"""} "" """',
      '$$"${ $${"x"}"',
      '"\\${"',
      "'\\''",
      "'\\u007b'",
    ])
      assert.equal(kotlinCodeOnly(`a(${literal}) { }`), `a(${' '.repeat(literal.length)}) { }`, literal);
    assert.equal(kotlinCodeOnly('fun `it\'s "a" // b`() "open\nb'), 'fun `it\'s "a" // b`()      \nb');
  });

  it('shows the classes in which a program can start', () => {
    const arguments_ = '(args: Array<String>) {}';
    for (const [name, text, ...expected] of [
      ['Main.kt', 'package a.`in`\nimport b.c\nprivate val x = 1\nsuspend fun main() = run()', 'a.in.MainKt'],
      ['my-app 2.kt', 'fun main(vararg all: String) {}', 'My_app_2Kt'],
      ['übung.kt', 'fun main() {}', 'ÜbungKt'],
      ['1st.kt', '@Throws(E::class) internal fun main(\n  args: Array<out String>,\n) {}', '_1stKt'],
      ['A.kt', '@file:[Suppress("x") JvmName("Start")]\npackage a\nfun main() {}', 'a.Start'],
      ['A.kt', '// @file:JvmName("No")\nfun main() {}', 'AKt'],
      ['A.kt', `object O { @JvmStatic fun main${arguments_} }`, 'O'],
      ['A.kt', `class C { class D { companion object Named { @JvmStatic fun main${arguments_} } } }`, 'C$D'],
      ['A.kt', `object O { fun main${arguments_} }\nclass C { fun main() {} }`],
      ['A.kt', 'private fun main() {}\nfun main(n: Int) {}\nfun App.main() {}\nval s = """\nfun main() {}"""'],
    ])
      assert.deepEqual(mainClassesOf(SourceFile.ofText(name, text)), expected, text);
  });

  it('shows its tests', () => {
    const text = `import org.junit.jupiter.api.Test as Check
      class Bodiless(val a: Int)
      @ExtendWith(Spring::class)
      internal class A<T : Any> @Autowired private constructor(val b: B = B { }) : Base<T>({ fun no() {} }), I where T : J {
        @get:Rule val rule = object : Rule { @Test fun no() {} }
        val kind = String::class
        @Check fun \`it's (1) {\`() = runTest { }
        @Test
        @DisplayName("}") fun <R : Comparable<R>> generic(): Unit = if (a < b) this@A.f() else g()
        fun helper() = fun(x: Int) = x
        init { }
        @Nested inner class In { @ParameterizedTest @ValueSource(ints = [1]) fun each(n: Int) {} }
        inner class NotNested { @Test fun no() {} }
        companion object { @Test fun no() {} }
      }
      abstract class Base { @Test fun no() {} }
      @org.testng.annotations.Test private class Ng { fun all() {}; private fun no() {}; fun value() = 1; @BeforeMethod fun up() {} }
      class Three : TestCase() { fun testOld() {} }`;
    assert.deepEqual(testsOf(text), ["A#it's (1) {", 'A#generic', 'A$In#each', 'Ng#all', 'Three#testOld']);
    // As it is while being typed.
    for (let end = 0; end < text.length; end += 3) assert.ok(testsOf(text.slice(0, end)).length <= 6);
  });

  it('may name a test in any words', () => {
    const methodsOf = (text) => selectorsIn([text]).map(({ method, invocation }) => method + invocation.join());
    for (const name of ['adds up prices', 'adds (1), a + b', 'a+b', 'f(x)', 'sees #1', 'one, Two'])
      assert.deepEqual(methodsOf(quotedIfOdd(`a.B#${name}[2]`)), [`${name}2`]);
    assert.deepEqual(methodsOf('B#adds tea, then milk, a.C#pays cash'), ['adds tea, then milk', 'pays cash']);
    assert.deepEqual(methodsOf('B#adds (all) up'), ['adds (all) up']);
    assert.deepEqual(methodsOf('B#a+b, C, D#f(int, long)'), ['a', 'b', '', 'f']);
  });
});
