package jvmdebug.edits.writing;

import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACONST_NULL;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.LDC;
import static org.objectweb.asm.Opcodes.PUTFIELD;
import static org.objectweb.asm.Opcodes.PUTSTATIC;
import static org.objectweb.asm.Opcodes.RETURN;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import jvmdebug.edits.model.Code;
import jvmdebug.edits.model.EditedClass;
import jvmdebug.edits.model.Hierarchy;
import jvmdebug.edits.model.Layout.Start;
import jvmdebug.edits.model.Tokens;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicInterpreter;
import org.objectweb.asm.tree.analysis.BasicValue;
import org.objectweb.asm.tree.analysis.Frame;

/** The expression that gives a field its first value, cut out of the constructors or the static initializer. */
final class Initializer {

  /** It leaves the value on the stack. That of an instance field has its object in slot 0. */
  final InsnList code = new InsnList();
  final String text;
  final Start start;

  private Initializer(List<AbstractInsnNode> expression, MethodNode method, Start start) {
    Map<LabelNode, LabelNode> labels = new HashMap<>();
    for (AbstractInsnNode each : expression)
      if (each instanceof LabelNode) labels.put((LabelNode) each, new LabelNode());
    StringBuilder tokens = new StringBuilder();
    for (AbstractInsnNode each : expression) {
      if (each instanceof LineNumberNode) continue;
      AbstractInsnNode copy = each.clone(labels);
      if (copy instanceof FrameNode) ((FrameNode) copy).local = new ArrayList<>();
      code.add(copy);
      if (each.getOpcode() >= 0) tokens.append(Tokens.of(each, method)).append('\n');
    }
    text = tokens.toString();
    this.start = start;
  }

  /** Null if there is none, or if it cannot be run apart from the code around it. */
  static Initializer of(EditedClass type, FieldNode field, Hierarchy hierarchy) {
    ClassNode owner = type.source;
    boolean isStatic = Code.has(field.access, ACC_STATIC);
    if (isStatic && field.value != null) {
      return new Initializer(Collections.singletonList(new LdcInsnNode(field.value)), null, Start.CONSTANT);
    }
    Initializer found = null;
    List<MethodNode> methods = initializers(owner, field);
    // A constructor that is new has made none of the existing objects.
    List<MethodNode> used = new ArrayList<>(methods);
    used.removeIf(method -> Code.twin(type.before, method) == null || putsOf(owner, field, method).isEmpty());
    if (!used.isEmpty()) methods.removeIf(method -> Code.twin(type.before, method) == null);
    for (MethodNode method : methods) {
      List<AbstractInsnNode> puts = putsOf(owner, field, method);
      if (!isStatic && puts.isEmpty() && Code.delegation(method).owner.equals(owner.name)) continue;
      List<AbstractInsnNode> expression = puts.size() == 1 ? expressionBefore(puts.get(0), method, owner) : null;
      if (expression == null) return null;
      boolean isSafe = Purity.isSafe(expression, owner, hierarchy);
      if (!isStatic && !isSafe) return null;
      Initializer each = new Initializer(
        expression,
        method,
        isConstant(expression) ? Start.CONSTANT : isSafe ? Start.SAFE : Start.LATE
      );
      if (found != null && !found.text.equals(each.text)) return null;
      found = each;
    }
    return found;
  }

  /** Whether a fresh run would set the field while it makes the object or initializes the class. */
  static boolean isAssigned(ClassNode owner, FieldNode field) {
    for (MethodNode method : initializers(owner, field)) if (!putsOf(owner, field, method).isEmpty()) return true;
    return false;
  }

  /** Whether that code also reads it, as a block that fills a collection does. */
  static boolean isUsedEarly(ClassNode owner, FieldNode field) {
    for (MethodNode method : initializers(owner, field)) {
      if (accessesOf(owner, field, method).size() > putsOf(owner, field, method).size()) return true;
    }
    return false;
  }

  private static List<MethodNode> initializers(ClassNode owner, FieldNode field) {
    List<MethodNode> methods = new ArrayList<>(owner.methods);
    methods.removeIf(method -> !method.name.equals(Code.has(field.access, ACC_STATIC) ? "<clinit>" : "<init>"));
    return methods;
  }

