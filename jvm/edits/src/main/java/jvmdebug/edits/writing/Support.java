package jvmdebug.edits.writing;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.Map;
import jvmdebug.edits.model.Code;
import jvmdebug.edits.model.Hierarchy;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.commons.ClassRemapper;
import org.objectweb.asm.commons.Remapper;

/** Copies the classes of {@code target} into each package that needs them, and so into its loader and module. */
public final class Support {

  private static final String TEMPLATES = "jvmdebug/edits/target/";

  /** Each comes after those that it extends. */
  public final Map<String, byte[]> classes = new LinkedHashMap<>();

  /** The name that a template has beside the class {@code user}. */
  String nameOf(String template, String user) {
    String prefix = Code.packageOf(user) + "JvmDebug$$";
    classes.computeIfAbsent(prefix + template, name -> copy(template, prefix));
    return prefix + template;
  }

  private static byte[] copy(String template, String prefix) {
    Remapper renames = new Remapper(Opcodes.ASM9) {
      @Override
      public String map(String name) {
        return name.startsWith(TEMPLATES) ? prefix + name.substring(TEMPLATES.length()) : name;
      }
    };
    try (InputStream input = Support.class.getResourceAsStream("/" + TEMPLATES + template + ".class")) {
      ClassWriter writer = new ClassWriter(0);
      new ClassReader(Hierarchy.bytesOf(input)).accept(new ClassRemapper(writer, renames), ClassReader.SKIP_DEBUG);
      return writer.toByteArray();
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }
}
