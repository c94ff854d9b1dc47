package jvmdebug.edits.target;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotSame;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.lang.ref.WeakReference;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class AddedFieldTest {

  private final AddedField counter = new AddedField(false) {
    @Override
    protected void start(Object owner, Cell cell) {
      cell.value = new AtomicInteger();
    }
  };

  @Test
  void goesByIdentity() {
    String one = new String("same");
    assertSame(counter.read(one).value, counter.read(one).value);
    assertNotSame(counter.read(one).value, counter.read(new String("same")).value);
    assertThrows(NullPointerException.class, () -> counter.read(null));
  }

  @Test
  void givesAllThreadsOneValue() {
    List<Object> owners = Stream.generate(Object::new).limit(50_000).toList();
    IntStream.range(0, 4)
      .parallel()
      .forEach(thread -> owners.forEach(owner -> ((AtomicInteger) counter.read(owner).value).incrementAndGet()));
    for (Object owner : owners) assertEquals(4, ((AtomicInteger) counter.read(owner).value).get());
  }

  @Test
  void letsGoOfAValueWithItsOwner() {
    Object kept = new Object();
    counter.write(kept, 7, null);
    WeakReference<Object> value = new WeakReference<>(counter.read(new Object()).value);
    while (value.get() != null) {
      System.gc();
      for (int count = 0; count < 100; count++) counter.read(new Object());
    }
    assertEquals(7, counter.read(kept).bits);
  }
}
