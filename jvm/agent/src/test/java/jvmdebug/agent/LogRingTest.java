package jvmdebug.agent;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import org.junit.jupiter.api.Test;

class LogRingTest {

  private static LogRing ring(int capacity) throws ReflectiveOperationException {
    return new LogRing(
      capacity,
      MethodHandles.lookup().findVirtual(Throwable.class, "getMessage", MethodType.methodType(String.class))
    );
  }

  private static String take(LogRing ring) {
    StringBuilder records = new StringBuilder();
    for (; ring.read < ring.written; ring.read++) {
      char each = ring.chars[(int) (ring.read % ring.chars.length)];
      records.append(each < ' ' ? "<" + (int) each + ">" : String.valueOf(each));
    }
    return records.toString().replace("<0>", "");
  }

  @Test
  void dropsWhatFindsNoRoomAndSaysSoInTheNextRecord() throws Exception {
    LogRing ring = ring(20);
    for (String text : new String[] { "one", "two", "six", "ten" }) ring.add(7, new Object[] { text });
    assertEquals("<7><6>one<7><6>two", take(ring));
    ring.add(7, new Object[] { "around" });
    assertEquals("<7><2><12>around", take(ring));
  }

  @Test
  void marksAFailure() throws Exception {
    LogRing ring = ring(100);
    ring.add(1, new Object[] { new Error() });
    assertEquals("<1><31>java.lang.Error", take(ring));
  }
}
