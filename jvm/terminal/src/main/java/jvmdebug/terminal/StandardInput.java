package jvmdebug.terminal;

import java.io.FileDescriptor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;

/** When a debugger that it has dialled leaves, Java 8's debug agent closes descriptor 0, taking it for its listener. */
final class StandardInput {

  private StandardInput() {}

  /** Has System.in read from a copy of the descriptor. */
  static void protect() {
    if (!"1.8".equals(System.getProperty("java.specification.version"))) return;
    try {
      Method dup = Class.forName("sun.nio.fs.UnixNativeDispatcher").getDeclaredMethod("dup", int.class);
      Field number = FileDescriptor.class.getDeclaredField("fd");
      dup.setAccessible(true);
      number.setAccessible(true);
      number.set(FileDescriptor.in, dup.invoke(null, 0));
    } catch (ReflectiveOperationException notUnix) {
      // On Windows, a socket is no descriptor.
    }
  }
}
