package jvmdebug;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(Started.class)
class MembersTest {

  private final Object[] keep = new Object[1];

  private static String show(boolean flag, char letter, String text, float ratio, long count, byte small) {
    return flag + " " + letter + " " + text + " " + ratio + " " + count + " " + small;
  }

  @Test
  void callsAPrivateMethodWithPrimitivesAsBitsAndKeepsTheResult() throws Throwable {
    int show = Members.link(getClass(), "static;show;(ZCLjava/lang/String;FJB)Ljava/lang/String;", getClass());
    long half = Double.doubleToLongBits(0.5);
    Object result = Members.call(keep, show, null, null, "text", null, null, null, 1, 'x', 0, half, 1L << 40, -1);
    assertEquals(show(true, 'x', "text", 0.5f, 1L << 40, (byte) -1), result);
    assertSame(result, keep[0]);
  }

  @Test
  void keepsWhatIsThrown() {
    Throwable thrown = assertThrows(NumberFormatException.class, () ->
      call(Integer.class, "static;valueOf;(Ljava/lang/String;)Ljava/lang/Integer;", "x")
    );
    assertSame(thrown, keep[0]);
  }

  @Test
  void callsAsTheClassOfTheFrame() throws Throwable {
    assertSame(
      getClass(),
      call(Class.class, "static;forName;(Ljava/lang/String;)Ljava/lang/Class;", getClass().getName())
    );
  }

  @Test
  void passesOverAnOverrideInASpecialCall() throws Throwable {
    String text = "text";
    assertEquals(System.identityHashCode(text), call(Object.class, "special;hashCode;()I", text));
    assertEquals(text.hashCode(), call(Object.class, "virtual;hashCode;()I", text));
  }

  private Object call(Class<?> owner, String link, Object only) throws Throwable {
    return Members.call(
      keep,
      Members.link(owner, link, getClass()),
      only,
      null,
      null,
      null,
      null,
      null,
      0,
      0,
      0,
      0,
      0,
      0
    );
  }
}
