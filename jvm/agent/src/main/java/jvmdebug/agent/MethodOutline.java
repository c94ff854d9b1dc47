package jvmdebug.agent;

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

  private final List<Line> lines = new ArrayList<>();
  private final Map<Label, Integer> labels = new HashMap<>();
  private final boolean startsWithVariable;
  private int firstVariableStart = Integer.MAX_VALUE;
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
    return startsWithVariable && firstVariableStart != Integer.MAX_VALUE ? firstVariableStart : 0;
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
    if (slot == 0) firstVariableStart = Math.min(firstVariableStart, labels.get(start));
  }
}
