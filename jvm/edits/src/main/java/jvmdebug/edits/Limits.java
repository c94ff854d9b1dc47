package jvmdebug.edits;

import static org.objectweb.asm.Opcodes.ACC_ABSTRACT;
import static org.objectweb.asm.Opcodes.ACC_ENUM;
import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ACC_NATIVE;
import static org.objectweb.asm.Opcodes.ACC_PRIVATE;
import static org.objectweb.asm.Opcodes.ACC_PROTECTED;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_RECORD;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_SYNCHRONIZED;
import static org.objectweb.asm.Opcodes.ACC_SYNTHETIC;
import static org.objectweb.asm.Opcodes.ACC_TRANSIENT;
import static org.objectweb.asm.Opcodes.ACC_VOLATILE;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import jvmdebug.edits.model.Code;
import jvmdebug.edits.model.EditedClass;
import jvmdebug.edits.model.Hierarchy;
import jvmdebug.edits.model.Words;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** The changes to a loaded class that no rewriting can make true. */
final class Limits {

  private static final int CLASS_FLAGS = 0xffff;
  /** These are for compilers and readers, although the class file keeps them. */
  private static final Pattern INERT = Pattern.compile(
    "L(java/lang|kotlin)/.*|.*/(Nullable|Non[Nn]ull|CheckForNull|CheckReturnValue|CanIgnoreReturnValue|Null(Unm|M)arked);"
  );
  /** What these annotate has all its fields read by a framework. */
  private static final Pattern MAPPED = Pattern.compile(
    ".*/(persistence|xml/bind|jackson|data/.*mapping)/.*|Lkotlinx/serialization/.*|.*/ConfigurationProperties;"
  );
  private static final String DELEGATES = "$$delegatedProperties";
  private static final Pattern SERIAL = Pattern.compile(
    "serialPersistentFields|(read|write)Object|readObjectNoData|readResolve|writeReplace"
  );

  private final EditedClass type;
  private final ClassNode source;
  private final ClassNode loaded;
  private final Hierarchy hierarchy;
  private final Collection<String> reasons;

  Limits(EditedClass type, Hierarchy hierarchy, Collection<String> reasons) {
    this.type = type;
    this.hierarchy = hierarchy;
    this.reasons = reasons;
    source = type.source;
    loaded = type.loaded;
  }

  void check() {
    checkClass();
    if (Code.isKotlin(source)) checkKotlinTables();
    for (FieldNode field : source.fields) {
      if (Code.twin(loaded, field) == null) checkAdded(field);
      else checkKept(Code.twin(loaded, field), field);
    }
    for (FieldNode field : loaded.fields) {
      if (Code.twin(source, field) == null && isPartOfType(field)) refuse("removes " + describe(field));
    }
    for (MethodNode method : source.methods) {
      if (Code.twin(loaded, method) == null) checkAdded(method);
      else checkKept(Code.twin(loaded, method), method);
    }
    for (MethodNode method : loaded.methods) if (Code.twin(source, method) == null) checkRemoved(method);
  }

  private void checkClass() {
    if (!source.superName.equals(loaded.superName) || !setOf(source.interfaces).equals(setOf(loaded.interfaces))) {
      List<String> supertypes = new ArrayList<>(source.interfaces);
      supertypes.add(0, source.superName);
      refuse("changes its supertypes to " + Words.of(String.join(", ", supertypes)));
    } else if (((source.access ^ loaded.access) & CLASS_FLAGS & ~(isAnonymous() ? ACC_FINAL : 0)) != 0) {
      refuse("changes its modifiers");
    }
    if (!setOf(source.permittedSubclasses).equals(setOf(loaded.permittedSubclasses))) {
      refuse("changes its permitted subclasses");
    }
    if (
      !namesInOrder(source).equals(namesInOrder(loaded)) &&
      setOf(namesInOrder(source)).equals(setOf(namesInOrder(loaded)))
    ) {
      refuse("changes the order of its " + (Code.has(source.access, ACC_ENUM) ? "constants" : "components"));
    }
  }

