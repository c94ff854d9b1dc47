package jvmdebug.async;

import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import java.util.HashSet;
import java.util.Set;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Puts the capture points into their classes as those load, and again whenever someone redefines them. */
final class Rewriter implements ClassFileTransformer {

  /** The low byte of a class file's major version. */
  private static final int VERSION_AT = 7;

  private final Set<String> outermostClasses = new HashSet<>();
  private final boolean isLate;

  Rewriter(boolean isLate) {
    this.isLate = isLate;
    for (Point point : Points.ALL) outermostClasses.add(point.outermostClass());
  }

  boolean wants(String name) {
    if (!outermostClasses.contains(Point.outermost(name))) return false;
    for (Point point : Points.ALL) if (point.isIn(name, isLate)) return true;
    return false;
  }

  /** If this throws, the JVM goes on with the class as it is. */
  @Override
  public byte[] transform(ClassLoader loader, String name, Class<?> old, ProtectionDomain domain, byte[] classFile) {
    if (name == null || !wants(name)) return null;
    // ASM refuses a release that is newer than itself, though all but a few instructions are only copied.
    byte[] known = classFile.clone();
    known[VERSION_AT] = (byte) Math.min(classFile[VERSION_AT] & 0xff, Opcodes.V25);
    ClassReader reader = new ClassReader(known);
    ClassWriter writer = new ClassWriter(reader, 0);
    reader.accept(new Methods(writer, name, known[VERSION_AT] >= Opcodes.V1_6), 0);
    byte[] rewritten = writer.toByteArray();
    rewritten[VERSION_AT] = classFile[VERSION_AT];
    return rewritten;
  }

  private final class Methods extends ClassVisitor {

    private final int[] rows = new int[Points.ALL.length];
    private final boolean hasFrames;
    private int count;

    Methods(ClassVisitor next, String className, boolean hasFrames) {
      super(Opcodes.ASM9, next);
      this.hasFrames = hasFrames;
      for (int row = 0; row < rows.length; row++) if (Points.ALL[row].isIn(className, isLate)) rows[count++] = row;
    }

    @Override
    public MethodVisitor visitMethod(int access, String name, String descriptor, String generic, String[] thrown) {
      MethodVisitor code = super.visitMethod(access, name, descriptor, generic, thrown);
      if ((access & Opcodes.ACC_SYNTHETIC) != 0) return code;
      String method = name.concat(descriptor);
      for (int at = 0; at < count; at++) {
        if (Points.ALL[rows[at]].isAt(method)) code = new Insertion(code, rows[at], name.equals("<init>"), hasFrames);
      }
      return code;
    }
  }
}
