package jvmdebug.history.rewriting;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.AnalyzerAdapter;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.TypeInsnNode;

/** Finds out about a method's instructions, and changes none of them. */
final class Survey {

  private static final String BUILDER = "java/lang/StringBuilder";

  final List<Step> steps = new ArrayList<>();
  /** A constructor's call of another. */
  Step superCall;
  boolean isUsual = true;

  private final MethodNode method;
  private final Map<Label, Integer> positions = new HashMap<>();
  private final Map<Step, List<LocalVariableNode>> variablesByStart = new HashMap<>();

  Survey(String className, MethodNode method) {
    this.method = method;
    walk(new AnalyzerAdapter(className, method.access, method.name, method.desc, null));
    isUsual &= superCall != null || !method.name.equals("<init>");
    if (!isUsual) return;
    for (int at = 0; at < steps.size(); at++) {
      Step step = steps.get(at);
      for (LabelNode target : targetsOf(step.node)) stepAt(target).startsLine |= stepAt(target).line != step.line;
      if (step.opcode() == Opcodes.NEW && ((TypeInsnNode) step.node).desc.equals(BUILDER)) findConcatenation(at);
      if (step.opcode() == Opcodes.MONITOREXIT && !isGuarded(at)) quiet(at - 1, at + 1);
    }
    if (method.localVariables != null) for (LocalVariableNode variable : method.localVariables) {
      if (positionOf(variable.start) >= positionOf(variable.end)) continue;
      variablesByStart.putIfAbsent(stepAt(variable.start), new ArrayList<>(1));
      variablesByStart.get(stepAt(variable.start)).add(variable);
    }
    for (TryCatchBlockNode block : method.tryCatchBlocks) {
      int at = positionOf(block.handler);
      Step handler = steps.get(at);
      handler.startsHandler = handler.startsLine = true;
      handler.startsCatch |= block.type != null;
      handler.isQuiet |= handler.opcode() == Opcodes.ASTORE;
      if (at < positionOf(block.start) || at >= positionOf(block.end)) continue;
      quiet(at, positionOf(block.end));
      handler.ownGuards.add(block);
    }
    splitLines();
  }

  /** A frame is known only by the last site that it has passed, which must have the variables and the calls of its place. */
  private void splitLines() {
    if (method.localVariables != null) for (LocalVariableNode variable : method.localVariables) {
      int start = positionOf(variable.start);
      for (int at = start; start > 0 && at < steps.size() && !steps.get(at).startsLine; at++) {
        if (steps.get(at).node instanceof MethodInsnNode) steps.get(start).startsLine = true;
      }
    }
    int[] stretches = new int[steps.size()];
    for (int at = 1; at < stretches.length; at++) stretches[at] =
      stretches[at - 1] + (steps.get(at).startsLine ? 1 : 0);
    for (int at = 0; at < stretches.length; at++) {
      for (LabelNode target : targetsOf(steps.get(at).node)) {
        stepAt(target).startsLine |= stretches[positionOf(target)] != stretches[at];
      }
    }
  }

  int positionOf(LabelNode label) {
    return positions.get(label.getLabel());
  }

  /** Only for Java, whose compiler has slot 0 in scope from the start if that is {@code this} or a parameter. */
  void findForeignStart() {
    if ((method.access & Opcodes.ACC_STATIC) != 0 && method.desc.startsWith("()")) return;
    int start = steps.size();
    for (LocalVariableNode variable : method.localVariables) {
      if (variable.index == 0) start = Math.min(start, positionOf(variable.start));
    }
    if (start == steps.size() || steps.get(start).line != steps.get(0).line) return;
    for (Step step : steps.subList(0, start)) step.isForeign = true;
  }

  /** A thread may be paused in the hook after a store, and the JVM reads only the variables that are in scope there. */
  void startVariableAt(LabelNode start, Step store, int slot) {
    for (LocalVariableNode variable : variablesByStart.getOrDefault(store.next, Collections.emptyList())) {
      if (variable.index == slot) variable.start = start;
    }
  }

  private Step stepAt(LabelNode label) {
    return steps.get(positionOf(label));
  }

  /** What stands in a frame for a type as the analyzer or the class file has it. */
  Object inFrame(Object type) {
    Label label =
      type instanceof LabelNode ? ((LabelNode) type).getLabel() : type instanceof Label ? (Label) type : null;
    Integer position = positions.get(label);
    return position == null ? type : steps.get(position).ownLabel;
  }