  /** The code goes by positions in tables that a static initializer has filled, and that does not run again. */
  private void checkKotlinTables() {
    if (
      source.name.endsWith("$$serializer") && !textsOfInitializer(source, null).equals(textsOfInitializer(loaded, null))
    ) {
      reasons.add(
        Words.of(source.name.replace("$$serializer", "")) + " changes the properties that its serializer has listed"
      );
    }
    List<Object> listed = textsOfInitializer(loaded, DELEGATES);
    if (!listed.isEmpty() && !listed.equals(textsOfInitializer(source, DELEGATES))) refuse(
      "changes its delegated properties"
    );
  }

  /** The constants that it loads until it sets the field, or all of them for null. */
  private static List<Object> textsOfInitializer(ClassNode owner, String field) {
    List<Object> texts = new ArrayList<>();
    MethodNode initializer = Code.method(owner, "<clinit>", "()V");
    if (initializer == null) return texts;
    for (AbstractInsnNode each : initializer.instructions) {
      if (each instanceof LdcInsnNode) texts.add(((LdcInsnNode) each).cst);
      if (each instanceof FieldInsnNode && ((FieldInsnNode) each).name.equals(field)) return texts;
    }
    return field == null ? texts : Collections.emptyList();
  }

  private void checkAdded(FieldNode field) {
    boolean isStatic = Code.has(field.access, ACC_STATIC);
    String adds = "adds " + describe(field);
    if (isPartOfType(field)) refuse(adds);
    else if (!isStatic && Code.has(field.access, ACC_SYNTHETIC)) {
      String variable = field.name.replaceFirst("^(val)?\\$", "");
      String what = variable.equals(field.name) ? "its outer instance" : "the variable " + variable;
      refuse("starts to use " + what + ", which its existing objects do not have");
    } else if (markOf(field.visibleAnnotations) != null) refuse(adds + foundBy(markOf(field.visibleAnnotations)));
    else if (SERIAL.matcher(field.name).matches()) refuse(adds + ", which serialization would not find");
    else if (isStatic) return;
    else if (mapping() != null && !Code.has(field.access, ACC_TRANSIENT)) refuse(adds + foundBy(mapping()));
    else if (isCloned()) refuse(adds + ", which clone() would not copy");
  }

  private void checkKept(FieldNode old, FieldNode field) {
    boolean isFixed = Code.has(old.access, ACC_STATIC) && Code.has(old.access, ACC_FINAL);
    if (Code.has(old.access ^ field.access, ACC_VOLATILE | ACC_TRANSIENT | (isFixed ? ACC_FINAL : 0))) {
      refuse("changes the modifiers of " + Words.of(field));
    }
  }

  private void checkAdded(MethodNode method) {
    String adds = "adds " + Words.of(method);
    String mark = markOf(method);
    if (mark == null && Code.isConstructor(method) && !Code.has(method.access, ACC_PRIVATE | ACC_SYNTHETIC)) {
      mark = markOf(source.visibleAnnotations);
    }
    boolean isSerial = SERIAL.matcher(method.name).matches() && hierarchy.isSubtype(source, "java/io/Serializable");
    if (Code.has(method.access, ACC_ABSTRACT | ACC_NATIVE)) refuse(adds + ", which has no body");
    else if (
      Code.isConstructor(method) && Code.has(source.access, ACC_ENUM) && !Code.has(method.access, ACC_SYNTHETIC)
    ) {
      refuse(adds + ", but its constants have been made");
    } else if (mark != null) refuse(adds + foundBy(mark));
    else if (isSerial) refuse(adds + ", which serialization would not find");
    else if (Code.isVirtual(method)) checkAlone(method, adds);
  }

  private void checkKept(MethodNode old, MethodNode method) {
    String changes = "changes the modifiers of " + Words.of(method);
    boolean isUnlocked = Code.has(old.access & ~method.access, ACC_SYNCHRONIZED);
    boolean isOpened =
      Code.has(old.access, ACC_PUBLIC | ACC_PROTECTED) != Code.has(method.access, ACC_PUBLIC | ACC_PROTECTED);
    if (isUnlocked || Code.has(old.access ^ method.access, ACC_ABSTRACT | ACC_NATIVE)) refuse(changes);
    else if (Code.isVirtual(old) != Code.isVirtual(method)) checkAlone(method, changes);
    else if (Code.isVirtual(method) && (isOpened || Code.has(old.access & ~method.access, ACC_FINAL))) {
      checkNotOverridden(old, method, changes);
    }
  }

