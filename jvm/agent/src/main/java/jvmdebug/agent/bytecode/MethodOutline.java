package jvmdebug.agent.bytecode;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.Label;

/** What a first reading of a method tells. Places are numbers of instructions, which unlike offsets survive copying. */
final class MethodOutline extends InstructionVisitor {

  static final class Line {

    final int number;
    final int instruction;

    Line(int number, int instruction) {
      this.number = number;
      this.instruction = instruction;
    }
  }

  private static final class Variable {

    final String name;
    final int slot;
    final int start;
    final int end;

    Variable(String name, int slot, int start, int end) {
      this.name = name;
      this.slot = slot;
      this.start = start;
      this.end = end;
    }
  }

  private final List<Variable> variables = new ArrayList<>();
  private final List<Line> lines = new ArrayList<>();
  private final Map<Label, Integer> labels = new HashMap<>();
  private final boolean startsWithVariable;
  private long fingerprint;

  /** {@code startsWithVariable} says that slot 0 is {@code this} or a parameter. */
  MethodOutline(boolean startsWithVariable) {
    super(null);
    this.startsWithVariable = startsWithVariable;
  }

  List<Line> lines() {
    return lines;
  }

  long fingerprint() {
    return fingerprint;
  }

  /** An agent such as Mockito's puts code before the method's own, in which it has no variables. */
  int bodyStart() {
    int start = Integer.MAX_VALUE;
    for (Variable each : variables) if (each.slot == 0) start = Math.min(start, each.start);
    return startsWithVariable && start != Integer.MAX_VALUE ? start : 0;
  }

  /** An agent that comes after ours may move variables, so {@code seen}, which the debugger sees, serves only if the name does not. */
  int slotOf(String name, int instruction, int seen) {
    int slot = seen;
    for (Variable each : variables) {
      if (!each.name.equals(name) || instruction < each.start || instruction >= each.end) continue;
      if (each.slot == seen) return seen;
      slot = each.slot;
    }
    return slot;
  }

  @Override
  protected void before(int opcode, Object... operands) {
    fingerprint = (fingerprint * 1_000_003 + opcode) * 1_000_003 + Arrays.deepHashCode(operands);
  }

  @Override
  public void visitLabel(Label label) {
    labels.put(label, next);
  }

  @Override
  public void visitLineNumber(int line, Label start) {
    lines.add(new Line(line, next));
  }

  @Override
  public void visitLocalVariable(String name, String descriptor, String generic, Label start, Label end, int slot) {
    variables.add(new Variable(name, slot, labels.get(start), labels.get(end)));
    // The debugger does not count the entries in code that jvm/history has added.
    if (name.startsWith("$recorded")) {
      for (int at = lines.size() - 1; at >= 0; at--) if (lines.get(at).instruction == labels.get(start)) lines.remove(
        at
      );
    }
  }
}
