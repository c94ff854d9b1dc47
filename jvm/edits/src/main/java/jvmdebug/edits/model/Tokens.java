package jvmdebug.edits.model;

import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.ISTORE;

import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Instructions as text, by which code is compared between versions. Lines, offsets and slots do not show in it. */
public final class Tokens {

  private Tokens() {}

  public static String of(AbstractInsnNode instruction, MethodNode method) {
    return instruction.getOpcode() + " " + operandOf(instruction, method);
  }

  public static String operandOf(AbstractInsnNode each, MethodNode method) {
    if (each instanceof VarInsnNode) return variable(method, each, ((VarInsnNode) each).var);
    if (each instanceof IincInsnNode) {
      return variable(method, each, ((IincInsnNode) each).var) + " " + ((IincInsnNode) each).incr;
    }
    if (each instanceof IntInsnNode) return String.valueOf(((IntInsnNode) each).operand);
    if (each instanceof LdcInsnNode) return String.valueOf(((LdcInsnNode) each).cst);
    if (each instanceof TypeInsnNode) return ((TypeInsnNode) each).desc;
    if (each instanceof FieldInsnNode) return ((FieldInsnNode) each).owner + "." + ((FieldInsnNode) each).name;
    if (each instanceof MethodInsnNode) {
      MethodInsnNode call = (MethodInsnNode) each;
      return call.owner + "." + call.name + call.desc;
    }
    if (!(each instanceof InvokeDynamicInsnNode)) return "";
    List<String> arguments = new ArrayList<>();
    for (Object argument : ((InvokeDynamicInsnNode) each).bsmArgs) arguments.add(String.valueOf(argument));
    return String.join(" ", arguments);
  }

  /** The name of the variable that the instruction loads or stores. Empty for code that was compiled without -g. */
  public static String variable(MethodNode method, AbstractInsnNode instruction, int slot) {
    if (method.localVariables == null) return "";
    boolean isStore = instruction.getOpcode() >= ISTORE && instruction.getOpcode() < ISTORE + (ISTORE - ILOAD);
    int at = method.instructions.indexOf(instruction) + (isStore ? 1 : 0);
    for (LocalVariableNode each : method.localVariables) {
      boolean isLive = method.instructions.indexOf(each.start) <= at && at <= method.instructions.indexOf(each.end);
      if (each.index == slot && isLive) return each.name;
    }
    return "";
  }

  /** Without the numbers that the compiler has given to classes and methods. */
  public static String unnumbered(String text) {
    return text.indexOf('$') < 0 ? text : text.replaceAll("\\$\\d+", "\\$");
  }
}
