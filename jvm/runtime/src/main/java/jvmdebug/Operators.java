package jvmdebug;

/** Java's operators on boxed values, promoted by their run-time types. */
public final class Operators {

  private Operators() {}

  public static Number number(Object value) {
    if (value != null && !isNumeric(value)) throw new ClassCastException(
      value.getClass().getName() + " cannot be converted to a primitive number"
    );
    return value instanceof Character ? (Number) (int) (Character) value : (Number) value;
  }

  /** Gives the value back, if it may be assigned to that primitive type without a cast. */
  public static Object widening(Object value, String type) {
    String allowed =
      value instanceof Byte
        ? "byte short int long float double"
        : value instanceof Short
          ? "short int long float double"
          : value instanceof Character
            ? "char int long float double"
            : value instanceof Integer
              ? "int long float double"
              : value instanceof Long
                ? "long float double"
                : value instanceof Float
                  ? "float double"
                  : value instanceof Double
                    ? "double"
                    : "";
    if (value != null && !allowed.contains(type)) throw new ClassCastException(
      value.getClass().getName() + " cannot be converted to " + type
    );
    return value;
  }

  static Object convert(Object value, Class<?> type) {
    if (type == byte.class) return number(value).byteValue();
    if (type == short.class) return number(value).shortValue();
    if (type == char.class) return (char) number(value).intValue();
    if (type == int.class) return number(value).intValue();
    if (type == long.class) return number(value).longValue();
    if (type == float.class) return number(value).floatValue();
    return type == double.class ? (Object) number(value).doubleValue() : value;
  }

  static Object unary(String operator, Object value) {
    switch (operator) {
      case "!":
        return !((Boolean) value);
      case "~":
        return binary("^", value, -1);
      case "-":
        return binary("*", value, -1);
      default:
        return binary("*", value, 1);
    }
  }

  static Object binary(String operator, Object left, Object right) {
    if (operator.equals("+") && (left instanceof String || right instanceof String)) return "" + left + right;
    if (left instanceof Boolean && right instanceof Boolean) {
      Object result = integral(operator, (Boolean) left ? 1 : 0, (Boolean) right ? 1 : 0);
      return result instanceof Boolean ? result : (Object) ((Long) result != 0);
    }
    if ((operator.equals("==") || operator.equals("!=")) && !(isNumeric(left) && isNumeric(right))) return (
      (left == right) == operator.equals("==")
    );
    if (!isNumeric(left) || !isNumeric(right)) throw new IllegalArgumentException(
      "The operator " + operator + " cannot be applied to " + left + " and " + right
    );

    Number a = number(left);
    Number b = number(right);
    if (a instanceof Double || b instanceof Double) return floating(operator, a.doubleValue(), b.doubleValue());
    if (a instanceof Float || b instanceof Float) {
      Object result = floating(operator, a.floatValue(), b.floatValue());
      return result instanceof Double ? (Object) ((Double) result).floatValue() : result;
    }
    boolean isShift = operator.startsWith("<<") || operator.startsWith(">>");
    if (a instanceof Long || (b instanceof Long && !isShift)) return integral(operator, a.longValue(), b.longValue());
    Object result = integral(
      operator,
      operator.equals(">>>") ? a.intValue() & 0xffffffffL : a.intValue(),
      isShift ? b.intValue() & 31 : b.intValue()
    );
    return result instanceof Long ? (Object) ((Long) result).intValue() : result;
  }

  private static boolean isNumeric(Object value) {
    return (
      value instanceof Character || (value instanceof Number && value.getClass().getName().startsWith("java.lang."))
    );
  }

  private static Object floating(String operator, double a, double b) {
    switch (operator) {
      case "+":
        return a + b;
      case "-":
        return a - b;
      case "*":
        return a * b;
      case "/":
        return a / b;
      case "%":
        return a % b;
      case "==":
        return a == b;
      case "!=":
        return a != b;
      case "<":
        return a < b;
      case "<=":
        return a <= b;
      case ">":
        return a > b;
      case ">=":
        return a >= b;
      default:
        throw new IllegalArgumentException("The operator " + operator + " needs integers");
    }
  }

  private static Object integral(String operator, long a, long b) {
    switch (operator) {
      case "+":
        return a + b;
      case "-":
        return a - b;
      case "*":
        return a * b;
      case "/":
        return a / b;
      case "%":
        return a % b;
      case "&":
        return a & b;
      case "|":
        return a | b;
      case "^":
        return a ^ b;
      case "<<":
        return a << b;
      case ">>":
        return a >> b;
      case ">>>":
        return a >>> b;
      default:
        return floating(operator, Long.compare(a, b), 0);
    }
  }
}
