package jvmdebug;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;

/** Loads a further jar of the debugger's from memory, and lends its classes what only this package can do. */
public final class Addition extends ClassLoader {

  /** Or it could be collected before the debugger has heard of it. */
  private static Addition latest;

  private final Map<String, byte[]> files = new HashMap<>();

  private Addition() {
    super(Addition.class.getClassLoader());
  }

  /** {@code jar} is in Base64. The class that is given back has been initialized. */
  public static Class<?> load(String jar, String className) throws IOException, ClassNotFoundException {
    NoRoom.check();
    Addition loader = (latest = new Addition());
    byte[] buffer = new byte[1 << 14];
    try (ZipInputStream zip = new ZipInputStream(new ByteArrayInputStream(Base64.getDecoder().decode(jar)))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        for (int read = zip.read(buffer); read > 0; read = zip.read(buffer)) file.write(buffer, 0, read);
        loader.files.put(entry.getName(), file.toByteArray());
      }
    }
    return Class.forName(className, true, loader);
  }

  /** Null if the jar has no such class. */
  public byte[] classFile(String className) {
    return files.get(className.replace('.', '/').concat(".class"));
  }

  public MethodHandles.Lookup trustedLookup() {
    return Members.lookup;
  }

  public Class<?> defineBeside(Class<?> neighbor, byte[] classFile) throws Throwable {
    return Definitions.beside(neighbor, classFile);
  }

  /** What compiled code finds as one of its constants. */
  public Object link(String link, Object given, Class<?> home) throws Throwable {
    return Program.link(link.split(";", 3), given, home, false);
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    byte[] classFile = classFile(name);
    if (classFile == null) throw new ClassNotFoundException(name);
    return defineClass(name, classFile, 0, classFile.length);
  }
}