  private void walk(AnalyzerAdapter analyzer) {
    List<LineNumberNode> entries = new ArrayList<>();
    int line = -1;
    for (AbstractInsnNode node : method.instructions) {
      int opcode = node.getOpcode();
      if (node instanceof LabelNode) positions.put(((LabelNode) node).getLabel(), steps.size());
      if (node instanceof LineNumberNode) entries.add((LineNumberNode) node);
      // Only the oldest class files have subroutines, or lack frames.
      if (opcode == Opcodes.JSR || opcode == Opcodes.RET || (opcode >= 0 && analyzer.stack == null)) {
        isUsual = false;
        return;
      }
      if (opcode < 0) {
        node.accept(analyzer);
        continue;
      }
      Step step = new Step(node);
      step.lineEntries.addAll(entries);
      step.startsLine = !entries.isEmpty();
      line = step.line = entries.isEmpty() ? line : entries.get(entries.size() - 1).line;
      entries.clear();
      step.stackSize = analyzer.stack.size();
      // The added handlers count on this order, which compilers keep and optimizers may not.
      if (method.name.equals("<init>")) isUsual &=
        (analyzer.locals.get(0) == Opcodes.UNINITIALIZED_THIS) == (superCall == null);
      if (opcode == Opcodes.ASTORE) {
        Object stored = analyzer.stack.get(step.stackSize - 1);
        step.storesUnmade = stored instanceof Label || stored == Opcodes.UNINITIALIZED_THIS;
      }
      if (opcode == Opcodes.PUTFIELD || opcode == Opcodes.INVOKESPECIAL) {
        step.locals = new ArrayList<>(analyzer.locals);
        step.stack = new ArrayList<>(analyzer.stack);
      }
      if (opcode == Opcodes.INVOKESPECIAL && step.stack.get(receiverOf(step)) == Opcodes.UNINITIALIZED_THIS) {
        isUsual &= superCall == null;
        superCall = step;
      }
      node.accept(analyzer);
      if (opcode == Opcodes.NEW) {
        step.ownLabel = new LabelNode();
        positions.put((Label) analyzer.stack.get(analyzer.stack.size() - 1), steps.size());
      }
      step.previous = steps.isEmpty() ? null : steps.get(steps.size() - 1);
      if (step.previous != null) step.previous.next = step;
      steps.add(step);
    }
  }

  /** Its place on the stack. */
  static int receiverOf(Step call) {
    return call.stackSize - (Type.getArgumentsAndReturnSizes(((MethodInsnNode) call.node).desc) >> 2);
  }

  private static List<LabelNode> targetsOf(AbstractInsnNode node) {
    if (node instanceof JumpInsnNode) return Collections.singletonList(((JumpInsnNode) node).label);
    List<LabelNode> targets = new ArrayList<>(0);
    if (node instanceof TableSwitchInsnNode) {
      targets.addAll(((TableSwitchInsnNode) node).labels);
      targets.add(((TableSwitchInsnNode) node).dflt);
    } else if (node instanceof LookupSwitchInsnNode) {
      targets.addAll(((LookupSwitchInsnNode) node).labels);
      targets.add(((LookupSwitchInsnNode) node).dflt);
    }
    return targets;
  }

  private void quiet(int from, int to) {
    for (int at = Math.max(0, from); at < to; at++) steps.get(at).isQuiet = true;
  }

  /** Whether the handler that leaves a monitor covers the instruction. Kotlin's ends before it. */
  private boolean isGuarded(int at) {
    for (TryCatchBlockNode block : method.tryCatchBlocks) {
      if (block.type == null && positionOf(block.start) <= at && at + 1 == positionOf(block.end)) return true;
    }
    return false;
  }

  private void findConcatenation(int start) {
    int place = steps.get(start).stackSize;
    List<Step> calls = new ArrayList<>();
    for (int at = start + 1; at < steps.size() && steps.get(at).stackSize > place; at++) {
      Step step = steps.get(at);
      if (step.opcode() == Opcodes.ASTORE && step.stackSize <= place + 2) return;
      if (!(step.node instanceof MethodInsnNode) || !((MethodInsnNode) step.node).owner.equals(BUILDER)) continue;
      String name = ((MethodInsnNode) step.node).name;
      if (receiverOf(step) != (name.equals("<init>") ? place + 1 : place)) continue;
      calls.add(step);
      if (!name.equals("toString")) continue;
      for (Step call : calls) call.isConcatenation = true;
      return;
    }
  }
}