  private static List<AbstractInsnNode> putsOf(ClassNode owner, FieldNode field, MethodNode method) {
    List<AbstractInsnNode> puts = accessesOf(owner, field, method);
    puts.removeIf(each -> each.getOpcode() != PUTFIELD && each.getOpcode() != PUTSTATIC);
    return puts;
  }

  private static List<AbstractInsnNode> accessesOf(ClassNode owner, FieldNode field, MethodNode method) {
    List<AbstractInsnNode> found = new ArrayList<>();
    for (AbstractInsnNode each : method.instructions) {
      FieldInsnNode access = each instanceof FieldInsnNode ? (FieldInsnNode) each : null;
      if (access != null && access.owner.equals(owner.name) && access.name.equals(field.name)) found.add(each);
    }
    return found;
  }

  /** Null unless the store is a statement of its own that always runs, and uses no local variable. */
  private static List<AbstractInsnNode> expressionBefore(AbstractInsnNode put, MethodNode method, ClassNode owner) {
    InsnList code = method.instructions;
    Frame<BasicValue>[] frames = framesOf(owner, method);
    int end = code.indexOf(put);
    boolean isStatic = put.getOpcode() == PUTSTATIC;
    if (frames[end] == null || frames[end].getStackSize() != (isStatic ? 1 : 2)) return null;
    int start = end;
    while (start > 0 && (frames[start] == null || frames[start].getStackSize() > 0 || isEntered(code, start, end)))
      start--;
    for (int at = 0; at < code.size(); at++) {
      if (at < end && code.get(at).getOpcode() == RETURN) return null;
      for (LabelNode target : targetsOf(code.get(at))) if (at < end != code.indexOf(target) <= end) return null;
    }
    for (TryCatchBlockNode block : method.tryCatchBlocks) {
      if (code.indexOf(block.start) < end && code.indexOf(block.end) > start) return null;
    }
    if (!isStatic && !isThis(code.get(start++))) return null;
    // The label before a `new` names its object in the frames that follow.
    while (isStatic && start > 0 && code.get(start - 1).getOpcode() < 0) start--;
    List<AbstractInsnNode> expression = new ArrayList<>();
    for (int at = start; at < end; at++) {
      AbstractInsnNode each = code.get(at);
      if (each instanceof IincInsnNode || (each instanceof VarInsnNode && (isStatic || !isThis(each)))) return null;
      expression.add(each);
    }
    return expression;
  }

  /** Whether a jump from before {@code start} lands after it, as that of {@code a ? b : c} does. */
  private static boolean isEntered(InsnList code, int start, int end) {
    for (int at = 0; at < start; at++) {
      for (LabelNode target : targetsOf(code.get(at))) {
        if (code.indexOf(target) > start && code.indexOf(target) <= end) return true;
      }
    }
    return false;
  }

  private static List<LabelNode> targetsOf(AbstractInsnNode each) {
    List<LabelNode> targets = new ArrayList<>();
    if (each instanceof JumpInsnNode) targets.add(((JumpInsnNode) each).label);
    if (each instanceof TableSwitchInsnNode) {
      targets.addAll(((TableSwitchInsnNode) each).labels);
      targets.add(((TableSwitchInsnNode) each).dflt);
    }
    if (each instanceof LookupSwitchInsnNode) {
      targets.addAll(((LookupSwitchInsnNode) each).labels);
      targets.add(((LookupSwitchInsnNode) each).dflt);
    }
    return targets;
  }

  private static Frame<BasicValue>[] framesOf(ClassNode owner, MethodNode method) {
    try {
      return new Analyzer<>(new BasicInterpreter()).analyze(owner.name, method);
    } catch (AnalyzerException malformed) {
      throw new IllegalArgumentException(malformed);
    }
  }

  static boolean isThis(AbstractInsnNode each) {
    return each.getOpcode() == ALOAD && ((VarInsnNode) each).var == 0;
  }

  private static boolean isConstant(List<AbstractInsnNode> expression) {
    for (AbstractInsnNode each : expression) {
      boolean isClass = each instanceof LdcInsnNode && ((LdcInsnNode) each).cst instanceof Type;
      if (each.getOpcode() >= 0 && (each.getOpcode() < ACONST_NULL || each.getOpcode() > LDC || isClass)) return false;
    }
    return true;
  }
}
