package jvmdebug.edits.writing;

import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_SUPER;
import static org.objectweb.asm.Opcodes.ACC_SYNTHETIC;
import static org.objectweb.asm.Opcodes.ACC_TRANSIENT;
import static org.objectweb.asm.Opcodes.ACC_VOLATILE;

import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import jvmdebug.edits.model.Code;
import jvmdebug.edits.model.EditedClass;
import jvmdebug.edits.model.Facts;
import jvmdebug.edits.model.Hierarchy;
import jvmdebug.edits.model.Layout;
import jvmdebug.edits.model.Layout.Place;
import jvmdebug.edits.model.Layout.Start;
import jvmdebug.edits.model.Refusal;
import jvmdebug.edits.model.Words;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;

/** Finds a place for each member that a loaded class lacks. */
public final class Placement {

  private final Hierarchy hierarchy;
  private final Facts facts;
  private final Support support;
  private final Consumer<String> notes;

  public Placement(Hierarchy hierarchy, Facts facts, Support support, Consumer<String> notes) {
    this.hierarchy = hierarchy;
    this.facts = facts;
    this.support = support;
    this.notes = notes;
  }

  public void place(EditedClass type) {
    placeMethods(type);
    Set<String> keys = new HashSet<>();
    for (FieldNode field : type.source.fields) {
      if (Code.twin(type.loaded, field) == null) {
        keys.add(Code.key(field));
        if (!keepsValues(type, field)) place(type, field);
      } else if (Code.twin(type.before, field) == null && !Code.has(field.access, ACC_STATIC | ACC_SYNTHETIC)) {
        // Under another name, it has been there all along.
        if (
          type.layout.fields
            .values()
            .stream()
            .anyMatch(each -> field.name.equals(each.loadedName))
        ) continue;
        notes.accept(nameOf(type, field) + " is back. Objects that were made without it have its default value.");
      }
    }
    type.layout.fields.keySet().retainAll(keys);
  }

  /** An empty class beside {@code type}, with a name that no class in the JVM has. */
  ClassNode newPart(EditedClass type, String role) {
    String name;
    do name = type.name + "$$" + role + ++type.layout.lastNumber; while (facts.loaded.contains(name));
    return part(type, name);
  }

  static ClassNode part(EditedClass type, String name) {
    ClassNode part = new ClassNode();
    part.visit(type.source.version, ACC_PUBLIC | ACC_FINAL | ACC_SUPER, name, null, Code.OBJECT, null);
    return part;
  }

  private void placeMethods(EditedClass type) {
    Layout layout = type.layout;
    String companion = null;
    Set<String> taken = new HashSet<>();
    if (layout.methods.isEmpty()) layout.mayBeUninitialized = facts.uninitialized.contains(type.name);
    for (MethodNode method : type.source.methods) {
      if (Code.twin(type.loaded, method) != null || method.name.equals("<clinit>")) continue;
      Layout.Method added = layout.methods.computeIfAbsent(Code.key(method), key -> new Layout.Method());
      added.name = method.name;
      added.desc = method.desc;
      added.generic = method.signature;
      added.access = method.access;
      if (added.place != null) continue;
      if (companion == null) companion = newPart(type, "Edit").name;
      layout.companions.put(companion, null);
      String desc = Code.has(method.access, ACC_STATIC) ? method.desc : Code.withReceiver(type.name, method.desc);
      if (Code.isConstructor(method)) desc = Code.returning(desc, type.name);
      String name = Code.isConstructor(method) ? "new" : method.name;
      while (!taken.add(name + desc)) name += "$";
      added.place = new Place(companion, name, desc);
      added.entry = added.place;
      if (
        Code.has(method.access, ACC_PUBLIC) && Code.isVirtual(method) && method.name.matches("(get|is|set)\\p{Lu}.*")
      ) {
        notes.accept("Reflection does not see " + Words.of(type.name) + "." + method.name + " until a restart.");
      }
    }
  }

