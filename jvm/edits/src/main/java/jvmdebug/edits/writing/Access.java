package jvmdebug.edits.writing;

import static org.objectweb.asm.Opcodes.ACC_PRIVATE;
import static org.objectweb.asm.Opcodes.ACC_PROTECTED;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import jvmdebug.edits.model.Code;
import jvmdebug.edits.model.EditedClass;
import jvmdebug.edits.model.Hierarchy;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;

/** What the JVM will let code reach, given the shapes and nests that it has loaded. */
final class Access {

  private final Hierarchy hierarchy;
  /** The names of members that the JVM has otherwise than the source does. */
  private final Set<String> changed = new HashSet<>();
  private final Map<EditedClass, Set<String>> inheritedProtected = new HashMap<>();

  Access(Hierarchy hierarchy) {
    this.hierarchy = hierarchy;
    for (EditedClass type : hierarchy.allEdited()) {
      if (type.loaded == null) continue;
      noteChanges(type.source, type.loaded);
      noteChanges(type.loaded, type.source);
    }
  }

  /** False for most of what code refers to, whose classes then need not be read. */
  boolean mayNeedRewriting(String owner, String name, EditedClass host, String holder) {
    if (changed.contains(name) || hierarchy.edited(owner) != null) return !owner.startsWith("[");
    if (holder.equals(host.name) || owner.startsWith("[")) return false;
    return inheritedProtected.computeIfAbsent(host, this::protectedNames).contains(name);
  }

  /**
   * Null if {@code holder}, which has code of {@code host}, can reach the member by itself. Otherwise the class whose access
   * it needs. {@code loaded} and {@code written} are the member's flags in the JVM and in the source.
   */
  String contextFor(String declaring, int loaded, int written, EditedClass host, String holder) {
    if (Code.has(loaded, ACC_PUBLIC) || declaring.equals(holder)) return null;
    if (Code.has(loaded, ACC_PRIVATE)) return nestOf(holder).equals(nestOf(declaring)) ? null : declaring;
    if (Code.packageOf(declaring).equals(Code.packageOf(holder))) return null;
    if (!Code.has(loaded & written, ACC_PROTECTED)) return declaring;
    return holder.equals(host.name) ? null : host.name;
  }

  /** A loaded host takes no new member, so a new class then is a nest of its own. */
  boolean isLeftOut(EditedClass type) {
    return type.loaded == null && type.source.nestHostClass != null && nestOf(type.name).equals(type.name);
  }

  private String nestOf(String name) {
    EditedClass type = hierarchy.edited(name);
    String host = type == null ? null : (type.loaded == null ? type.source : type.loaded).nestHostClass;
    if (host == null) return name;
    EditedClass outer = hierarchy.edited(host);
    if (outer == null || outer.loaded == null) return host;
    return outer.loaded.nestMembers != null && outer.loaded.nestMembers.contains(name) ? host : name;
  }

  private void noteChanges(ClassNode one, ClassNode other) {
    for (MethodNode method : one.methods) {
      MethodNode twin = Code.twin(other, method);
      if ((twin == null || twin.access != method.access) && !Code.isConstructor(method)) changed.add(method.name);
    }
    for (FieldNode field : one.fields) {
      FieldNode twin = Code.twin(other, field);
      if (twin == null || twin.access != field.access) changed.add(field.name);
    }
  }

  private Set<String> protectedNames(EditedClass host) {
    Set<String> names = new HashSet<>();
    for (ClassNode each : hierarchy.allSupertypes(host.source)) {
      for (MethodNode method : each.methods) {
        if (Code.has(method.access, ACC_PROTECTED) && !Code.isConstructor(method)) names.add(method.name);
      }
      for (FieldNode field : each.fields) if (Code.has(field.access, ACC_PROTECTED)) names.add(field.name);
    }
    return names;
  }
}
