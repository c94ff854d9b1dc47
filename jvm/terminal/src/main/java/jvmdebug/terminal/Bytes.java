package jvmdebug.terminal;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;

/** Reads without java.nio.file, which would fix the default file system before the program has chosen it. */
final class Bytes {

  private Bytes() {}

  static byte[] of(File file) throws IOException {
    return of(new FileInputStream(file));
  }

  static byte[] of(InputStream stream) throws IOException {
    try (InputStream in = stream) {
      ByteArrayOutputStream all = new ByteArrayOutputStream();
      byte[] buffer = new byte[8192];
      for (int count; (count = in.read(buffer)) >= 0; ) all.write(buffer, 0, count);
      return all.toByteArray();
    }
  }
}
