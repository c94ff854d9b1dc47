package jvmdebug.history.rewriting;

import static jvmdebug.history.rewriting.Run.OBJECT;

import java.util.ArrayList;
import java.util.BitSet;
import jvmdebug.history.Code;
import jvmdebug.history.Fields;
import jvmdebug.history.Words;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Puts the hooks into one method. Its variables keep their slots, and its instructions their lines. */
final class MethodRewriting {

  private static final int EXTRA_STACK = 9;
  /** By the instruction that stores. */
  private static final Type[] STORED = { Type.INT_TYPE, Type.LONG_TYPE, Type.FLOAT_TYPE, Type.DOUBLE_TYPE, OBJECT };

  private final Workspace workspace;
  private final ClassNode type;
  private final MethodNode method;
  private final InsnList code;
  private final Code described;
  private final Survey survey;
  private final Frames frames;
  private final HandlerRewriting handlers;
  private final int strandSlot;
  /** Those that a debugger shows. */
  private final BitSet shownSlots = new BitSet();
  /** The added ones that have an object while a call runs. */
  private final BitSet lentSlots = new BitSet();
  private int firstSite;
  private boolean changesCollections;

  MethodRewriting(Workspace workspace, ClassLoader loader, ClassNode type, MethodNode method) {
    this.workspace = workspace;
    this.type = type;
    this.method = method;
    this.code = method.instructions;
    this.described = new Code(loader, type.name.replace('/', '.'), method.name, method.desc);
    this.survey = new Survey(type.name, method);
    this.strandSlot = method.maxLocals;
    this.frames = new Frames(survey, strandSlot);
    this.handlers = new HandlerRewriting(method, survey, frames, strandSlot);
  }

  /** False if the method has been left as it was. */
  boolean run() {
    if (!survey.isUsual) return false;
    if (method.localVariables == null) method.localVariables = new ArrayList<>();
    boolean isUnnamed = method.localVariables.isEmpty();
    if (type.sourceFile.endsWith(".java")) survey.findForeignStart();
    firstSite = Sites.register(described, method, survey, workspace);
    shownSlots.set(0, (Type.getArgumentsAndReturnSizes(method.desc) >> 2) - (isStatic() ? 1 : 0));
    LabelNode entry = new LabelNode();
    for (LocalVariableNode variable : method.localVariables) {
      // Kotlin's marks of inlined code have no value.
      if (!variable.name.startsWith("$i$")) shownSlots.set(variable.index);
      if (survey.positionOf(variable.start) == 0) variable.start = entry;
    }
    for (Step step : survey.steps) {
      changesCollections |= step.node instanceof MethodInsnNode && Callees.changeOf((MethodInsnNode) step.node) >= 0;
    }
    for (AbstractInsnNode node : code) if (node instanceof FrameNode) frames.update((FrameNode) node);

    for (Step step : survey.steps) rewrite(step);
    LabelNode guarded = new LabelNode();
    code.insert(prologue(guarded));
    // A thread that waits to enter a synchronized method is here.
    int firstLine = survey.steps.get(0).line;
    if (firstLine >= 0) code.insert(new LineNumberNode(firstLine, entry));
    code.insert(entry);
    LabelNode end = new LabelNode();
    code.add(end);
    Tables tables = new Tables(method, strandSlot + 1);
    tables.addHandlers();
    if (isUnnamed) tables.addArguments(type.name, entry, end);
    handlers.clear(lentSlots);
    handlers.catchAll(guarded, end);
    method.maxStack += EXTRA_STACK;
    return true;
  }

  private boolean isStatic() {
    return (method.access & Opcodes.ACC_STATIC) != 0;
  }

  private Run newRun() {
    return new Run(method, strandSlot);
  }

  private InsnList prologue(LabelNode guarded) {
    Run run = newRun().number(firstSite);
    run.add(new MethodInsnNode(Opcodes.INVOKESTATIC, Run.HOOKS, "enter", "(I)L" + Run.STRAND + ";", false));
    run
      .dup(OBJECT)
      .store(OBJECT, strandSlot)
      .add(new FieldInsnNode(Opcodes.GETFIELD, Run.STRAND, "depth", "I"));
    run.store(Type.INT_TYPE, strandSlot + 1).add(guarded);
    if (!isStatic() && survey.superCall == null) run.load(OBJECT, 0).noteLocal(OBJECT, 0);
    boolean isForOthers = (method.access & (Opcodes.ACC_PRIVATE | Opcodes.ACC_STATIC | Opcodes.ACC_SYNTHETIC)) == 0;
    int slot = isStatic() ? 0 : 1;
    for (Type parameter : Type.getArgumentTypes(method.desc)) {
      run.load(parameter, slot).noteLocal(parameter, slot);
      boolean isWatched = parameter.getSort() == Type.ARRAY || Callees.mayBeContainer(parameter);
      if (isForOthers && isWatched) run.load(OBJECT, slot).valueHook("given", OBJECT.getDescriptor(), "V");
      slot += parameter.getSize();
    }
    return run.marked(Run.MARK + firstSite);
  }

