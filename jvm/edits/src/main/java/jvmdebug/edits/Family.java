package jvmdebug.edits;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import jvmdebug.edits.matching.ClassMatching;
import jvmdebug.edits.matching.MethodMatching;
import jvmdebug.edits.matching.OldCoroutines;
import jvmdebug.edits.matching.Renames;
import jvmdebug.edits.model.Code;
import jvmdebug.edits.model.EditedClass;
import jvmdebug.edits.model.Facts;
import jvmdebug.edits.model.Layout;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.commons.ClassRemapper;
import org.objectweb.asm.commons.Remapper;
import org.objectweb.asm.tree.ClassNode;

/** A top-level class with all that is nested in it. They are compiled together, and only they know each other's numbers. */
final class Family {

  final String name;
  /** By the compiler's names. Empty if the family is not part of this edit. */
  final Map<String, byte[]> compiled = new TreeMap<>();
  final List<EditedClass> classes = new ArrayList<>();
  private final Map<String, Layout> layouts = new TreeMap<>();
  private final Map<String, List<byte[]>> filesBefore = new HashMap<>();
  /** The compiler's names for the classes that the JVM has under others. */
  final Set<String> renamedClasses = new HashSet<>();
  private final Map<String, String> successors = new HashMap<>();
  private boolean wasRewritten;

  Family(String name) {
    this.name = name;
  }

  /** For a family that runs as the compiler wrote it. */
  void addRunning(String className, byte[] classFile) {
    Layout layout = new Layout();
    layout.source = classFile;
    layout.loaded = classFile;
    layouts.put(className, layout);
  }

  void restore(byte[] state) throws IOException {
    wasRewritten = true;
    try (ObjectInputStream input = new ObjectInputStream(new ByteArrayInputStream(state))) {
      for (int count = input.readInt(); count > 0; count--) layouts.put(input.readUTF(), (Layout) input.readObject());
    } catch (ClassNotFoundException foreign) {
      throw new IOException(foreign);
    }
  }

  byte[] state() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream output = new ObjectOutputStream(bytes)) {
      output.writeInt(classes.size());
      for (EditedClass each : classes) {
        output.writeUTF(each.name);
        output.writeObject(each.layout);
      }
    }
    return bytes.toByteArray();
  }

  /** Fills {@code classes}, each under the name that the JVM has for it. */
  void match(Facts facts, Consumer<String> notes) {
    if (
      !compiled.isEmpty() &&
      layouts
        .keySet()
        .stream()
        .allMatch(each -> isFree(each, facts))
    ) layouts.clear();
    layouts.forEach((className, layout) -> filesBefore.put(className, filesOf(layout)));
    Map<String, String> classNames = compiled.isEmpty() ? new HashMap<>() : matchClasses(facts, notes);
    compiled.forEach((compiledName, classFile) -> {
      String className = classNames.getOrDefault(compiledName, compiledName);
      EditedClass type = isFree(className, facts) ? new EditedClass(className, new Layout()) : loaded(className);
      if (!className.equals(compiledName)) renamedClasses.add(compiledName);
      type.compiled = classFile;
      type.setSource(renamed(classFile, classNames, new HashMap<>()));
      type.layout.isRemoved = false;
      type.layout.lambdaNames.clear();
      classes.add(type);
    });
    matchMethods(notes);
    for (EditedClass type : classes) if (type.loaded != null) Renames.find(type, classes);
    OldCoroutines coroutines = new OldCoroutines(classes, facts, notes);
    for (String className : layouts.keySet()) {
      if (classes.stream().anyMatch(each -> each.name.equals(className))) continue;
      EditedClass type = loaded(className);
      type.setSource(type.layout.source);
      if (!compiled.isEmpty() && !type.layout.isRemoved) coroutines.keep(
        type,
        classNames.get(successors.get(className))
      );
      type.layout.isRemoved |= !compiled.isEmpty();
      classes.add(type);
    }
  }

  /** The JVM can take the compiler's own class files, and there is nothing to remember. */
  boolean isPlain() {
    return (
      !wasRewritten && classes.stream().allMatch(each -> each.layout.loaded == each.compiled && each.layout.isPlain())
    );
  }

  /** Whether the JVM, or the debugger's view of the class, is to change. */
  boolean isChanged(EditedClass type) {
    List<byte[]> before = filesBefore.get(type.name);
    boolean isSame = before != null && Arrays.deepEquals(before.toArray(), filesOf(type.layout).toArray());
    return !isSame || type.loaded == null || !type.glue.isEmpty();
  }

  private static List<byte[]> filesOf(Layout layout) {
    List<byte[]> files = new ArrayList<>(layout.companions.values());
    files.add(layout.loaded);
    files.add(layout.source);
    return files;
  }

  private boolean isFree(String className, Facts facts) {
    Layout layout = layouts.get(className);
    return (
      layout == null ||
      (facts.replaceable.contains(name) && !facts.loaded.contains(className) && layout.parts().isEmpty())
    );
  }

  private EditedClass loaded(String className) {
    Layout layout = layouts.get(className);
    EditedClass type = new EditedClass(className, layout);
    type.before = Code.read(layout.source);
    type.loaded = Code.read(layout.loaded);
    return type;
  }

  private Map<String, String> matchClasses(Facts facts, Consumer<String> notes) {
    Map<String, ClassNode> olds = new TreeMap<>();
    Map<String, ClassNode> news = new TreeMap<>();
    layouts.forEach((className, layout) -> {
      if (!layout.isRemoved) olds.put(className, Code.read(layout.source));
    });
    compiled.forEach((className, classFile) -> news.put(className, Code.read(classFile)));
    Set<String> taken = new HashSet<>(layouts.keySet());
    // Without the class files that run, the JVM is left to judge the compiler's.
    if (!layouts.isEmpty()) taken.addAll(facts.loaded);
    ClassMatching matching = new ClassMatching(olds, news, taken, facts, notes);
    Map<String, String> names = matching.names();
    successors.putAll(matching.successors);
    return names;
  }

  private void matchMethods(Consumer<String> notes) {
    Map<String, String> names = new HashMap<>();
    for (EditedClass type : classes) {
      if (type.loaded == null) continue;
      new MethodMatching(type, notes).names().forEach((method, given) -> {
        if (!method.startsWith(given + "(")) names.put(type.name + "." + method, given);
      });
    }
    if (!names.isEmpty()) for (EditedClass type : classes) type.setSource(renamed(type.bytes, new HashMap<>(), names));
  }

  /** The same array if nothing in it is renamed. */
  private static byte[] renamed(byte[] classFile, Map<String, String> classNames, Map<String, String> methodNames) {
    boolean[] isRenamed = { false };
    Remapper renames = new Remapper(Opcodes.ASM9) {
      @Override
      public String map(String className) {
        return noted(className, classNames.getOrDefault(className, className));
      }

      @Override
      public String mapMethodName(String owner, String method, String desc) {
        return noted(method, methodNames.getOrDefault(owner + "." + method + desc, method));
      }

      private String noted(String from, String to) {
        isRenamed[0] |= !from.equals(to);
        return to;
      }
    };
    ClassWriter writer = new ClassWriter(0);
    new ClassReader(classFile).accept(new ClassRemapper(writer, renames), 0);
    return isRenamed[0] ? writer.toByteArray() : classFile;
  }
}
