package jvmdebug.history.rewriting;

import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;

/** ASM refuses a release that is newer than itself, though the instructions are the same. */
final class ClassFiles {

  /** The low byte of the major version. */
  private static final int VERSION_AT = 7;

  private ClassFiles() {}

  static ClassReader reader(byte[] classFile) {
    byte[] known = classFile.clone();
    known[VERSION_AT] = (byte) Math.min(classFile[VERSION_AT] & 0xff, Opcodes.V25);
    return new ClassReader(known);
  }

  static byte[] withVersionOf(byte[] original, ClassWriter writer) {
    byte[] written = writer.toByteArray();
    written[VERSION_AT] = original[VERSION_AT];
    return written;
  }
}
