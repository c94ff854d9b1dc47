package jvmdebug;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.math.BigDecimal;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class OperatorsTest {

  /** javac works out the last column, with its type. */
  static Object[][] binaries() {
    return new Object[][] {
      { Integer.MAX_VALUE, "+", 1, Integer.MAX_VALUE + 1 },
      { 'a', "+", (byte) 1, 'a' + (byte) 1 },
      { "a", "+", null, "a" + null },
      { 7, "/", 2L, 7 / 2L },
      { -7, "%", 2, -7 % 2 },
      { 0.1f, "*", 3, 0.1f * 3 },
      { 0.1f, "-", 0.1, 0.1f - 0.1 },
      { 1, "<<", 33L, 1 << 33L },
      { 1L, "<<", 33, 1L << 33 },
      { -8, ">>>", 28, -8 >>> 28 },
      { -8, ">>", 1, -8 >> 1 },
      { true, "^", true, true ^ true },
      { 1000, "==", 1000L, true },
      { Long.MAX_VALUE, ">", Long.MAX_VALUE - 1, true },
      { Double.NaN, "!=", Double.NaN, true },
      { new Object(), "==", new Object(), false },
    };
  }

  @ParameterizedTest
  @MethodSource("binaries")
  void givesWhatJavaGives(Object left, String operator, Object right, Object expected) {
    assertEquals(expected, Operators.binary(operator, left, right));
  }

  @Test
  void promotesTheOperandOfAUnaryOperator() {
    assertEquals(-'a', Operators.unary("-", 'a'));
    assertEquals(~5L, Operators.unary("~", 5L));
    assertEquals(-0.0, Operators.unary("-", 0.0));
  }

  @Test
  void refusesWhatJavaRefuses() {
    assertThrows(ArithmeticException.class, () -> Operators.binary("/", 1, 0));
    assertThrows(IllegalArgumentException.class, () -> Operators.binary("&", 1.0, 1));
    assertThrows(IllegalArgumentException.class, () -> Operators.binary("+", BigDecimal.ONE, 1));
    assertThrows(ClassCastException.class, () -> Operators.widening(1L, "int"));
    assertEquals('a', Operators.widening('a', "long"));
  }
}
