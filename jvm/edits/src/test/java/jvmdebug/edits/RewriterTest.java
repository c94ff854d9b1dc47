package jvmdebug.edits;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RewriterTest {

  @TempDir
  Path folder;

  private static String run(String expression) {
    return " public static Object run() throws Exception { return " + expression + "; }";
  }

  @Test
  void leavesAnEditOfBodiesToTheCompilersOwnBytes() throws IOException {
    Session session = new Session(folder, run("(Supplier<Object>) () -> new Object() { int a = 1; }"));
    session.edit(run("(Supplier<Object>) () -> new Object() { int a = 2; }"));
    assertEquals(List.of(), session.rows("class"));
    assertEquals(List.of(), session.rows("state"));
  }

  @ParameterizedTest
  @CsvSource(
    delimiter = '#',
    textBlock = """
    private final int a = "abc".length(); # private int a = "abc".length(); int b() { return ++a; } # new Main().b() # 4
    int a() { return 1; } # synchronized int a() { return Thread.holdsLock(this) ? 2 : 3; } # new Main().a() # 2
    ; # static synchronized long a(double d) { while (d < 4) { if (d > 2) return 7; d++; } return 0; } # a(0) # 7
    ; # static int a(Main m) { return 1; } int a() { return 2; } # a(null) + new Main().a() # 3
    ; # static int a(int... all) { return all.length; } # ((IntBinaryOperator) Main::a).applyAsInt(1, 2) # 2
    private static int a(int... all) { return all.length; } # private static int a(int... all) { return all.length; } static int b() { return a(1, 2, 3); } # b() # 3
    class A { A() {} } # class A { final Main m; A(long n) { m = n > 0 ? Main.this : null; } } # new Main().new A(1).m != null # true
    ; # Main() {} Main(boolean b) { this(); if (b) return; throw new Error(); } # new Main(switch (1) { default -> { try { yield true; } catch (Error e) { yield false; } } }) != null # true
    static class A { static int n = 1; } static class B extends A { static int n = 2; } # static class A { static int n = 1; } static class B extends A {} # B.n # 1
    interface I { default int a() { return 1; } } static class A implements I { public int a() { return 2; } } # interface I { default int a() { return 1; } } static class A implements I {} # new A().a() # 1
    static class A { final String s; A(long a) { s = ""; } } # static class A { final String s; A(long a) { this(a > 0 ? a : 0, 2); while (a > 0) a--; } A(long a, int b) { this("" + a + b); } A(String t) { for (int n = 0; n < 2; n++) try { t += 1 / n; } catch (Exception e) { t += "!"; } s = t; } } static class B extends A { B() { super(7); } } # new B().s # 72!1
    static Object a() { return new Object() { Object b = new Thread() {}; }; } # Object a() { return new Object() { Object b = new Thread() {}; }; } # new Main().a() != null # true
    ; # static final Class<?> C = java.lang.invoke.MethodHandles.lookup().lookupClass(); # C.getName() # Main
    ; # static Main one = new Main(); Main() { if (one != null) throw new Error(); } # one != null # true
    ; # static StringBuilder s = new StringBuilder(Main.class.getName().isEmpty() ? "a" : "b"); # s # b
    ; # byte b = -2; short s = -3; char c = 'c'; boolean z = true; float f = -0.5f; long l = -1L << 40; String all() { return "" + b + s + c + z + f + l; } # new Main().all() # -2-3ctrue-0.5-1099511627776
    """
  )
  void keepsTheShapeAndTheMeaning(String before, String after, String expression, String result) throws Exception {
    Session session = new Session(folder, before + run("0")).edit(after + run(expression));
    assertEquals(List.of(), session.rows("refusal"));
    assertEquals(result, session.run());
    assertEquals(result, session.edit("\n" + after + run(expression)).run());
    assertEquals("0", session.edit(before + run("0")).run());
  }

  @ParameterizedTest
  @CsvSource(
    delimiter = '#',
    textBlock = """
    synchronized void a() {} # void a() {} # Main changes the modifiers of the method a()
    int a; # volatile int a; # Main changes the modifiers of the field a (int)
    interface I {} # interface I { void a(); } # Main$I adds the method a(), which has no body
    enum E { A, B } # enum E { B, A } # Main$E changes the order of its constants
    enum E { A } # enum E { A(1); E(int n) {} } # Main$E adds the constructor (String, int, int), but its constants have been made
    static class A { private A() {} } # static class A { private A() {} } Object a = new A() {}; # a constructor of Main$1 starts by calling Main$A(), which is new or out of its reach
    void a(int n) { class L {} } # void a(int n) { class L { int m = n; } } # Main$1L starts to use the variable n, which its existing objects do not have
    static class A implements java.io.Serializable {} # static class A implements java.io.Serializable { private Object readResolve() { return this; } } # Main$A adds the method readResolve(), which serialization would not find
    static class A {} interface I { default void a() {} } static class B extends A implements I {} # static class A { public void a() {} } interface I { default void a() {} } static class B extends A implements I {} # Main$A adds the method a(), which overrides that of Main$I
    """
  )
  void refusesByName(String before, String after, String reason) throws IOException {
    assertEquals(List.of(reason), new Session(folder, before).edit(after).rows("refusal"));
  }

  /** Each digit is the old lambda that the new one in its place has become, and a dash is a new one. */
  @ParameterizedTest
  @CsvSource(
    delimiter = '#',
    textBlock = """
    add(() -> "a"); add(() -> "b"); # add(() -> "b"); add(() -> "a"); # 10
    add(() -> "a"); add(() -> "b"); # add(() -> "b"); add(() -> "c"); # 1-
    add(() -> "a"); add(() -> "b"); # add(() -> "n"); add(() -> "x"); add(() -> "b"); # --1
    add(() -> "a"); add(() -> "b"); # add(() -> "x"); add(() -> "y"); add(null); add(() -> 0 + ""); # ---
    add(() -> "total is " + this); add(() -> "b"); # add(() -> "n" + this); add(() -> "total was " + this); # -0
    put("a", () -> "1"); put("b", () -> "2"); # put("b", () -> "1"); put("a", () -> "2"); # 10
    put("a", () -> "1"); put("b", () -> "2"); # put("c", () -> "3"); put("b", () -> "4"); # -1
    """
  )
  void tellsWhichLambdaIsWhich(String before, String after, String expected) throws IOException {
    String members = "void add(Supplier<String> job) {} void put(String key, Supplier<String> job) {} void m() { %s }";
    Session session = new Session(folder, members.formatted(before)).edit(members.formatted(after));
    char[] found = new char[expected.length()];
    for (String row : session.rows("lambda")) {
      char number = row.charAt(row.lastIndexOf('\t') - 1);
      found[row.charAt(row.length() - 1) - '0'] = number < '2' ? number : '-';
    }
    assertEquals(expected, new String(found));
  }
}