  /** Whether this edit has renamed the field, or an earlier one has renamed a loaded field to it. */
  private boolean keepsValues(EditedClass type, FieldNode field) {
    FieldNode former = type.formerFields.get(Code.key(field));
    Layout.Field known = type.layout.fields.get(Code.key(former == null ? field : former));
    if (former != null && known == null) {
      ClassNode holder = newPart(type, "Field");
      FieldClass.writeRenamed(holder, type.name, field);
      type.glue.put(holder.name, holder);
      known = new Layout.Field(holder.name, Start.SAFE, null, former.name);
    }
    if (former != null) {
      // Its initializer is the same, but may read otherwise if it names what was renamed with it.
      Initializer initializer = known.initializer == null ? null : Initializer.of(type, field, hierarchy);
      String text = initializer == null ? known.initializer : initializer.text;
      type.layout.fields.put(Code.key(field), new Layout.Field(known.holder, known.start, text, known.loadedName));
    }
    if (known == null || known.loadedName == null) return former != null;
    FieldNode loaded = Code.field(type.loaded, known.loadedName, field.desc);
    if (Code.twin(type.source, loaded) != null) {
      throw new Refusal(
        Words.of(type.name) + " adds " + Words.of(loaded) + ", which the JVM still has as the name of " + field.name
      );
    }
    boolean isFixed = Code.has(loaded.access, ACC_STATIC) && Code.has(loaded.access, ACC_FINAL);
    if (Code.has(loaded.access ^ field.access, ACC_VOLATILE | ACC_TRANSIENT | (isFixed ? ACC_FINAL : 0))) {
      throw new Refusal(Words.of(type.name) + " changes the modifiers of " + Words.of(field));
    }
    return true;
  }

  /** An added field starts again when its initializer changes, since the first one may have been a draft. */
  private void place(EditedClass type, FieldNode field) {
    Initializer initializer = Initializer.of(type, field, hierarchy);
    Layout.Field known = type.layout.fields.get(Code.key(field));
    boolean isKept = known != null && (initializer == null || initializer.text.equals(known.initializer));
    boolean isAssigned = Initializer.isAssigned(type.source, field);
    if (isKept) {
      FieldNode previous = Code.twin(type.before, field);
      if (isAssigned && previous != null && !Initializer.isAssigned(type.before, previous)) noteDefault(type, field);
      return;
    }
    ClassNode holder = newPart(type, "Field");
    new FieldClass(holder, type.name, field, support).write(initializer);
    type.glue.put(holder.name, holder);
    Start start = initializer == null ? Start.CONSTANT : initializer.start;
    type.layout.fields.put(
      Code.key(field),
      new Layout.Field(holder.name, start, initializer == null ? null : initializer.text, null)
    );
    if (Code.has(field.access, ACC_SYNTHETIC)) return;
    if (initializer == null && isAssigned) noteDefault(type, field);
    else if (initializer != null && start != Start.CONSTANT && Initializer.isUsedEarly(type.source, field)) {
      notes.accept(
        nameOf(type, field) +
          " starts at its initializer's value. " +
          codeOf(field) +
          ", which also uses it, does not run again."
      );
    }
  }

  private void noteDefault(EditedClass type, FieldNode field) {
    boolean isStatic = Code.has(field.access, ACC_STATIC);
    if (!facts.loaded.contains(type.name)) return;
    String value = field.desc.length() > 1 ? "null" : field.desc.equals("Z") ? "false" : "0";
    notes.accept(
      nameOf(type, field) +
        " starts as " +
        value +
        (isStatic ? "" : " in existing objects") +
        ", since the code that sets it is not safe to run again."
    );
  }

  private static String codeOf(FieldNode field) {
    return Code.has(field.access, ACC_STATIC) ? "The static initializer" : "The constructor";
  }

  private static String nameOf(EditedClass type, FieldNode field) {
    return Words.of(type.name) + "." + field.name;
  }
}
