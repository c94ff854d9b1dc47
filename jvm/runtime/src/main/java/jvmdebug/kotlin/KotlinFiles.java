package jvmdebug.kotlin;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLConnection;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.jar.JarEntry;

/** Finds the class of a top-level declaration of Kotlin's, without loading the others of its package. */
public final class KotlinFiles {

  private static final String SUFFIX = ".class";

  private KotlinFiles() {}

  /** The classes of Kotlin files that mention the name, each on a line. {@code folder} is the package, with slashes. */
  public static String mentioning(Class<?> home, String folder, String name) throws IOException, URISyntaxException {
    ClassLoader loader = home.getClassLoader() == null ? ClassLoader.getSystemClassLoader() : home.getClassLoader();
    String prefix = folder.isEmpty() ? "" : folder + "/";
    byte[] bytes = name.getBytes(StandardCharsets.UTF_8);
    // As the constant pool has it: a tag, the length and the bytes.
    String entry = "\1" + (char) (bytes.length >> 8) + (char) (bytes.length & 0xff) + text(bytes);
    StringBuilder found = new StringBuilder();
    for (URL url : Collections.list(loader.getResources(folder))) {
      for (String file : namesIn(url, prefix)) {
        if (!file.endsWith(SUFFIX) || file.contains("$") || file.contains("/")) continue;
        String content = read(loader, prefix + file);
        boolean isFile =
          file.endsWith("Kt" + SUFFIX) || file.contains("__") || content.contains("Lkotlin/jvm/JvmName;");
        if (isFile && content.contains(entry)) found
          .append(prefix)
          .append(file, 0, file.length() - SUFFIX.length())
          .append('\n');
      }
    }
    return found.toString();
  }

  private static List<String> namesIn(URL url, String prefix) throws IOException, URISyntaxException {
    if (url.getProtocol().equals("file")) {
      String[] names = new File(url.toURI()).list();
      return names == null ? Collections.<String>emptyList() : Arrays.asList(names);
    }
    List<String> names = new ArrayList<>();
    URLConnection connection = url.openConnection();
    if (!(connection instanceof JarURLConnection)) return names;
    for (JarEntry entry : Collections.list(((JarURLConnection) connection).getJarFile().entries())) {
      if (entry.getName().startsWith(prefix)) names.add(entry.getName().substring(prefix.length()));
    }
    return names;
  }

  private static String read(ClassLoader loader, String resource) throws IOException {
    ByteArrayOutputStream copy = new ByteArrayOutputStream();
    try (InputStream input = loader.getResourceAsStream(resource)) {
      byte[] part = new byte[8192];
      for (int count = 0; input != null && count >= 0; count = input.read(part)) copy.write(part, 0, count);
    }
    return text(copy.toByteArray());
  }

  private static String text(byte[] bytes) {
    return new String(bytes, StandardCharsets.ISO_8859_1);
  }
}