  private void checkRemoved(MethodNode method) {
    String removes = "removes " + Words.of(method);
    if (markOf(method) != null && !Code.isConstructor(method)) {
      refuse(removes + ", which a framework has found by its @" + markOf(method));
    } else if (Code.has(method.access, ACC_ABSTRACT) && hierarchy.inheritedFrom(source, method) != null) {
      refuse(removes + ", which hides an inherited one");
    }
  }

  /** Each call of the method will go straight to it, which is right only if no class has a choice between it and another. */
  private void checkAlone(MethodNode method, String change) {
    MethodNode previous = Code.twin(type.before, method);
    for (ClassNode subtype : hierarchy.subtypes(source, previous == null || previous.access != method.access)) {
      for (ClassNode each : hierarchy.allSupertypes(subtype)) {
        MethodNode other = each == source ? null : Code.twin(each, method);
        if (other == null || !Code.isVirtual(other)) continue;
        boolean isBelow = hierarchy.isSubtype(each, source.name);
        refuse(change + (isBelow ? ", which is overridden in " : ", which overrides that of ") + Words.of(each.name));
        return;
      }
    }
  }

  /** The JVM would still go by the old modifiers. */
  private void checkNotOverridden(MethodNode old, MethodNode method, String change) {
    for (ClassNode each : hierarchy.subtypes(source, true)) {
      boolean isKeptOut =
        Code.has(old.access, ACC_FINAL) || !Code.packageOf(each.name).equals(Code.packageOf(source.name));
      if (each == source || !isKeptOut || Code.twin(each, method) == null) continue;
      refuse(change + ", which is overridden in " + Words.of(each.name));
    }
  }

  private boolean isCloned() {
    for (ClassNode each : hierarchy.allSupertypes(source)) if (each.name.equals("java/lang/Cloneable")) return true;
    return false;
  }

  private boolean isAnonymous() {
    return source.name.matches(".*\\$\\d+");
  }

  /** An enum's constant, or a record's component. */
  private boolean isPartOfType(FieldNode field) {
    return (
      Code.has(field.access, ACC_ENUM) || (Code.has(source.access, ACC_RECORD) && !Code.has(field.access, ACC_STATIC))
    );
  }

  private List<String> namesInOrder(ClassNode version) {
    List<String> names = new ArrayList<>();
    for (FieldNode field : version.fields) if (isPartOfType(field)) names.add(field.name);
    return names;
  }

  private String describe(FieldNode field) {
    if (!isPartOfType(field)) return Words.of(field);
    return (Code.has(field.access, ACC_ENUM) ? "the constant " : "the component ") + field.name;
  }

  private String mapping() {
    for (AnnotationNode each : listOf(source.visibleAnnotations)) {
      if (MAPPED.matcher(each.desc).matches()) return Words.simple(Type.getType(each.desc));
    }
    return null;
  }

  private static String markOf(MethodNode method) {
    List<AnnotationNode> all = new ArrayList<>(listOf(method.visibleAnnotations));
    if (method.visibleParameterAnnotations != null) {
      for (List<AnnotationNode> each : method.visibleParameterAnnotations) all.addAll(listOf(each));
    }
    return markOf(all);
  }

  /** The first annotation that a framework may look for, or null. */
  private static String markOf(List<AnnotationNode> annotations) {
    for (AnnotationNode each : listOf(annotations)) {
      if (!INERT.matcher(each.desc).matches()) return Words.simple(Type.getType(each.desc));
    }
    return null;
  }

  private static String foundBy(String annotation) {
    return ", which a framework would have to find by reflection, for @" + annotation;
  }

  private void refuse(String change) {
    reasons.add(Words.of(type.name) + " " + change);
  }

  private static <T> List<T> listOf(List<T> items) {
    return items == null ? Collections.emptyList() : items;
  }

  private static Set<String> setOf(List<String> names) {
    return new HashSet<>(listOf(names));
  }
}
