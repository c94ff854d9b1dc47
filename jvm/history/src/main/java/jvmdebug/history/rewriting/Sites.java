package jvmdebug.history.rewriting;

import java.util.Arrays;
import java.util.List;
import jvmdebug.history.Code;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Chooses the places in a method at which a line is noted, and describes them. */
final class Sites {

  private Sites() {}

  /** Fills in the code, and gives the number of its first site. */
  static int register(Code code, MethodNode method, Survey survey, Workspace workspace) {
    int count = choose(survey.steps);
    code.lines = new int[count];
    code.flags = new byte[count];
    code.calls = new long[count];
    long fingerprint = 0;
    Step last = null;
    for (Step step : survey.steps) {
      if (step.hasSite || last == null) code.lines[step.site] = step.line;
      if (step.hasSite && last != null && last.node instanceof MethodInsnNode) code.flags[last.site] |=
        Code.ENDS_IN_CALL;
      if (step.opcode() == Opcodes.MONITORENTER) code.flags[step.site] |= Code.SIGNALS;
      if (step.node instanceof MethodInsnNode) {
        code.calls[step.site] |= Code.bitOf(((MethodInsnNode) step.node).name);
        code.flags[step.site] |= (byte) Callees.flagsOf((MethodInsnNode) step.node, workspace);
      }
      fingerprint = (fingerprint * 31 + step.opcode() * 31L + step.site) * 1_000_003 + operandsOf(step.node, survey);
      last = step;
    }
    code.variables = variablesOf(method, survey);
    return Code.register(code, fingerprint);
  }

  private static int choose(List<Step> steps) {
    int site = 0;
    boolean isDue = false;
    for (Step step : steps) {
      isDue |= step.startsLine;
      step.hasSite = isDue && !step.isQuiet && !step.isForeign && step.line >= 0;
      if (step.hasSite) site++;
      isDue &= step.isQuiet || step.isForeign;
      step.site = site;
    }
    return site + 1;
  }

  private static String variablesOf(MethodNode method, Survey survey) {
    StringBuilder text = new StringBuilder();
    for (LocalVariableNode variable : method.localVariables) {
      text
        .append(variable.index)
        .append(' ')
        .append(firstSiteFrom(survey.positionOf(variable.start), survey.steps));
      text.append(' ').append(firstSiteFrom(survey.positionOf(variable.end), survey.steps));
      text.append(' ').append(variable.desc).append(' ').append(variable.name).append('\n');
    }
    return text.toString();
  }

  private static int firstSiteFrom(int position, List<Step> steps) {
    return position == 0 ? 0 : steps.get(position - 1).site + 1;
  }

  private static int operandsOf(AbstractInsnNode node, Survey survey) {
    if (node instanceof VarInsnNode) return ((VarInsnNode) node).var;
    if (node instanceof IntInsnNode) return ((IntInsnNode) node).operand;
    if (node instanceof IincInsnNode) return ((IincInsnNode) node).var * 31 + ((IincInsnNode) node).incr;
    if (node instanceof LdcInsnNode) return ((LdcInsnNode) node).cst.hashCode();
    if (node instanceof TypeInsnNode) return ((TypeInsnNode) node).desc.hashCode();
    if (node instanceof JumpInsnNode) return survey.positionOf(((JumpInsnNode) node).label);
    if (node instanceof InvokeDynamicInsnNode) return Arrays.hashCode(((InvokeDynamicInsnNode) node).bsmArgs);
    if (node instanceof FieldInsnNode) {
      FieldInsnNode field = (FieldInsnNode) node;
      return field.owner.hashCode() * 31 + field.name.hashCode();
    }
    if (!(node instanceof MethodInsnNode)) return 0;
    MethodInsnNode call = (MethodInsnNode) node;
    return (call.owner.hashCode() * 31 + call.name.hashCode()) * 31 + call.desc.hashCode();
  }
}
