package jvmdebug;

import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Hands over the JDK's own lookup, as the debugger does. */
final class Started implements BeforeAllCallback {

  @Override
  public void beforeAll(ExtensionContext context) throws ReflectiveOperationException {
    Field trusted = MethodHandles.Lookup.class.getDeclaredField("IMPL_LOOKUP");
    trusted.setAccessible(true);
    Members.start((MethodHandles.Lookup) trusted.get(null));
  }
}
