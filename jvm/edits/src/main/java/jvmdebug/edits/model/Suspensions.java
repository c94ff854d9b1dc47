package jvmdebug.edits.model;

import static org.objectweb.asm.Opcodes.CHECKCAST;
import static org.objectweb.asm.Opcodes.GETFIELD;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Kotlin turns suspending code into a state machine. An object of a class made for it holds the number of the call at
 * which it is suspended, and the variables that were saved there.
 */
public final class Suspensions {

  public static final String RESUME = "invokeSuspend";
  public static final String RESUME_DESC = "(Ljava/lang/Object;)Ljava/lang/Object;";
  private static final String PACKAGE = "kotlin/coroutines/jvm/internal/";
  private static final Pattern SAVED = Pattern.compile("[A-Z]\\$\\d+");

  private Suspensions() {}

  public static boolean isStateMachine(ClassNode type) {
    return type.superName != null && type.superName.startsWith(PACKAGE);
  }

  /** Its code is then in the function. That of a lambda is in the class itself. */
  public static boolean isOfFunction(ClassNode type) {
    return isStateMachine(type) && type.superName.endsWith("ContinuationImpl");
  }

  public static boolean isSaved(String field) {
    return SAVED.matcher(field).matches();
  }

  /** Each call that may suspend, with what is saved and restored around it. Code with the same list can resume it. */
  public static List<String> of(ClassNode machine, Map<String, ClassNode> family) {
    List<String> steps = new ArrayList<>();
    MethodNode code = isOfFunction(machine)
      ? functionOf(machine, family.get(machine.outerClass))
      : Code.method(machine, RESUME, RESUME_DESC);
    if (code == null) return steps;
    for (AbstractInsnNode each : code.instructions) {
      if (!(each instanceof FieldInsnNode) || !((FieldInsnNode) each).owner.equals(machine.name)) continue;
      String field = ((FieldInsnNode) each).name;
      if (each.getOpcode() == GETFIELD) {
        AbstractInsnNode next = Code.next(each);
        if (isSaved(field)) steps.add(field + (next.getOpcode() == CHECKCAST ? text(next, code) : ""));
      } else if (isSaved(field)) steps.add(field + " = " + savedBy(each, code));
      else if (field.equals("label")) steps.add(text(Code.previous(each), code) + text(callAfter(each), code));
    }
    return steps;
  }

  /** Null if this version of the class around it has none. */
  public static MethodNode functionOf(ClassNode machine, ClassNode outer) {
    return outer == null ? null : Code.method(outer, machine.outerMethod, machine.outerMethodDesc);
  }

  /** A variable that is not used again passes through a call that gives null. */
  private static String savedBy(AbstractInsnNode store, MethodNode code) {
    AbstractInsnNode value = Code.previous(store);
    return value instanceof VarInsnNode ? text(value, code) : text(Code.previous(value), code) + text(value, code);
  }

  private static AbstractInsnNode callAfter(AbstractInsnNode instruction) {
    AbstractInsnNode call = instruction;
    while (call != null && !(call instanceof MethodInsnNode)) call = call.getNext();
    return call;
  }

  private static String text(AbstractInsnNode instruction, MethodNode code) {
    return instruction == null ? "" : " " + Tokens.unnumbered(Tokens.of(instruction, code));
  }
}
