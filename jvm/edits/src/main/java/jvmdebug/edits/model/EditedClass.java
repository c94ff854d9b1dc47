package jvmdebug.edits.model;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.InsnList;

/** One class during one edit. */
public final class EditedClass {

  public final String name;
  public final Layout layout;
  /** The class file that the compiler wrote in this edit. Null for a class that it did not write. */
  public byte[] compiled;
  /** What {@code source} was read from. It is {@code compiled} itself unless something was renamed. */
  public byte[] bytes;
  /** The class as the source now has it. Nothing changes this tree. */
  public ClassNode source;
  /** The same before this edit, or null. */
  public ClassNode before;
  /** The shape that must be kept. Null for a class that the JVM has yet to load, in whatever shape it is given. */
  public ClassNode loaded;
  /** Bodies for lambdas and renamed methods of earlier versions that can call their successors, by key. */
  public final Map<String, InsnList> forwards = new HashMap<>();
  /** What each field that this edit has renamed was before, by its new key. */
  public final Map<String, FieldNode> formerFields = new HashMap<>();
  /** The parts that this edit has made, which are never redefined. */
  public final Map<String, ClassNode> glue = new LinkedHashMap<>();

  public EditedClass(String name, Layout layout) {
    this.name = name;
    this.layout = layout;
  }

  public void setSource(byte[] classFile) {
    bytes = classFile;
    source = Code.read(classFile);
  }
}
