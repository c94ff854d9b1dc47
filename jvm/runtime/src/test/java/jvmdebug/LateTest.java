package jvmdebug;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(Started.class)
class LateTest {

  private final Late late = new Late(false);

  private static class Base {

    private byte count = 1;
  }

  private static final class Overloads extends Base {

    private String take(long value) {
      return "long";
    }

    private String take(double value) {
      return "double";
    }

    private String take(CharSequence value) {
      return "CharSequence";
    }

    private String take(String value) {
      return "String";
    }

    private String take(int first, int... rest) {
      return "int and " + rest.length;
    }
  }

  @Test
  void choosesTheOverloadThatJavacChooses() throws Throwable {
    Overloads target = new Overloads();
    assertEquals(target.take('a'), apply("call", "take", target, 'a'));
    assertEquals(target.take(1f), apply("call", "take", target, 1f));
    assertEquals(target.take(""), apply("call", "take", target, ""));
    assertEquals(target.take(null), apply("call", "take", target, null));
    assertEquals(target.take(new StringBuilder()), apply("call", "take", target, new StringBuilder()));
    assertEquals(target.take(1, 2, 3), apply("call", "take", target, 1, 2, 3));
  }

  @Test
  void callsStaticMethodsAndConstructors() throws Throwable {
    assertEquals(2L, apply("staticCall", "max", Math.class, 1, 2L));
    assertEquals("ab", apply("staticCall", "<init>", StringBuilder.class, "ab").toString());
  }

  @Test
  void narrowsWhatItAssignsToAnInheritedFieldOrAnElement() throws Throwable {
    Overloads target = new Overloads();
    apply("assign", "count", target, 300);
    assertEquals((byte) 300, apply("field", "count", target));
    char[] letters = new char[2];
    apply("assign", "", letters, 1, 98);
    assertEquals('b', apply("index", "", letters, 1));
    assertEquals(2, apply("field", "length", (Object) letters));
  }

  @Test
  void namesWhatIsMissing() {
    Throwable missing = assertThrows(IllegalArgumentException.class, () -> apply("call", "length", "", 1));
    assertEquals("java.lang.String has no method length that takes [class java.lang.Integer]", missing.getMessage());
    Throwable onNull = assertThrows(NullPointerException.class, () -> apply("field", "count", (Object) null));
    assertEquals("Cannot use count, because the value is null", onNull.getMessage());
  }

  private Object apply(String kind, String name, Object... operands) throws Throwable {
    return late.apply(kind, name, operands);
  }
}
