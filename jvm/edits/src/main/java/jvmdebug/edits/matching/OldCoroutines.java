package jvmdebug.edits.matching;

import static org.objectweb.asm.Opcodes.ACC_INTERFACE;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_SYNTHETIC;
import static org.objectweb.asm.Opcodes.ACONST_NULL;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ARETURN;
import static org.objectweb.asm.Opcodes.DUP;
import static org.objectweb.asm.Opcodes.GETFIELD;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.NEW;
import static org.objectweb.asm.Opcodes.PUTFIELD;

import java.util.List;
import java.util.function.Consumer;
import jvmdebug.edits.model.Code;
import jvmdebug.edits.model.EditedClass;
import jvmdebug.edits.model.Facts;
import jvmdebug.edits.model.Suspensions;
import jvmdebug.edits.model.Words;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Where an edit has changed a state machine, what is suspended in it resumes in the old code, and new calls run the new. */
public final class OldCoroutines {

  private final List<EditedClass> family;
  private final Facts facts;
  private final Consumer<String> notes;

  public OldCoroutines(List<EditedClass> family, Facts facts, Consumer<String> notes) {
    this.family = family;
    this.facts = facts;
    this.notes = notes;
  }

  /** {@code removed} is a class that this edit has no more use for. {@code successor} may be null. */
  public void keep(EditedClass removed, String successor) {
    ClassNode machine = removed.before;
    if (!Suspensions.isStateMachine(machine)) return;
    boolean isEdited = Suspensions.isOfFunction(machine) ? keepFunction(removed) : successor != null;
    if (!isEdited) return;
    boolean isForwarded = Suspensions.isOfFunction(machine) || forward(removed, named(successor).source);
    if (!facts.loaded.contains(removed.name)) return;
    String place = Words.of(removed.name.replaceAll("\\$(\\$inlined.*|\\d+|invokeSuspend)(?=\\$|$)", "")).replace(
      '$',
      '.'
    );
    notes.accept(
      isForwarded
        ? "A coroutine that has already entered " +
            place +
            " finishes it in the old code, since its suspending calls or the variables around them have changed."
        : "Existing objects of a suspending lambda in " +
            place +
            " keep their old code, since it now uses a variable that they did not capture."
    );
  }

  /** The machine resumes by calling its function, so it is given a copy of the old one. */
  private boolean keepFunction(EditedClass removed) {
    ClassNode machine = Code.read(removed.layout.source);
    EditedClass outer = named(machine.outerClass);
    // A function that was removed stays as it is.
    if (outer == null || outer.loaded == null || Suspensions.functionOf(machine, outer.source) == null) return false;
    MethodNode old = Suspensions.functionOf(machine, Code.read(outer.layout.source));
    if (old == null) return false;
    if (!Code.has(old.access, ACC_STATIC)) old.desc = Code.withReceiver(outer.name, old.desc);
    old.access = ACC_STATIC | ACC_SYNTHETIC;
    old.name += "$old" + machine.name.substring(machine.name.lastIndexOf('$') + 1);
    old.signature = null;
    old.parameters = null;
    old.visibleAnnotations = null;
    old.visibleParameterAnnotations = null;
    old.invisibleParameterAnnotations = null;
    // Its lines are those of an earlier text.
    for (AbstractInsnNode each : old.instructions.toArray())
      if (each instanceof LineNumberNode) old.instructions.remove(each);
    ClassNode extended = Code.read(outer.bytes);
    extended.methods.add(old);
    outer.setSource(Code.write(extended));

    MethodNode resume = Code.method(machine, Suspensions.RESUME, Suspensions.RESUME_DESC);
    for (AbstractInsnNode each : resume.instructions.toArray()) {
      if (!(each instanceof MethodInsnNode) || !((MethodInsnNode) each).desc.contains("/Continuation;)")) continue;
      resume.instructions.set(
        each,
        new MethodInsnNode(INVOKESTATIC, outer.name, old.name, old.desc, Code.has(outer.source.access, ACC_INTERFACE))
      );
    }
    removed.forwards.put(Code.key(resume), resume.instructions);
    return true;
  }

  /** Each call of a lambda makes a new object to run in, which can as well be of the new class. */
  private static boolean forward(EditedClass removed, ClassNode next) {
    MethodNode constructor = next.methods.stream().filter(Code::isConstructor).findFirst().orElse(null);
    if (constructor == null || creation(removed.loaded, next, constructor) == null) return false;
    for (MethodNode method : removed.loaded.methods) {
      if (!method.name.matches("create|invoke") || Code.twin(next, method) == null) continue;
      InsnList code = creation(removed.loaded, next, constructor);
      code.add(Code.loadArguments(method.desc, 1));
      code.add(new MethodInsnNode(INVOKEVIRTUAL, next.name, method.name, method.desc, false));
      code.add(new InsnNode(ARETURN));
      removed.forwards.put(Code.key(method), code);
    }
    return true;
  }

  /** Null if the old object has not captured all that the new one needs. */
  private static InsnList creation(ClassNode old, ClassNode next, MethodNode constructor) {
    InsnList code = new InsnList();
    code.add(new TypeInsnNode(NEW, next.name));
    code.add(new InsnNode(DUP));
    int captured = 0;
    // It stores its parameters in their order. The last one is the caller's continuation.
    for (AbstractInsnNode each : constructor.instructions) {
      if (each.getOpcode() != PUTFIELD) continue;
      FieldInsnNode field = (FieldInsnNode) each;
      if (Code.field(old, field.name, field.desc) == null) return null;
      code.add(new VarInsnNode(ALOAD, 0));
      code.add(new FieldInsnNode(GETFIELD, old.name, field.name, field.desc));
      captured++;
    }
    code.add(new InsnNode(ACONST_NULL));
    code.add(new MethodInsnNode(INVOKESPECIAL, next.name, "<init>", constructor.desc, false));
    return captured == Type.getArgumentTypes(constructor.desc).length - 1 ? code : null;
  }

  private EditedClass named(String name) {
    return family
      .stream()
      .filter(each -> each.name.equals(name) && each.compiled != null)
      .findFirst()
      .orElse(null);
  }
}
