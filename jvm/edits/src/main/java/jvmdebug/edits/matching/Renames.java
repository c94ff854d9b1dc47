package jvmdebug.edits.matching;

import static org.objectweb.asm.Opcodes.ACC_INTERFACE;
import static org.objectweb.asm.Opcodes.ACC_PRIVATE;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_SYNTHETIC;
import static org.objectweb.asm.Opcodes.INVOKEINTERFACE;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.IRETURN;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import jvmdebug.edits.model.Code;
import jvmdebug.edits.model.EditedClass;
import jvmdebug.edits.model.Tokens;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Finds the members that an edit has only renamed: code that is otherwise the same uses a new one in place of a removed one. */
public final class Renames {

  private final EditedClass type;
  /** For each removed member and each new one, those that stand in its place in the other version. */
  private final Map<Object, Set<Object>> partners = new HashMap<>();
  /** Members of a constructor or static initializer that has changed, and may now give them other values. */
  private final Set<Object> unsettled = new HashSet<>();

  private Renames(EditedClass type) {
    this.type = type;
  }

  /** Notes the former fields and the forwards of {@code type}. Lambdas must have the JVM's names. */
  public static void find(EditedClass type, List<EditedClass> family) {
    boolean hasLost =
      type.before.fields.stream().anyMatch(each -> Code.twin(type.source, each) == null) ||
      type.before.methods.stream().anyMatch(each -> Code.twin(type.source, each) == null);
    if (!hasLost) return;
    Renames renames = new Renames(type);
    for (EditedClass user : family) if (user.before != null) renames.compare(user);
    renames.forwardMethods();
    for (FieldNode old : type.before.fields) {
      FieldNode next = (FieldNode) renames.successorOf(old);
      if (next == null || renames.unsettled.contains(old) || renames.unsettled.contains(next)) continue;
      if (next.access == old.access && next.value == null && old.value == null) {
        type.formerFields.put(Code.key(next), old);
      }
    }
  }

  /** The body of one may show what else was renamed. */
  private void forwardMethods() {
    for (MethodNode old : type.before.methods) {
      MethodNode next = (MethodNode) successorOf(old);
      if (next == null || next.access != old.access || type.forwards.containsKey(Code.key(old))) continue;
      if (!pair(new Reading(old, true), new Reading(next, false))) continue;
      type.forwards.put(Code.key(old), callOf(next));
      forwardMethods();
    }
  }

  /** False unless they are the same code. */
  private boolean pair(Reading before, Reading after) {
    if (!before.tokens.equals(after.tokens)) return false;
    for (int at = 0; at < before.members.size(); at++) {
      partners.computeIfAbsent(before.members.get(at), each -> new HashSet<>()).add(after.members.get(at));
      partners.computeIfAbsent(after.members.get(at), each -> new HashSet<>()).add(before.members.get(at));
    }
    return true;
  }

  private void compare(EditedClass user) {
    for (MethodNode old : user.before.methods) {
      MethodNode next = Code.twin(user.source, old);
      Reading before = new Reading(old, true);
      Reading after = new Reading(next == null ? new MethodNode() : next, false);
      if (pair(before, after) || user != type || !old.name.startsWith("<")) continue;
      unsettled.addAll(before.members);
      unsettled.addAll(after.members);
    }
    if (user != type) return;
    for (MethodNode next : type.source.methods) {
      boolean isNew = next.name.startsWith("<") && Code.twin(type.before, next) == null;
      if (isNew) unsettled.addAll(new Reading(next, false).members);
    }
  }

  private Object successorOf(Object old) {
    Set<Object> found = partners.get(old);
    Object next = found != null && found.size() == 1 ? found.iterator().next() : null;
    return next != null && partners.get(next).size() == 1 ? next : null;
  }

  private InsnList callOf(MethodNode method) {
    boolean isStatic = Code.has(method.access, ACC_STATIC);
    boolean isInterface = Code.has(type.source.access, ACC_INTERFACE);
    int opcode = isInterface ? INVOKEINTERFACE : INVOKEVIRTUAL;
    if (Code.has(method.access, ACC_PRIVATE)) opcode = INVOKESPECIAL;
    InsnList code = Code.loadArguments(isStatic ? method.desc : Code.withReceiver(type.name, method.desc), 0);
    code.add(new MethodInsnNode(isStatic ? INVOKESTATIC : opcode, type.name, method.name, method.desc, isInterface));
    code.add(new InsnNode(Type.getReturnType(method.desc).getOpcode(IRETURN)));
    return code;
  }

  /** A method's code without the names of its variables, nor of the members that only its version of the class has. */
  private final class Reading {

    final List<String> tokens = new ArrayList<>();
    /** Those members, in the order of their uses. */
    final List<Object> members = new ArrayList<>();
    private final ClassNode own;
    private final ClassNode other;

    Reading(MethodNode method, boolean isOld) {
      own = isOld ? type.before : type.source;
      other = isOld ? type.source : type.before;
      for (AbstractInsnNode each : method.instructions) {
        if (each.getOpcode() < 0) continue;
        String operand = operandOf(each);
        tokens.add(each.getOpcode() + " " + (operand == null ? Tokens.operandOf(each, method) : operand));
      }
    }

    /** Null if it has no name to leave out. */
    private String operandOf(AbstractInsnNode each) {
      if (each instanceof VarInsnNode) return "" + ((VarInsnNode) each).var;
      if (each instanceof IincInsnNode) return ((IincInsnNode) each).var + " " + ((IincInsnNode) each).incr;
      if (each instanceof MethodInsnNode) {
        MethodInsnNode call = (MethodInsnNode) each;
        return method(call.owner, call.name, call.desc);
      }
      Handle target = Code.targetOf(each);
      if (target != null) return method(target.getOwner(), target.getName(), target.getDesc());
      if (!(each instanceof FieldInsnNode)) return null;
      FieldInsnNode use = (FieldInsnNode) each;
      FieldNode field = use.owner.equals(type.name) ? Code.field(own, use.name, use.desc) : null;
      if (field == null || Code.has(field.access, ACC_SYNTHETIC) || Code.twin(other, field) != null) return null;
      members.add(field);
      return "field " + use.desc;
    }

    private String method(String owner, String name, String desc) {
      MethodNode method = owner.equals(type.name) && !name.startsWith("<") ? Code.method(own, name, desc) : null;
      if (method == null || Code.has(method.access, ACC_SYNTHETIC) || Code.twin(other, method) != null) return null;
      members.add(method);
      return "method " + desc;
    }
  }
}