  private void rewrite(Step step) {
    AbstractInsnNode node = step.node;
    if (step.startsHandler) handlers.note(step, shownSlots);
    if (step.hasSite) noteLine(step);
    Run before = newRun();
    Run after = newRun();
    if (!step.isQuiet) surround(step, before, after);
    if (after.isEmpty()) before.clear(before.heldSlots);
    else {
      lentSlots.or(before.heldSlots);
      after.heldSlots.or(before.heldSlots);
      after.clear(after.heldSlots);
    }
    // A thread that stops at a call may have passed its hook, which notes only what is there already.
    boolean isPrefix = !(node instanceof MethodInsnNode) || step.hasSite;
    code.insertBefore(node, before.marked(isPrefix ? Run.PREFIX : Run.MARK));
    code.insert(node, after.marked(Run.MARK));
    if (step.ownLabel != null) code.insertBefore(node, step.ownLabel);
  }

  /** To the debugger, the line starts after its hook, so that a thread which stops there has noted it. Stack traces go by the old entry. */
  private void noteLine(Step step) {
    String hook = (described.flags[step.site] & Code.SIGNALS) != 0 ? "signalingLine" : "line";
    InsnList run = newRun()
      .number(firstSite + step.site)
      .hook(hook, "I")
      .marked(Run.LINE);
    LabelNode start = (LabelNode) run.getLast();
    for (LineNumberNode entry : step.lineEntries) run.add(new LineNumberNode(entry.line, start));
    code.insertBefore(step.node, run);
  }

  private void surround(Step step, Run before, Run after) {
    int opcode = step.opcode();
    if (opcode >= Opcodes.ISTORE && opcode <= Opcodes.ASTORE) {
      noteStore(step, STORED[opcode - Opcodes.ISTORE], ((VarInsnNode) step.node).var, after);
    } else if (opcode == Opcodes.IINC) noteStore(step, Type.INT_TYPE, ((IincInsnNode) step.node).var, after);
    else if (opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE) WriteRewriting.element(step, before);
    else if (opcode == Opcodes.PUTSTATIC) WriteRewriting.staticField(step, before);
    else if (opcode == Opcodes.PUTFIELD) {
      if (WriteRewriting.isEarly(step)) openEarly(((FieldInsnNode) step.node).name);
      else WriteRewriting.instanceField(step, before, frames);
    } else if (opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN) {
      Type result = Type.getReturnType(method.desc);
      if (opcode != Opcodes.RETURN) before.dup(result).noteLocal(result, Words.RESULT);
      before.depth().hook("exit", "I");
    } else if (step.node instanceof MethodInsnNode) surroundCall(step, before, after);
    else if (opcode == Opcodes.INVOKEDYNAMIC) ReferenceRewriting.run(
      (InvokeDynamicInsnNode) step.node,
      workspace,
      before
    );
  }

  private void surroundCall(Step step, Run before, Run after) {
    MethodInsnNode call = (MethodInsnNode) step.node;
    boolean isOwn = workspace.mayHave(call.owner);
    if (isOwn ? Callees.amendsException(call) : !step.isConcatenation) new CallRewriting(step, before, after).run(
      changesCollections
    );
    if (call.name.equals("defaultReadObject") && method.name.equals("readObject") && !isStatic()) {
      after.load(OBJECT, 0).valueHook("overwritten", OBJECT.getDescriptor(), "V");
    }
    if (step != survey.superCall) return;
    after.load(OBJECT, 0).noteLocal(OBJECT, 0);
    if (!isOwn) after.load(OBJECT, 0).hook("born", OBJECT.getDescriptor());
  }

  private void noteStore(Step step, Type stored, int slot, Run after) {
    if (!shownSlots.get(slot) || step.storesUnmade) return;
    LabelNode isSet = new LabelNode();
    survey.startVariableAt(isSet, step, slot);
    after.add(isSet).load(stored, slot).noteLocal(stored, slot);
  }

  /** One that the compiler has made holds what the object captures, and no line runs before it is set. */
  private void openEarly(String name) {
    for (FieldNode field : type.fields) {
      if (field.name.equals(name) && (field.access & Opcodes.ACC_SYNTHETIC) == 0) Fields.open(
        described.className,
        name
      );
    }
  }
}
