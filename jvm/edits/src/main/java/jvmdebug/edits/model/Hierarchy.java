package jvmdebug.edits.model;

import static org.objectweb.asm.Opcodes.ACC_ABSTRACT;

import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/** The program's classes as their sources have them. No class is loaded for this. */
public final class Hierarchy implements Closeable {

  private static final int VERSION_AT = 6;

  /** Supertypes that an answer depends on, and that are nowhere on this machine. */
  public final Set<String> missing = new TreeSet<>();

  private final Map<String, EditedClass> edited;
  private final Map<String, byte[]> known;
  private final List<String> paths;
  private final URLClassLoader finder;
  private final Map<String, ClassNode> headers = new HashMap<>();
  private Set<String> projectNames;

  /** {@code known} takes the place of class files on the paths. */
  public Hierarchy(Map<String, EditedClass> edited, Map<String, byte[]> known, List<String> paths) throws IOException {
    this.edited = edited;
    this.known = known;
    this.paths = paths;
    List<URL> urls = new ArrayList<>();
    for (String path : paths) urls.add(new File(path).toURI().toURL());
    finder = new URLClassLoader(urls.toArray(new URL[0]), ClassLoader.getSystemClassLoader().getParent());
  }

  @Override
  public void close() throws IOException {
    finder.close();
  }

  /** Null for a class that no edit has touched. */
  public EditedClass edited(String name) {
    return edited.get(name);
  }

  public Collection<EditedClass> allEdited() {
    return edited.values();
  }

  /** Null if there is no such class. */
  public ClassNode find(String name) {
    if (edited.containsKey(name)) return edited.get(name).source;
    if (!headers.containsKey(name)) headers.put(name, headerOf(known.containsKey(name) ? known.get(name) : read(name)));
    return headers.get(name);
  }

  /** The type, its superclasses, then all their interfaces. */
  public List<ClassNode> supertypes(ClassNode type) {
    Set<ClassNode> all = new LinkedHashSet<>();
    for (ClassNode each = type; each != null && all.add(each); ) {
      each = each.superName == null ? null : find(each.superName);
    }
    List<ClassNode> ordered = new ArrayList<>(all);
    for (int at = 0; at < ordered.size(); at++) {
      for (String name : ordered.get(at).interfaces) {
        ClassNode found = find(name);
        if (found != null && all.add(found)) ordered.add(found);
      }
    }
    return ordered;
  }

  /** The same, for a question whose answer would be wrong if one were left out. */
  public List<ClassNode> allSupertypes(ClassNode type) {
    List<ClassNode> found = supertypes(type);
    for (ClassNode each : found) {
      if (each.superName != null && find(each.superName) == null) missing.add(each.superName);
      for (String name : each.interfaces) if (find(name) == null) missing.add(name);
    }
    return found;
  }

  public boolean isSubtype(ClassNode type, String supertype) {
    for (ClassNode each : supertypes(type)) if (each.name.equals(supertype)) return true;
    return false;
  }

  /** The class that declares what {@code owner} has or inherits, or null. */
  public ClassNode declaring(String owner, Predicate<ClassNode> declares) {
    ClassNode type = find(owner);
    if (type != null) for (ClassNode each : supertypes(type)) if (declares.test(each)) return each;
    return null;
  }

  /** The supertype whose code would run if {@code type} did not declare the method, or null. */
  public ClassNode inheritedFrom(ClassNode type, MethodNode method) {
    ClassNode best = null;
    for (ClassNode each : allSupertypes(type)) {
      MethodNode twin = each == type ? null : Code.twin(each, method);
      if (twin == null || Code.has(twin.access, Opcodes.ACC_PRIVATE)) continue;
      boolean isInterface = Code.has(each.access, Opcodes.ACC_INTERFACE);
      if (isInterface && !Code.isVirtual(twin)) continue;
      if (best == null || (Code.has(best.access, Opcodes.ACC_INTERFACE) && isSubtype(each, best.name))) best = each;
    }
    return best == null || Code.has(Code.twin(best, method).access, ACC_ABSTRACT) ? null : best;
  }

  /** The type and its subtypes. Those that no edit has touched are looked for only if {@code isThorough}. */
  public List<ClassNode> subtypes(ClassNode type, boolean isThorough) {
    Set<String> names = new TreeSet<>(edited.keySet());
    names.addAll(known.keySet());
    if (isThorough && !Code.has(type.access, Opcodes.ACC_FINAL)) names.addAll(projectNames());
    List<ClassNode> found = new ArrayList<>();
    for (String name : names) {
      ClassNode each = edited.containsKey(name) && edited.get(name).layout.isRemoved ? null : find(name);
      if (each != null && isSubtype(each, type.name)) found.add(each);
    }
    return found;
  }

  /** The classes in folders. A library does not extend the code that is being edited. */
  private Set<String> projectNames() {
    if (projectNames != null) return projectNames;
    projectNames = new TreeSet<>();
    for (String path : paths) {
      Path folder = new File(path).toPath();
      if (!Files.isDirectory(folder)) continue;
      try (Stream<Path> files = Files.walk(folder)) {
        files
          .map(file -> folder.relativize(file).toString().replace(File.separatorChar, '/'))
          .filter(name -> name.endsWith(".class"))
          .forEach(name -> projectNames.add(name.substring(0, name.length() - ".class".length())));
      } catch (IOException unreadable) {
        throw new UncheckedIOException(unreadable);
      }
    }
    return projectNames;
  }

  private byte[] read(String name) {
    URL url = finder.getResource(name + ".class");
    if (url == null) return null;
    try {
      URLConnection connection = url.openConnection();
      // A cached jar would stay open, and go stale.
      connection.setUseCaches(false);
      try (InputStream input = connection.getInputStream()) {
        return bytesOf(input);
      }
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }

  public static byte[] bytesOf(InputStream input) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    byte[] part = new byte[8192];
    for (int count = input.read(part); count >= 0; count = input.read(part)) bytes.write(part, 0, count);
    return bytes.toByteArray();
  }

  private static ClassNode headerOf(byte[] classFile) {
    if (classFile == null) return null;
    // The JDK may be newer than ASM, and what is read here is the same in all versions.
    byte[] bytes = classFile.clone();
    bytes[VERSION_AT] = 0;
    bytes[VERSION_AT + 1] = Opcodes.V1_8;
    ClassNode node = new ClassNode();
    new ClassReader(bytes).accept(node, ClassReader.SKIP_CODE);
    return node;
  }
}
